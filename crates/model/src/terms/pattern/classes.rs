//! The named character classes of XSD, which differ from Perl's.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, HirKind};

use crate::terms::chars::CharSet;

const CATEGORIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po \
    Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";
const NAME_START: &str = concat!(
    r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F",
    r"\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\U00010000-\U000EFFFF",
);
const NAME_REST: &str = r"\-.0-9\xB7\u0300-\u036F\u203F\u2040";

/// The characters on one side of a `\b`: letters, marks, digits and connectors such as `_`.
pub static WORD_AT_BOUNDARY: LazyLock<CharSet> = LazyLock::new(|| in_rust_syntax(r"\w"));

/// The class of `\d`, `\s`, `\w`, `\i`, `\c` or one of their capitals.
pub fn shorthand(letter: char) -> Option<CharSet> {
    static WORD: LazyLock<CharSet> = LazyLock::new(|| in_rust_syntax(r"\pL\pM\pN\pS"));
    static DIGIT: LazyLock<CharSet> = LazyLock::new(|| in_rust_syntax(r"\p{Nd}"));
    let class = match letter.to_ascii_lowercase() {
        'd' => DIGIT.clone(),
        'w' => WORD.clone(),
        's' => in_rust_syntax(r" \t\n\r"),
        'i' => in_rust_syntax(NAME_START),
        'c' => in_rust_syntax(&format!("{NAME_START}{NAME_REST}")),
        _ => return None,
    };
    Some(if letter.is_ascii_uppercase() { class.complement() } else { class })
}

/// The class of `\p{name}`: a general category, or a block after `Is`.
pub fn property(name: &str) -> Option<CharSet> {
    match name.strip_prefix("Is") {
        Some(name) => block(name),
        None => CATEGORIES.split(' ').any(|it| it == name).then(|| category(name)),
    }
}

fn category(name: &str) -> CharSet {
    in_rust_syntax(&format!(r"\p{{gc={name}}}"))
}

fn block(name: &str) -> Option<CharSet> {
    // XSD keeps the names that three blocks had in Unicode 3.1.
    let names: &[&str] = match name {
        "Greek" => &["GreekandCoptic"],
        "CombiningMarksforSymbols" => &["CombiningDiacriticalMarksforSymbols"],
        "PrivateUse" => {
            &["PrivateUseArea", "SupplementaryPrivateUseArea-A", "SupplementaryPrivateUseArea-B"]
        }
        _ => &[name],
    };
    let mut ranges = Vec::new();
    let mut next = 0;
    while next <= char::MAX as u32 {
        let Some(block) = char::from_u32(next).and_then(unicode_blocks::find_unicode_block) else {
            // Every block starts at a multiple of 16.
            next += 16;
            continue;
        };
        next = block.end() + 1;
        if names.contains(&block.name().replace(' ', "").as_str()) {
            ranges.push(block.start()..next);
        }
    }
    (!ranges.is_empty()).then(|| CharSet::from_ranges(ranges))
}

fn in_rust_syntax(members: &str) -> CharSet {
    let parsed = regex_syntax::parse(&format!("[{members}]")).expect("a built-in class is valid");
    match parsed.kind() {
        HirKind::Class(Class::Unicode(class)) => from_class(class),
        // A class of one character is simplified to that character.
        HirKind::Literal(literal) => {
            let text = String::from_utf8_lossy(&literal.0);
            CharSet::from_ranges(text.chars().map(|c| c as u32..c as u32 + 1))
        }
        _ => unreachable!("a class is read as a class or a literal"),
    }
}

fn from_class(class: &ClassUnicode) -> CharSet {
    CharSet::from_ranges(class.iter().map(|range| range.start() as u32..range.end() as u32 + 1))
}
