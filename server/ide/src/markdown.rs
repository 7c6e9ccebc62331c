//! Plain text, with code in backquotes, as Markdown in which nothing else is markup.

pub fn sentence(text: &str) -> String {
    let pieces: Vec<_> = text.split('`').collect();
    let mut markdown = String::new();
    for (index, piece) in pieces.iter().enumerate() {
        let piece = piece.replace(['\r', '\n'], " ");
        let is_closed = index + 1 < pieces.len();
        match index % 2 {
            1 if is_closed && !piece.is_empty() => markdown += &format!("`{piece}`"),
            1 => markdown += &escaped(&format!("`{piece}")),
            _ => markdown += &escaped(&piece),
        }
    }
    markdown
}

fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        escaped.extend("\\`*_[]<>&#!|~".contains(character).then_some('\\'));
        escaped.push(character);
    }
    escaped
}

pub fn java_block(code: &str) -> String {
    let longest_run = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}java\n{code}\n{fence}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_code_spans_are_markup() {
        assert_eq!(sentence("`a<b>[0]` and [x](y) <i>"), r"`a<b>[0]` and \[x\](y) \<i\>");
        assert_eq!(sentence("an open ` *tick*\n# title"), r"an open \` \*tick\* \# title");
        assert_eq!(java_block("\"```\""), "````java\n\"```\"\n````");
    }
}
