//! Patterns in the syntax that all engines share: no flag, no shorthand, and only printable ASCII.
//!
//! What is written matches only where the pattern does. It may match less.

use std::ops::Range;

use shapeproof_model::terms::Pattern;
use shapeproof_model::terms::chars::CharSet;
use shapeproof_model::terms::pattern::syntax::Syntax;

/// Engines limit the size of a pattern and of a count.
const LONGEST: usize = 1000;
const MOST_REPEATS: u32 = 255;

/// An expression that is true only if the text matches.
pub(crate) fn surely_matches(text: &str, pattern: &Pattern) -> Option<String> {
    let syntax = pattern.syntax();
    let written = written(syntax).filter(|it| it.len() <= LONGEST)?;
    let mut test = format!("REGEX({text}, \"{written}\")");
    // In many engines `$` also matches before a last line break.
    if syntax.contains(&|it| matches!(it, Syntax::End)) {
        test += &format!(" && !REGEX({text}, \"[^ -~]\")");
    }
    Some(test)
}

/// `None` matches nothing.
fn written(syntax: &Syntax) -> Option<String> {
    Some(match syntax {
        Syntax::Chars(set) => class(set)?,
        Syntax::Sequence(parts) => parts.iter().map(written).collect::<Option<_>>()?,
        Syntax::Choice(parts) => {
            let parts: Vec<String> = parts.iter().filter_map(written).collect();
            (!parts.is_empty()).then(|| format!("({})", parts.join("|")))?
        }
        Syntax::Group { body, .. } => written(body)?,
        &Syntax::Repeat { ref body, min, max } if min <= MOST_REPEATS => {
            let most = max.map(|max| max.min(MOST_REPEATS).to_string()).unwrap_or_default();
            match (written(body), &**body) {
                (None, _) => (min == 0).then(String::new)?,
                // A group takes stack for each round in some engines.
                (Some(class), Syntax::Chars(_)) => format!("{class}{{{min},{most}}}"),
                (Some(body), _) => format!("({body}){{{min},{most}}}"),
            }
        }
        Syntax::Start => "^".into(),
        Syntax::End => "$".into(),
        _ => return None,
    })
}

fn class(set: &CharSet) -> Option<String> {
    // Neither `"` nor `\` is among these, so the pattern stays within its string.
    let plain = [(' ', '!'), ('#', '['), (']', '~')].map(|(a, b)| a as u32..b as u32 + 1);
    let set = set.minus(&CharSet::from_ranges(plain).complement());
    let character = |code: u32| match code as u8 as char {
        special @ ('-' | '[' | ']' | '^') => format!(r"\\{special}"),
        other => other.to_string(),
    };
    let range = |Range { start, end }: Range<u32>| match end - start {
        1 => character(start),
        _ => format!("{}-{}", character(start), character(end - 1)),
    };
    let members: String = set.ranges().map(range).collect();
    (!set.is_empty()).then(|| format!("[{members}]"))
}
