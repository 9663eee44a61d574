//! XPath's case variants: two characters with the same lower case, or with the same upper case.
//!
//! This is not Unicode's case folding, under which `ı` is no variant of `i`, and it is not transitive.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::terms::chars::CharSet;

type Pairs = BTreeSet<(char, char)>;

/// Every character that has case, and those that it maps to. Only the first two planes have any.
fn cased() -> BTreeSet<char> {
    let forms = |c: char| c.to_lowercase().chain(c.to_uppercase());
    let changing = ('\0'..='\u{1FFFF}').filter(|&c| forms(c).any(|form| form != c));
    changing.flat_map(|c| forms(c).chain([c])).collect()
}

static VARIANTS: LazyLock<Pairs> = LazyLock::new(|| {
    let mut alike = BTreeMap::<(bool, String), Vec<char>>::new();
    for c in cased() {
        alike.entry((false, c.to_lowercase().collect())).or_default().push(c);
        alike.entry((true, c.to_uppercase().collect())).or_default().push(c);
    }
    let pairs = alike
        .values()
        .flat_map(|all| all.iter().flat_map(move |&a| all.iter().map(move |&b| (a, b))));
    pairs.collect()
});

/// The pairs that the engine's back-references take for variants though they are not, or the
/// reverse. The engine folds case, and compares only texts that have as many bytes.
static MISJUDGED: LazyLock<Pairs> = LazyLock::new(|| {
    let mut folded = Pairs::new();
    for a in cased() {
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(a, a)]);
        class.case_fold_simple();
        folded.extend(class.iter().flat_map(|range| range.start()..=range.end()).map(|b| (a, b)));
    }
    let uneven = folded.iter().filter(|(a, b)| a.len_utf8() != b.len_utf8());
    VARIANTS.symmetric_difference(&folded).chain(uneven).copied().collect()
});

/// The set with every case variant of a member.
pub fn with_variants(set: &CharSet) -> CharSet {
    let ends =
        set.ranges().filter_map(|it| char::from_u32(it.start).zip(char::from_u32(it.end - 1)));
    let pairs = ends.flat_map(|(first, last)| VARIANTS.range((first, '\0')..=(last, char::MAX)));
    set.union(&CharSet::from_ranges(pairs.map(|&(_, c)| c as u32..c as u32 + 1)))
}

/// Whether a back-reference that ignores case could get the wrong answer in this text.
pub fn misleads_engine(text: &str) -> bool {
    MISJUDGED.iter().any(|&(a, b)| text.contains(a) && text.contains(b))
}
