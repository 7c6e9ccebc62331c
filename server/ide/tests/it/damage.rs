//! Seeded mutation fuzzing of sources, ownership comments and stubs. `TENURE_SEED` starts from another seed.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use fastrand::Rng;
use tenure_ide::Discipline::*;
use tenure_ide::*;
use tenure_testing::random;

use crate::workspace::{libraries, set};

const CASES: [(Discipline, &str); 6] = [
    (Universe, "universe"),
    (Classic, "classic"),
    (Oigj, "oigj"),
    (Gradual, "gradual"),
    (Gradual, "runtime"),
    (Strict, "strict"),
];

/// Between the bars.
const SCRAPS: &str = "|||,|.|<|>|(|)|{|}|[]|;|\"|'|\"\"\"|@|?|*|/*|*/|/*<|>*/|/*@|//|\n|\r|\\u00|\\u002a|é|😀|\u{a0}|<=|!<=|=|\
    this|world|owner|A.this.|super|null|new |final |static |class |record |enum |interface |var |->|::|...| extends |\
    @Rep |@Any |@Pure |@I |@RepPar |@Owned(\"this\") |@Where(\"|@Writes(\"|@Reads({})|@OwnerParams(\"\")|/*<>*/|\
    /*<this>*/|/*<this, this, ?>*/|/*@Rep*/|/*@Immutable*/|@Value |@View |@Kept |@Modified |// tenure: ignore ";

fn texts(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder)).unwrap();
    let mut texts: Vec<_> = entries.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    texts.sort();
    texts
}

/// Replaces a few characters near `at` by a scrap or by another part of the text. Returns where.
fn mutate(text: &mut String, at: usize, random: &mut Rng) -> u32 {
    let part = |start: usize, length: usize| text.floor_char_boundary(start)..text.floor_char_boundary(start + length);
    let scrap = match random.u8(..4) {
        0 => &text[part(random.usize(..=text.len()), random.usize(..30))],
        _ => random.choice(SCRAPS.split('|').collect::<Vec<_>>()).unwrap(),
    };
    let (replaced, scrap) = (part(at, random.usize(..4).pow(2)), scrap.to_owned());
    text.replace_range(replaced.clone(), &scrap);
    replaced.start as u32
}

fn near_a_mark(text: &str, random: &mut Rng) -> usize {
    let marks: Vec<_> = text.match_indices("/*<").chain(text.match_indices('@')).map(|(at, _)| at).collect();
    random.choice(marks).unwrap_or(0) + random.usize(..16)
}

/// Asks all that an editor or a command can, and holds each place against the text. Returns the diagnostics.
fn ask_everything(host: &Host, path: &Path, offset: u32) -> Vec<Diagnostic> {
    let analysis = host.analysis();
    let exists = |path: &Path, range: TextRange| {
        let text = analysis.text(path).unwrap().unwrap();
        assert!(text.get(range.start as usize..range.end as usize).is_some(), "{range:?} is not in {path:?}");
    };
    let all_exist = |files: &[FileEdit]| {
        files.iter().for_each(|file| file.edits.iter().for_each(|edit| exists(&file.path, edit.range)));
    };
    let found = analysis.diagnostics().unwrap();
    for each in
        found.iter().chain(&analysis.audit().unwrap()).chain(analysis.instrument().unwrap().err().iter().flatten())
    {
        exists(&each.place.path, each.place.range);
        each.related.iter().for_each(|related| exists(&related.place.path, related.place.range));
    }
    analysis.inference().unwrap().slots.iter().for_each(|slot| exists(&slot.place.path, slot.place.range));
    analysis.inlay_hints(path).unwrap().iter().for_each(|hint| exists(path, TextRange::empty(hint.offset)));
    analysis.owner_tokens(path).unwrap().iter().for_each(|token| exists(path, token.range));
    all_exist(&analysis.write_inferred(None, None).unwrap());
    analysis.summary().unwrap();
    analysis.graph().unwrap();
    let in_file = found.iter().filter(|each| each.place.path == path).map(|each| each.place.range.start);
    for offset in in_file.min_by_key(|start| start.abs_diff(offset)).into_iter().chain([offset]) {
        analysis.hover(path, offset).unwrap().inspect(|hover| exists(path, hover.range));
        analysis.completions(path, offset).unwrap().iter().for_each(|item| exists(path, item.edit.range));
        analysis.definition(path, offset).unwrap().inspect(|place| exists(&place.path, place.range));
        all_exist(&analysis.rename(path, offset, "renamed").unwrap().unwrap_or_default());
        analysis.explain(path, TextRange::empty(offset)).unwrap();
        let actions = analysis.code_actions(path, TextRange::empty(offset), Resolve::All, true).unwrap();
        actions.iter().flat_map(|action| &action.edits).for_each(|edits| all_exist(edits));
    }
    found
}

