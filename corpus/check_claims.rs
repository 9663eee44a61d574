//! The messages of `check`, read as a user would and held against the validator on small graphs.

use fastrand::Rng;
use shapeproof::findings::{Rule, Rules};
use shapeproof::oxrdf::vocab::rdf;
use shapeproof::oxrdf::{Literal, NamedNode, Term, Triple};
use shapeproof::{Options, Shapes, check, validate};

const DOCUMENTS: u64 = 24;
const GRAPHS: usize = 100;

/// A shared list, one with a shared tail, and one that is written in place.
const LISTS: [&str; 3] = ["ex:list", "[ rdf:first ex:y ; rdf:rest ex:list ]", "( 1 \"a\" ex:y )"];

fn ex(name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("http://example.org/{name}"))
}

fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())].clone()
}

fn property(rng: &mut Rng, depth: u32) -> String {
    let (path, first) = (pick(rng, &["p", "q"]), constraint(rng, depth));
    format!("[ sh:path ex:{path} ; {first} ; {} ]", constraint(rng, 0))
}

fn constraint(rng: &mut Rng, depth: u32) -> String {
    let shape = |rng: &mut Rng| match rng.bool() {
        true => property(rng, depth - 1),
        false => format!("[ {} ; {} ]", constraint(rng, depth - 1), constraint(rng, 0)),
    };
    match rng.u8(..if depth == 0 { 4 } else { 10 }) {
        0 => format!("sh:node [ sh:datatype xsd:{} ]", pick(rng, &["integer", "string"])),
        1 => format!("sh:node [ sh:nodeKind sh:{} ]", pick(rng, &["IRI", "Literal"])),
        2 => format!("sh:node [ sh:in {} ]", pick(rng, &LISTS)),
        3 => "sh:node []".into(),
        4 | 5 => format!("sh:property {}", property(rng, depth - 1)),
        6 | 7 => format!("sh:or ( {} {} )", shape(rng), shape(rng)),
        8 => format!("sh:xone ( {} {} )", shape(rng), shape(rng)),
        _ => {
            let values = format!("sh:qualifiedMinCount 1 ; sh:qualifiedValueShape {}", shape(rng));
            format!("sh:property [ sh:path ex:q ; {values} ]")
        }
    }
}

fn document(rng: &mut Rng) -> String {
    format!(
        "PREFIX ex: <http://example.org/> PREFIX sh: <http://www.w3.org/ns/shacl#>
        PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
        PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
        ex:list rdf:first 1 ; rdf:rest ( \"a\" ) .
        ex:S sh:targetClass ex:C , ex:D ; sh:property {} ; sh:or ( {} {} ) .
        ex:T sh:targetClass ex:D ; sh:property {} .",
        property(rng, 2),
        property(rng, 1),
        property(rng, 1),
        property(rng, 1),
    )
}

/// The values that the documents speak of, as messages write them.
fn values() -> [(&'static str, Term); 3] {
    [("1", Literal::from(1).into()), ("\"a\"", Literal::from("a").into()), ("ex:y", ex("y").into())]
}

/// `ex:x` is the one focus node.
fn graph(rng: &mut Rng, class: &str) -> Vec<Triple> {
    let triple = |rng: &mut Rng| {
        let (subject, predicate) = (pick(rng, &["x", "x", "y"]), pick(rng, &["p", "q"]));
        Triple::new(ex(subject), ex(predicate), pick(rng, &values()).1)
    };
    let typed = Triple::new(ex("x"), rdf::TYPE, ex(class));
    (0..rng.usize(1..4)).map(|_| triple(rng)).chain([typed]).collect()
}

/// The nodes that "value of ex:p at a value of ex:q" stands for.
fn nodes(noun: &str, graph: &[Triple]) -> Vec<Term> {
    noun.rsplit(" at a ").fold(vec![ex("x").into()], |from, step| {
        let predicate = ex(step.strip_prefix("value of ex:").unwrap());
        let steps = graph.iter().filter(|triple| triple.predicate == predicate);
        let steps = steps.filter(|triple| from.contains(&triple.subject.clone().into()));
        steps.map(|triple| triple.object.clone()).collect()
    })
}

/// Whether a valid graph shows a message to be false. `None` if the message says nothing of it.
fn refutes(graph: &[Triple], class: &str, message: &str) -> Option<bool> {
    let (claim, targets) = message.split_once(" for ").unwrap_or((message, class));
    if message.contains("conforms to") || !targets.contains(class) {
        return None;
    }
    if let Some((path, place)) = claim.split_once(" can never have a value") {
        let noun = format!("value of {path}{}", place.trim_end_matches(','));
        return Some(!nodes(&noun, graph).is_empty());
    }
    let (members, noun) = claim.strip_prefix("sh:in lists ")?.split_once(", which no ")?;
    let nodes = nodes(noun.strip_suffix(" can be")?, graph);
    Some(values().iter().any(|(text, term)| members.contains(text) && nodes.contains(term)))
}

#[test]
fn no_valid_graph_has_what_a_message_calls_impossible() {
    let options = Options::new();
    let mut tried = [0, 0];
    for seed in 0..DOCUMENTS {
        let rng = &mut Rng::with_seed(seed);
        let text = document(rng);
        let shapes = Shapes::parse("a.ttl", &text, &options).unwrap();
        let findings = check(&shapes, &Rules::default(), &options).unwrap().findings;
        for class in ["C", "D"].into_iter().cycle().take(GRAPHS) {
            let graph = graph(rng, class);
            if findings.is_empty() || !validate(&shapes, graph.clone(), &options).unwrap().conforms
            {
                continue;
            }
            for finding in findings.iter().filter(|it| it.subject.name == "ex:S" || class == "D") {
                let Some(is_false) = refutes(&graph, class, &finding.message) else { continue };
                assert!(!is_false, "seed {seed}: {}\n{text}\n{graph:#?}", finding.message);
                tried[usize::from(finding.rule == Rule::DeadAlternative)] += 1;
            }
        }
    }
    assert!(tried.iter().all(|&times| times > 10), "{tried:?}");
}
