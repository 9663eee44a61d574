//! Certificates that were changed, or are given other documents.

use fastrand::Rng;
use shapeproof::analysis::{Analysis, Sides};
use shapeproof::budget::Budget;
use shapeproof::certify;
use shapeproof::checker::{Certificate, Rejection, Thesis, ThesisKind};
use shapeproof::prover::Shortcuts;
use shapeproof::semantics::{Recursion, Semantics};
use shapeproof::shapes::Document;

use super::thesis;
use crate::case::{Case, DECIDED, both_fragments, check, fault};
use crate::random::{self, Schema};

const MUTANTS_PER_THESIS: usize = 180;

const WORDS: [&str; 20] = [
    "premise",
    "conjunction",
    "definition",
    "law",
    "terms",
    "symmetry",
    "propagation",
    "count",
    "hypothesis",
    "induction",
    "conclusion",
    "and",
    "swap",
    "reach",
    "below",
    "up-to",
    "same",
    ":",
    "0",
    "4294967296",
];

/// Changes a few words or lines of a text, mostly so that it still parses.
fn mutate(text: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<Vec<String>> =
        text.lines().map(|it| it.split(' ').map(String::from).collect()).collect();
    for _ in 0..rng.u8(1..3) {
        let [line, other] = [(); 2].map(|()| rng.usize(3.min(lines.len() - 2)..lines.len() - 1));
        let (place, stranger) = (rng.usize(..lines[line].len()), random::pick(rng, &lines[other]));
        let number = lines[line][place].parse::<i64>().ok();
        match (rng.u8(..9), number) {
            (0 | 1, Some(number)) => lines[line][place] = (-number).to_string(),
            (2 | 3, Some(number)) => lines[line][place] = (number + rng.i64(-2..=2)).to_string(),
            (4, _) if place > 0 => _ = lines[line].remove(place),
            (5, _) => lines[line].insert(place + 1, stranger),
            (6, _) => lines.swap(line, other),
            (7, _) => lines[line] = lines[other].clone(),
            _ => lines[line][place] = random::pick(rng, &WORDS).into(),
        }
    }
    lines.iter().map(|words| words.join(" ") + "\n").collect()
}

/// The same steps, with the number of formulas that other documents have, so that they are looked at.
fn refitted(certificate: &Certificate, thesis: &Thesis<'_>) -> String {
    let mut refitted = certificate.clone();
    let proof = &mut refitted.proofs[0];
    let encoding = thesis
        .encode(&proof.same)
        .or_else(|_| thesis.encode(&std::mem::take(&mut proof.same)[..0]));
    proof.known = encoding.unwrap().exprs.count() as u32;
    refitted.to_string()
}

/// The text may be refused at any stage, and must not be accepted.
fn is_accepted(text: &str, thesis: &Thesis<'_>) -> bool {
    text.parse().is_ok_and(|it| certify::verify(thesis, &it, &Budget::default()).is_ok())
}

