//! Patterns mean what XPath says, and the parser survives anything.

use fastrand::Rng;

use super::properties::seeds;
use super::{conditions, meets, pool};
use shapeproof::budget::Budget;
use shapeproof::terms::{Filter, MatchUndecided, Pattern};
use shapeproof::theory::{TermTheory, is_regular};

#[test]
fn patterns_match_as_in_xpath() {
    for (source, flags, matching, other) in [
        ("b", "", "abc", "B"),
        ("^a$", "", "a", "a\n"),
        ("^a.b$", "", "a😀b", "a\rb"),
        ("^a.b$", "s", "a\nb", "ab"),
        ("^b$", "m", "a\nb\nc", "a\rb"),
        ("^$", "m", "a\n\nb", "a\n"),
        ("^[a-c]é$", "i", "BÉ", "dé"),
        (r"^\p{Lu}$", "i", "A", "a"),
        ("^i$", "i", "ı", "İ"),
        ("^[A-Z]+$", "i", "ıſ\u{212A}", "İ"),
        ("^[^i]$", "i", "İ", "ı"),
        ("^[a-z-[I]]$", "i", "J", "ı"),
        ("ı", "iq", "I", "İ"),
        ("^ϑ$", "i", "Θ", "ϴ"),
        (r"^(.)\1$", "i", "éÉ", "éE"),
        ("a b[ ]c", "x", "ab c", "a b c"),
        ("a.(", "q", "a.(", "ab("),
        ("^[a-z-[aeiou]]$", "", "b", "a"),
        (r"^\w$", "", "$", "_"),
        (r"^\s$", "", "\t", "\u{A0}"),
        (r"^\d$", "", "٣", "a"),
        (r"^\i\c*$", "", "a-1", "1a"),
        (r"^\p{IsBasicLatin}+$", "", "abc", "é"),
        (r"^a\/b\x41\u00e9\uD83D\uDE00$", "", "a/bAé😀", "a/b"),
        (r"\bcat\b", "", "a cat.", "concat"),
        (r"^(?!.*--)(?=.*\d).+$", "", "a-1", "a--1"),
        (r"(?<=ab)c", "", "abc", "bbc"),
        (r"^(a|b)\1$", "", "bb", "ab"),
        (r"^(a)?b\1$", "", "b", "ab"),
        (r"^(a)\10$", "i", "aA0", "aa"),
        (r"^((?<=ab)){2,}|x", "", "x", "ab"),
        ("(?i)^a(?-i)b$", "", "Ab", "AB"),
    ] {
        let pattern = Pattern::new(source, flags).unwrap();
        assert_eq!(
            [matching, other].map(|it| pattern.matches(it)),
            [Ok(true), Ok(false)],
            "{source}"
        );
    }
}

#[test]
fn a_bad_pattern_gets_its_reason() {
    let too_deep = "(".repeat(200_000);
    for (source, flags, reason) in [
        ("(a", "", "never closed"),
        ("a)", "", "closes no group (at character 2)"),
        ("*a", "", "nothing to repeat"),
        ("a{2,1}", "", "below its start"),
        ("a{99999999999}", "", "too large"),
        ("[z-a]", "", "below its start"),
        (r"\p{Klingon}", "", "not a Unicode category"),
        (r"(a\1)", "", "does not come after"),
        ("a", "g", "not a flag"),
        (&too_deep, "", "nested more than 100 deep"),
    ] {
        let error = Pattern::new(source, flags).unwrap_err();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn counts_that_are_too_large_to_multiply_out_are_matched() {
    for (source, most) in [(r"^[\p{L}\p{N} ]{1,2000}$", 2000), ("^.{0,65535}$", 65_535)] {
        let pattern = Pattern::new(source, "").unwrap();
        let matches = |length| pattern.matches(&"é".repeat(length));
        assert_eq!([1, most, most + 1].map(matches), [Ok(true), Ok(true), Ok(false)], "{source}");
    }
}

#[test]
fn endless_backtracking_is_undecided() {
    let pattern = Pattern::new(r"^((a+)+)+\2b$", "").unwrap();
    assert_eq!(pattern.matches(&format!("{}cb", "a".repeat(60))), Err(MatchUndecided));
}

#[test]
fn regular_and_universal_patterns_are_told_apart() {
    for (source, is_exact, matches_everything) in [
        (".*", true, true),
        ("^.*$", true, false),
        (r"^[\s\S]*$", true, true),
        ("a|^[^a]*$", true, true),
        (r"(?<!a)\b(?=b)", true, false),
        (r"(a)\1", false, false),
        ("(?<=ab)", false, false),
        ("(a{1000}){1000}", false, false),
    ] {
        assert_eq!(is_regular(&Pattern::new(source, "").unwrap()), is_exact, "{source}");
        let misses = conditions(&format!("type string; not match {source}"));
        let found = TermTheory::default().find(&misses, 1, &Budget::default()).unwrap();
        assert_eq!(found.terms.is_empty() && found.exhaustive, matches_everything, "{source}");
    }
}

/// What parses must also match, and become an automaton, without a panic.
#[test]
fn the_parser_survives_random_text() {
    let pieces = r"( ) ( ) [ ] [^ -[ { } {2} {0} {1,3} {2,} , | * + ? . ^ $ \ - a b é 😀 0 1 (?: (?= (?! (?<=
        (?<! (?i) (?x) (?<n> \1 \2 \b \B \A \z \s \i \p{Lu} \P{ \x4 \x{10FFFF} \uD800 \uDC00 \U \n";
    let pieces: Vec<&str> = pieces.split_whitespace().chain([" ", "\n", "\0"]).collect();
    let (mut theory, mut parsed) = (TermTheory::default(), 0);
    for seed in seeds(1000) {
        let mut rng = Rng::with_seed(seed);
        let source: String = (0..rng.u8(1..10)).map(|_| *pool::pick(&mut rng, &pieces)).collect();
        let flags = *pool::pick(&mut rng, &["", "", "i", "x", "ms", "q"]);
        let Ok(pattern) = Pattern::new(&source, flags) else { continue };
        parsed += 1;
        assert!(pattern.matches("ab 01").is_ok() || !is_regular(&pattern), "{pattern:?}");
        let mut conditions = conditions("type string");
        conditions.push((Filter::Pattern(pattern), rng.bool()));
        let found = theory.find(&conditions, 2, &Budget::default()).unwrap();
        assert!(found.terms.iter().all(|term| meets(term, &conditions)));
    }
    assert!(parsed > 0);
}

#[test]
fn a_back_reference_is_undecided_where_the_engine_has_other_case_variants() {
    let pattern = Pattern::new(r"^(.)\1$", "i").unwrap();
    for text in ["iı", "k\u{212A}", "ϑϴ"] {
        assert_eq!(pattern.matches(text), Err(MatchUndecided), "{text}");
    }
    assert_eq!(pattern.matches("ıı"), Ok(true));
}
