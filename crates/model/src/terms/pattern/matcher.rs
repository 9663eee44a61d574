//! Matches a pattern by spelling it out for a library engine.

use super::syntax::Syntax;

const MAX_COMPILED_BYTES: usize = 32 << 20;
const MAX_BACKTRACKS: usize = 1_000_000;

/// Matching a pattern took more steps than are allowed, so its result is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("matching the pattern takes too many steps")]
pub struct MatchUndecided;

pub enum Matcher {
    Linear(regex::Regex),
    /// For lookaround, back-references, and counts that are too large to multiply out.
    Backtracking(fancy_regex::Regex),
    TooLarge,
}

impl Matcher {
    pub fn new(syntax: &Syntax) -> Self {
        let referenced = &syntax.referenced_groups();
        let source = |keeps_counts| spell(syntax, Spelling { referenced, keeps_counts });
        let linear = |source: String| {
            let regex = regex::RegexBuilder::new(&source).size_limit(MAX_COMPILED_BYTES).build();
            regex.ok().map(Self::Linear)
        };
        let backtracking = |source: String| {
            let mut builder = fancy_regex::RegexBuilder::new(&source);
            builder.backtrack_limit(MAX_BACKTRACKS).delegate_size_limit(MAX_COMPILED_BYTES);
            builder.build().ok().map(Self::Backtracking)
        };
        let looks_around = syntax.contains(&|node| matches!(node, Syntax::Look { .. }));
        let quickest = match referenced.is_empty() && !looks_around {
            true => linear(source(false)),
            false => backtracking(source(false)),
        };
        quickest.or_else(|| backtracking(source(true))).unwrap_or(Self::TooLarge)
    }

    pub fn matches(&self, text: &str) -> Result<bool, MatchUndecided> {
        match self {
            Self::Linear(regex) => Ok(regex.is_match(text)),
            Self::Backtracking(regex) => regex.is_match(text).map_err(|_| MatchUndecided),
            Self::TooLarge => Err(MatchUndecided),
        }
    }
}

#[derive(Clone, Copy)]
struct Spelling<'a> {
    /// Only these groups capture, and they are numbered afresh.
    referenced: &'a [usize],
    /// Whether the backtracking engine must count repeats, and not have them multiplied out.
    keeps_counts: bool,
}

/// The pattern in Rust's syntax, with every class written out.
fn spell(syntax: &Syntax, spelling: Spelling<'_>) -> String {
    let Spelling { referenced, keeps_counts } = spelling;
    let inner = |syntax| spell(syntax, spelling);
    match syntax {
        Syntax::Chars(set) if set.is_empty() => r"[^\s\S]".into(),
        Syntax::Chars(set) => {
            let ranges =
                set.ranges().map(|it| format!(r"\x{{{:X}}}-\x{{{:X}}}", it.start, it.end - 1));
            format!("[{}]", ranges.collect::<String>())
        }
        Syntax::Sequence(parts) => parts.iter().map(inner).collect(),
        Syntax::Choice(parts) => {
            format!("(?:{})", parts.iter().map(inner).collect::<Vec<_>>().join("|"))
        }
        // The backtracking engine refuses to repeat what reads nothing, and once is as good.
        Syntax::Repeat { body, min, max } if !body.may_read() => {
            let (never, or_skip) = (*max == Some(0), *min == 0);
            let never = if never { r"[^\s\S]" } else { "" };
            format!("(?:{never}{}{})", inner(body), if or_skip { "|" } else { "" })
        }
        Syntax::Repeat { body, min, max } => {
            // It counts the repeats of what has a lookahead, and this one always holds.
            let lookahead = if keeps_counts && max.unwrap_or(*min) > 1 { "(?=)" } else { "" };
            let max = max.map_or(String::new(), |max| max.to_string());
            format!("(?:{lookahead}{}){{{min},{max}}}", inner(body))
        }
        Syntax::Group { number, body } if referenced.contains(number) => {
            format!("({})", inner(body))
        }
        Syntax::Group { body, .. } => inner(body),
        Syntax::BackReference { group, ignore_case } => {
            let number = referenced.partition_point(|other| other <= group);
            let flag = if *ignore_case { "i" } else { "" };
            format!(r"(?:(?({number})(?{flag}:\{number})|))")
        }
        Syntax::Start => r"\A".into(),
        Syntax::End => r"\z".into(),
        Syntax::WordBoundary { negated } => if *negated { r"\B" } else { r"\b" }.into(),
        Syntax::Look { behind, negated, body } => {
            let (side, sign) = (if *behind { "<" } else { "" }, if *negated { '!' } else { '=' });
            format!("(?{side}{sign}{})", inner(body))
        }
    }
}