/// A certificate of a true implication, and its mutants, are offered for false ones near it: the
/// converse, one with a simpler premise, and the same under other semantics.
#[test]
fn no_mutant_proves_what_is_false() {
    let offered = std::cell::Cell::new(0);
    let property = |case: &Case| {
        let (rng, documents) = (&mut case.rng(), case.documents());
        let pair = [&documents[0], &documents[1]];
        let own = thesis(ThesisKind::Implied, &pair, &case.semantics);
        let analysis = Analysis::new(&pair, &case.settings(Shortcuts::ALL));
        if analysis.implies(Sides::forward(None)).holds() != Some(true) {
            return Ok("no proof");
        }
        let certificate = certify::derive(&own, &Budget::default());
        let Some(certificate) = certificate.ok().filter(|it| !it.proofs[0].steps.is_empty()) else {
            return Ok("no steps");
        };
        let mut simpler = case.schemas[0].simplifications();
        simpler.retain(Schema::is_well_formed);
        rng.shuffle(&mut simpler);
        let simpler: Vec<Document> =
            simpler.iter().take(3).map(|it| it.document("a.ttl")).collect();
        let mut others: Vec<_> =
            simpler.iter().map(|it| ([it, pair[1]], case.semantics.clone())).collect();
        others.push(([pair[1], pair[0]], case.semantics.clone()));
        others.extend(
            DECIDED.map(|recursion| (pair, Semantics { recursion, ..case.semantics.clone() })),
        );
        for (pair, semantics) in others {
            let settings =
                Case { semantics: semantics.clone(), ..case.clone() }.settings(Shortcuts::ALL);
            let is_false = Analysis::new(&pair, &settings).implies(Sides::forward(None)).holds()
                == Some(false);
            if !is_false || !shapeproof::logic::assumptions(&pair, &semantics).is_empty() {
                continue;
            }
            let wrong = thesis(ThesisKind::Implied, &pair, &semantics);
            let fitted = refitted(&certificate, &wrong);
            let mutants = Vec::from_iter((0..MUTANTS_PER_THESIS).map(|_| mutate(&fitted, rng)));
            for text in [certificate.to_string(), fitted].into_iter().chain(mutants) {
                offered.set(offered.get() + 1);
                if is_accepted(&text, &wrong) {
                    return fault("accepted", format!("{semantics:?}\n{text}"));
                }
            }
        }
        Ok("refused")
    };
    check(both_fragments(60), property).expect(&["refused"]);
    println!("{} certificates were offered for false implications", offered.get());
}

/// Whatever parses is written again as itself, and can be given to the checker.
#[test]
fn no_text_upsets_the_parser() {
    let (a, b) = (
        random::document(REACHES),
        random::document(&REACHES.replace(":S", ":T").replace(":A", ":A ] [ sh:class :B")),
    );
    let semantics = Semantics::default();
    let thesis = thesis(ThesisKind::Implied, &[&a, &b], &semantics);
    let text = certify::derive(&thesis, &Budget::default()).unwrap().to_string();
    let mut parsed = 0;
    for seed in random::seeds(2000) {
        let rng = &mut Rng::with_seed(seed);
        let mut bytes = mutate(&text, rng).into_bytes();
        for _ in 0..random::pick(rng, &[0, 0, 1, 4]) {
            let place = rng.usize(..bytes.len());
            bytes[place] =
                if rng.bool() { rng.u8(..) } else { random::pick(rng, b"0123456789-: \n") };
        }
        bytes.truncate(if rng.u8(..20) == 0 { rng.usize(..bytes.len()) } else { usize::MAX });
        if let Ok(certificate) = String::from_utf8_lossy(&bytes).parse::<Certificate>() {
            assert_eq!(certificate.to_string().parse(), Ok(certificate.clone()));
            certify::verify(&thesis, &certificate, &Budget::default()).ok();
            parsed += 1;
        }
    }
    println!("{parsed} of the texts parsed");
}

const REACHES: &str = ":S sh:targetClass :C ; sh:or ( [ sh:class :A ]
    [ sh:path :p ; sh:qualifiedValueShape :S ; sh:qualifiedMinCount 1 ] ) .";

/// The checker's answer to some lines that claim that `:S` is unsatisfiable. `S` stands for its
/// formula, `B` for that of its body, and `X`, `Y` and `Z` for the first three of the lines' own.
fn offer(shape: &str, recursion: Recursion, lines: &str) -> Result<(), Rejection> {
    let (document, semantics) =
        (random::document(shape), Semantics { recursion, ..Semantics::default() });
    let shapes = vec![document.find_shape(":S").unwrap()];
    let thesis = Thesis { shapes, ..thesis(ThesisKind::Unsatisfiable, &[&document], &semantics) };
    let mut encoding = thesis.encode(&[]).unwrap();
    let (name, known) = (encoding.goals[0].selected, encoding.exprs.count());
    let body = encoding.exprs.body(name).unwrap_or(name);
    let numbers = [name.index() + 1, body.index() + 1, known + 1, known + 2, known + 3];
    let lines = "SBXYZ"
        .chars()
        .zip(numbers)
        .fold(lines.to_owned(), |text, (letter, it)| text.replace(letter, &it.to_string()));
    let text = format!("shapeproof certificate 1\nsat\nproof {known}\n{lines}\nend\n");
    certify::verify(&thesis, &text.parse().unwrap(), &Budget::default()).map(drop)
}

