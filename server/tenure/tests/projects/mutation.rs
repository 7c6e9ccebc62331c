//! Damage for the text formats that are fuzzed.

use fastrand::Rng;

/// Between the bars.
const SCRAPS: &str = "|||\"|'|\"\"\"|[|]|{|}|(|)|<|>|</|=|,|:|.|..|/|\\|\\u|*|**|/*|#|$|${|&|~|-1|99999999999999999999|null|\n|\r|\0|é|😀";

/// The bytes with a few of them replaced: by a scrap, by another part of them, or by a byte that may not be text.
pub fn mutated(original: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..random.u8(1..4) {
        let mut part = |most: usize| {
            let start = random.usize(..=bytes.len());
            start..bytes.len().min(start + random.usize(..most))
        };
        let (replaced, copied) = (part(4), part(30));
        let scrap = match random.u8(..8) {
            0 => vec![random.u8(..)],
            1 => bytes[copied].to_vec(),
            _ => random.choice(SCRAPS.split('|').collect::<Vec<_>>()).unwrap().into(),
        };
        bytes.splice(replaced, scrap);
    }
    if random.u8(..10) == 0 {
        bytes.truncate(random.usize(..=bytes.len()));
    }
    bytes
}