/// The same, but a panic shows its input.
fn ask_about(host: &mut Host, text: &str, offset: u32) -> Vec<Diagnostic> {
    let answer = catch_unwind(AssertUnwindSafe(|| {
        host.apply(vec![set("Cut.java", text)]);
        ask_everything(host, Path::new("Cut.java"), offset)
    }));
    answer.unwrap_or_else(|_| panic!("at offset {offset} of:\n{text}"))
}

fn host(discipline: Discipline, stubs: Vec<Stub>) -> Host {
    Host::new(Options { discipline: Some(discipline), ..Options::default() }, libraries(true), stubs)
}

/// Gives how many rounds had a finding.
fn fuzz_sources(rounds: usize, damage: impl Fn(&mut String, &mut Rng) -> u32) -> usize {
    let (mut random, mut with_findings) = (random(), 0);
    for (discipline, folder) in CASES {
        let (mut host, texts) = (host(discipline, Vec::new()), texts(&format!("tests/cases/{folder}")));
        for _ in 0..rounds {
            let mut text = random.choice(&texts).unwrap().clone();
            let offset = damage(&mut text, &mut random);
            with_findings += usize::from(!ask_about(&mut host, &text, offset).is_empty());
        }
    }
    with_findings
}

#[test]
fn ownership_comments_and_annotations() {
    let with_findings = fuzz_sources(100, |text, random| {
        (0..random.u8(1..5)).map(|_| mutate(text, near_a_mark(text, random), random)).last().unwrap()
    });
    assert!(with_findings > 300, "{with_findings}");
}

#[test]
fn cuts_and_prefixes() {
    let with_findings = fuzz_sources(100, |text, random| {
        let at = (0..random.u8(1..4)).map(|_| mutate(text, random.usize(..=text.len()), random)).last().unwrap();
        if random.u8(..4) == 0 {
            text.truncate(at as usize);
        }
        at
    });
    assert!(with_findings > 300, "{with_findings}");
}

#[test]
fn stubs() {
    let models: Vec<_> = texts("server/ownership/model").into_iter().filter(|text| text.len() < 8_000).collect();
    let (mut random, mut refused) = (random(), 0);
    for (discipline, folder) in CASES {
        let sources = texts(&format!("tests/cases/{folder}"));
        for _ in 0..40 {
            let mut stub = random.choice(&models).unwrap().clone();
            for _ in 0..random.u8(1..6) {
                let at = if random.bool() { near_a_mark(&stub, &mut random) } else { random.usize(..=stub.len()) };
                mutate(&mut stub, at, &mut random);
            }
            println!("{stub}");
            let mut host = host(discipline, vec![Stub { path: "a.astub".into(), text: stub.into() }]);
            let found = ask_about(&mut host, random.choice(&sources).unwrap(), 0);
            refused += usize::from(found.iter().any(|each| each.code == "bad-stub"));
        }
    }
    assert!((60..240).contains(&refused), "{refused}");
}