const SELF_SUPPORT: &str = "below 1 3 S
    up-to 1 3 S
    hypothesis -X : :
    definition -Y X : Y :
    propagation -Y : : 2 1
    induction 1 : Y : 3
    conclusion -S : : 4 3";

#[test]
fn an_induction_needs_a_rank_that_goes_down() {
    let offer = |recursion, lines: &str| offer(":S sh:node :S .", recursion, lines);
    assert_eq!(offer(Recursion::WellFounded, SELF_SUPPORT), Ok(()));
    assert_eq!(offer(Recursion::Greatest, SELF_SUPPORT), Err(Rejection::WrongStep(2)));
    let even = SELF_SUPPORT.replace(" 1 3 ", " 1 2 ");
    assert_eq!(offer(Recursion::Greatest, &even), Err(Rejection::OtherDocuments));
}

#[test]
fn nothing_is_proved_by_supposing_it() {
    let offer = |lines: &str| offer(":S sh:class :A .", Recursion::WellFounded, lines);
    let ranked = |lines: &str| offer(&format!("below 1 3 S\nup-to 1 3 S\n{lines}"));
    let wrong = |step| Err(Rejection::WrongStep(step));
    assert_eq!(offer(""), Err(Rejection::Incomplete(None)));
    for word in ["premise", "terms", "hypothesis", "propagation", "count"] {
        assert_eq!(offer(&format!("{word} -S : :")), wrong(1), "{word}");
    }
    // A hypothesis that is never shown, or is about the bound itself, or has a rank on the wrong side.
    assert_eq!(ranked("hypothesis -X -S : :"), Err(Rejection::Incomplete(None)));
    assert_eq!(ranked("hypothesis -Y : :"), wrong(1));
    assert_eq!(ranked("hypothesis X : :"), wrong(1));
    assert_eq!(ranked("hypothesis -X : :\ninduction 1 : Y :"), wrong(2));
    assert_eq!(ranked("hypothesis -X : :\ninduction 1 : Y : 1"), wrong(2));
    // One that comes after its induction, and one that leaves by another induction.
    assert_eq!(ranked("induction 1 : Y :\nhypothesis -X : :\nconclusion -S : : 1 2"), wrong(2));
    assert_eq!(
        ranked("below 2 3 S\ninduction 1 : Y :\nhypothesis -Z : :\nconclusion -S : : 1 2"),
        wrong(3)
    );
}

/// The expert is asked, and does not take the certificate's word.
#[test]
fn a_false_step_about_terms_is_not_assumed() {
    let offer = |shape: &str| offer(shape, Recursion::WellFounded, "terms -S : :");
    assert_eq!(offer(r#":S sh:pattern "a^b" ."#), Ok(()));
    assert_eq!(offer(r#":S sh:pattern "ab" ."#), Err(Rejection::WrongStep(1)));
}

#[test]
fn a_long_clause_cannot_be_cited_without_end() {
    let members: String = (2..20_000).map(|count| format!("at-least {count} 1 1\n")).collect();
    let clause: String = (6..20_000).map(|formula| format!(" {formula}")).collect();
    let lines =
        format!("{members}propagation 1{clause} : :\npropagation 1 : :{}", " 1".repeat(20_000));
    assert_eq!(
        offer(":S sh:nodeKind sh:IRI .", Recursion::WellFounded, &lines),
        Err(Rejection::TooCostly)
    );
}
