//! The theory is held against the filters on random conditions.

use std::collections::HashSet;

use fastrand::Rng;
use oxrdf::{BlankNode, Literal, Term};

use super::{condition, conditions, meets, pool, term};
use shapeproof::budget::Budget;
use shapeproof::terms::{Filter, Pattern, is_well_formed};
use shapeproof::theory::{Found, TermTheory};

/// The seeds to try. `SHAPEPROOF_TERM_CASES` asks for a longer run.
pub fn seeds(usual: u64) -> impl Iterator<Item = u64> {
    0..std::env::var("SHAPEPROOF_TERM_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

fn find(theory: &mut TermTheory, conditions: &[(Filter, bool)], wanted: usize) -> Found {
    let found = theory.find(conditions, wanted, &Budget::default()).unwrap();
    assert!(found.terms.len() <= wanted);
    assert_eq!(found.terms.iter().collect::<HashSet<_>>().len(), found.terms.len());
    assert!(found.terms.iter().all(|term| meets(term, conditions)), "{conditions:?}: {found:?}");
    found
}

fn random_case(seed: u64) -> (Vec<String>, Vec<Term>) {
    let mut rng = Rng::with_seed(seed);
    let group = pool::GROUPS[rng.usize(..pool::GROUPS.len() + 3).saturating_sub(3)];
    let literals = pool::literals(group);
    let short = (0..rng.usize(1..=5)).map(|_| pool::condition(&mut rng, &literals)).collect();
    let terms = literals.iter().map(String::as_str).chain(pool::OTHERS).map(term);
    (short, terms.chain([BlankNode::new_unchecked("pooled").into()]).collect())
}

#[test]
fn no_term_is_left_out_of_an_exhaustive_answer_or_a_capacity() {
    let mut theory = TermTheory::default();
    let (mut cases, mut conflicts, mut unknown) = (0, 0, 0);
    for seed in seeds(500) {
        let (short, pool) = random_case(seed);
        let conditions: Vec<_> = short.iter().map(|it| condition(it)).collect();
        let found = find(&mut theory, &conditions, 6);
        let mut fitting: HashSet<&Term> = pool.iter().filter(|it| meets(it, &conditions)).collect();
        assert!(fitting.is_empty() || !found.terms.is_empty(), "{short:?} missed {fitting:?}");
        fitting.extend(&found.terms);
        assert!(!found.exhaustive || fitting.len() == found.terms.len(), "{short:?}: {fitting:?}");
        if let Some(most) = theory.capacity(&conditions, 300, &Budget::default()).unwrap() {
            let all = find(&mut theory, &conditions, 301).terms;
            assert!(fitting.len().max(all.len()) as u64 <= most, "{short:?} has more than {most}");
        }
        cases += 1;
        conflicts += usize::from(found.terms.is_empty() && found.exhaustive);
        if found.terms.len() < 6 && !found.exhaustive {
            println!("not known: {short:?}, found {}", found.terms.len());
            unknown += 1;
        }
    }
    println!("{cases} cases, {conflicts} conflicts, {unknown} not known");
    assert!(conflicts > cases / 10 && unknown < cases / 50);
}

/// Pinning the text leaves one term at most, so a hole in a cover cannot hide behind other terms.
#[test]
fn every_literal_that_meets_the_conditions_is_covered() {
    let mut theory = TermTheory::default();
    for seed in seeds(300) {
        let (short, pool) = random_case(seed);
        let ranges: Vec<_> = short.iter().map(|it| condition(it)).collect();
        let ranges: Vec<_> =
            ranges.into_iter().filter(|it| matches!(it.0, Filter::Range(..))).collect();
        let mut fitting: Vec<&Term> = pool.iter().filter(|it| meets(it, &ranges)).collect();
        Rng::with_seed(seed).shuffle(&mut fitting);
        for term in fitting.into_iter().take(6) {
            let Term::Literal(literal) = term else { continue };
            if literal.language().is_none() && is_well_formed(literal.as_ref()) {
                let pinned = [&ranges[..], &pinning(literal)].concat();
                let most = theory.capacity(&pinned, 2, &Budget::default());
                assert_eq!(most, Ok(Some(1)), "{short:?} on {literal}");
            }
        }
    }
}

fn pinning(literal: &Literal) -> [(Filter, bool); 2] {
    let escapes = literal.value().chars().map(|c| format!(r"\x{{{:X}}}", c as u32));
    let text = Pattern::new(&format!("^{}$", escapes.collect::<String>()), "").unwrap();
    [(Filter::Datatype(literal.datatype().into()), true), (Filter::Pattern(text), true)]
}

#[test]
fn automata_accept_the_texts_that_the_matcher_does() {
    let mut texts = vec![String::new()];
    for index in 0..1 + 4 + 16 + 64 {
        texts.extend(pool::ALPHABET.map(|c| format!("{}{c}", texts[index])));
    }
    let texts: Vec<Term> = texts.iter().map(|text| Literal::from(text.as_str()).into()).collect();
    let mut theory = TermTheory::default();
    for seed in seeds(200) {
        let mut rng = Rng::with_seed(seed);
        let flags = *pool::pick(&mut rng, &["", "", "m", "s"]);
        let Ok(pattern) = Pattern::new(&pool::pattern(&mut rng, 4), flags) else { continue };
        for holds in [true, false] {
            let mut conditions = conditions("type string; max 4; not match [^ab \n]");
            conditions.push((Filter::Pattern(pattern.clone()), holds));
            let expected: HashSet<_> = texts.iter().filter(|it| meets(it, &conditions)).collect();
            let found = find(&mut theory, &conditions, 400);
            assert_eq!(found.terms.len(), expected.len(), "{pattern:?} {holds}");
            assert!(found.exhaustive, "{pattern:?} {holds}");
        }
    }
}

#[test]
fn the_caches_never_change_an_answer() {
    let mut used = TermTheory::default();
    for seed in (0..50).chain(0..50) {
        let conditions: Vec<_> = random_case(seed).0.iter().map(|it| condition(it)).collect();
        assert_eq!(
            find(&mut used, &conditions, 3),
            find(&mut TermTheory::default(), &conditions, 3)
        );
    }
}
