//! Sentences as Markdown, in which the user's text stays text.

use crate::report::text::printable;

/// A word, and the punctuation of the sentence around it.
struct Word<'t> {
    before: &'t str,
    core: &'t str,
    after: &'t str,
}

/// Each word that could be taken for markup, a link or a mention becomes code.
pub(super) fn marked_up(sentence: &str) -> String {
    // Elsewhere a question mark ends a path.
    let asks = sentence.contains("did you mean");
    let words: Vec<_> = words(sentence).into_iter().map(|it| Word::new(it, asks)).collect();
    let is_one_span = |a: &Word<'_>, b: &Word<'_>| {
        !is_plain(a.core) && !is_plain(b.core) && a.after.is_empty() && b.before.is_empty()
    };
    let runs = words.chunk_by(is_one_span).map(|run| {
        let text = run.iter().map(|word| word.core).collect::<Vec<_>>().join(" ");
        let text = if is_plain(run[0].core) { text } else { code(&text) };
        format!("{}{text}{}", run[0].before, run[run.len() - 1].after)
    });
    runs.collect::<Vec<_>>().join(" ")
}

/// A literal, a list or a blank shape is one word, with its spaces.
fn words(sentence: &str) -> Vec<&str> {
    let (mut depth, mut is_quoted, mut is_escaped) = (0_usize, false, false);
    let (mut words, mut start) = (Vec::new(), 0);
    for (at, c) in sentence.char_indices() {
        match c {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = is_quoted,
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '[' | '(' if sentence[at + 1..].starts_with(' ') => depth += 1,
            ']' | ')' if sentence[..at].ends_with(' ') => depth = depth.saturating_sub(1),
            ' ' if depth == 0 => words.push(&sentence[std::mem::replace(&mut start, at + 1)..at]),
            _ => {}
        }
    }
    words.push(&sentence[start..]);
    words
}

impl<'t> Word<'t> {
    fn new(text: &'t str, asks: bool) -> Self {
        // The brackets of a path or a list match within the word, and those of a remark do not.
        let excess = |text: &str, own, other| {
            let unquoted = text.rsplit('"').next().unwrap_or(text);
            unquoted.matches(own).count() > unquoted.matches(other).count()
        };
        let opens = text.starts_with('(') && !text.contains(' ') && excess(text, '(', ')');
        let (before, rest) = text.split_at(usize::from(opens));
        let mut core = rest;
        while let Some((end, mark)) = core.char_indices().next_back() {
            let stem = &core[..end];
            let is_punctuation = match mark {
                ',' | ';' | '.' => true,
                '?' => asks,
                ')' => !stem.ends_with(' ') && excess(core, ')', '('),
                ':' => is_plain(stem) || stem.contains(':') && !stem.contains('='),
                _ => false,
            };
            if !is_punctuation {
                break;
            }
            core = stem;
        }
        Self { before, core, after: &rest[core.len()..] }
    }
}

fn is_plain(word: &str) -> bool {
    let is_number = word.chars().all(|c| c.is_ascii_digit() || c == '.');
    is_number
        || word.starts_with(char::is_alphanumeric)
            && word.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '\''))
}

/// Text in a code span, which nothing in the text can end.
pub(super) fn code(text: &str) -> String {
    let text = printable(text).replace('\n', " ");
    match longest_run_of_backticks(&text) {
        0 if text.is_empty() => text,
        0 => format!("`{text}`"),
        run => format!("{fence} {text} {fence}", fence = "`".repeat(run + 1)),
    }
}

pub(super) fn longest_run_of_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::marked_up;

    #[track_caller]
    fn assert_marks(expected: &str) {
        assert_eq!(marked_up(&expected.replace('`', "")), expected);
    }

    #[test]
    fn names_are_code_and_the_punctuation_of_the_sentence_is_not() {
        assert_marks("`ex:p` must now be `ex:a`, `ex:b` (was `ex:c`), inside `sh:or`");
        assert_marks("`a.ttl:1:2`: `ex:S`: `sh:Class` is not SHACL 1.0; did you mean `sh:class`?");
        assert_marks("unknown: the query's prefix `_:` is not declared (and 2 more like it)");
        assert_marks("add `--rename v:=v:`");
    }

    #[test]
    fn literals_lists_and_paths_stay_whole() {
        assert_marks(r#"must match `"a, \" (b c."` (was `"x) y"`), inside `sh:not`"#);
        assert_marks("(now `sh:or ( [ sh:minCount 1 ; sh:in ( 1 2 ) ] … )`), and more");
        assert_marks(r#"be one of `( "a" "b" )` (was `( "a" )`)"#);
        assert_marks("`(ex:p|ex:q)/ex:r?` is now required on `(ex:p|ex:q)`");
    }

    #[test]
    fn markup_links_and_mentions_stay_text() {
        assert_eq!(marked_up("match \"<b>`*\" for @all"), "match `` \"<b>`*\" `` for `@all`");
        assert_eq!(marked_up("a\n# b"), "`a #` b");
        assert_marks("see `www.example.org`, `#12`, `[a](b)` and `\"never closed <i>`");
    }
}
