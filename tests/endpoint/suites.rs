//! Each store gives the reports that files give.

use std::path::Path;

use fastrand::Rng;
use oxrdf::{BlankNode, Term, Triple};
use shapeproof::rdf::{ReadOptions, read_triples};
use shapeproof::semantics::{Semantics, Severity};
use shapeproof::shapes::{Document, LoadOptions, Selector, Shape, load};

use crate::agreement::{Trial, local_name};
use crate::command::{people, sandbox};
use crate::mock::Mock;
use crate::papers::*;
use crate::random::{self, Fragment, pick};
use crate::recursions::EVERY_RECURSION;
use crate::sandbox::{Ended, command};
use crate::servers::{Product, RealServer, TestStore};

#[test]
fn the_mock() {
    fixed_suites(&mut Mock::faithful(&[]), &["property/datatype-ill-formed"]);
}

#[test]
fn oxigraph() {
    let Some(mut server) = RealServer::start(Product::Oxigraph) else { return };
    fixed_suites(&mut server, &["property/datatype-ill-formed"]);
}

#[test]
fn virtuoso() {
    let Some(mut server) = RealServer::start(Product::Virtuoso) else { return };
    speaks_https(&mut server);
    fixed_suites(&mut server, &["property/datatype-001"]);
}

#[test]
fn the_mock_on_random_documents() {
    random_documents(&mut Mock::faithful(&[]));
}

#[test]
fn oxigraph_on_random_documents() {
    RealServer::start(Product::Oxigraph).iter_mut().for_each(|it| random_documents(it));
}

/// On a database of its own: a date in any graph can change how an equal one in another is spelt.
#[test]
fn virtuoso_on_random_documents() {
    RealServer::start(Product::Virtuoso).iter_mut().for_each(|it| random_documents(it));
}

/// Only with a certificate that is trusted.
fn speaks_https(server: &mut RealServer) {
    let graph = server.load(&people(2, ":home")).unwrap();
    let (url, certificate) = server.secure();
    let run = |trusted: &Path| {
        let arguments = format!("validate -s people.ttl --endpoint {url} --graph {graph}");
        let sandbox = sandbox();
        let mut command = command(sandbox.path(), &arguments);
        Ended::from(command.env("SSL_CERT_FILE", trusted).output().unwrap())
    };
    let ended = run(&certificate);
    assert!(ended.code == 1 && ended.stdout.contains("1 result under"), "{ended:?}");
    let ended = run(&certificate.with_file_name("other.pem"));
    assert!(ended.code == 2 && ended.stderr.contains("invalid peer certificate"), "{ended:?}");
}

/// `changed` are the W3C's tests whose report differs because the store changes a literal.
fn fixed_suites(store: &mut dyn TestStore, changed: &[&str]) {
    if let Some(suite) = crate::outside::outside_data("w3c-shacl") {
        assert_eq!(w3c(store, &suite.join("core")), changed);
    }
    papers(store);
    terms(store);
    large_answers(store);
}

fn w3c(store: &mut dyn TestStore, suite: &Path) -> Vec<String> {
    let read = |file: &Path| {
        let mut triples = Vec::new();
        let file = [file.to_str().unwrap()];
        read_triples(&file, &ReadOptions::default(), |it| triples.push(it)).unwrap();
        triples
    };
    let entries = |directory: &Path| directory.read_dir().unwrap().map(|it| it.unwrap().path());
    let (mut tests, mut changed) = (0, Vec::new());
    for file in entries(suite).filter(|it| it.is_dir()).flat_map(|it| entries(&it)) {
        let manifest = read(&file);
        let named = |name: &str| {
            manifest.iter().find_map(|triple| match &triple.object {
                Term::NamedNode(iri) if triple.predicate.as_str().ends_with(name) => {
                    Some(file.with_file_name(local_name(iri)))
                }
                _ => None,
            })
        };
        let Some((shapes, data)) = named("test#shapesGraph").zip(named("test#dataGraph")) else {
            continue;
        };
        let document = load(&[shapes.to_str().unwrap()], &LoadOptions::default()).unwrap();
        let name = file.strip_prefix(suite).unwrap().with_extension("").display().to_string();
        let outcome = Trial { document, ..Trial::default() }.run(store, &read(&data));
        let outcome = outcome.unwrap_or_else(|fault| panic!("{name}: {fault}"));
        assert!(!outcome.is_unscreened, "{name}");
        changed.extend(outcome.is_changed.then_some(name));
        tests += 1;
    }
    assert_eq!(tests, 98);
    changed.sort();
    changed
}

fn papers(store: &mut dyn TestStore) {
    let mentors = ":Prof sh:targetSubjectsOf :mentors . :Stud sh:targetObjectsOf :mentors .";
    let examples = [
        ([MENTOR_SHAPES, mentors], [ALEX, OTHERS]),
        ([MENTOR_SHAPES, ":Prof sh:targetNode :blake ."], [ALEX, OTHERS]),
        ([MENTOR_SHAPES, ":Prof sh:targetNode :drew ."], [OTHERS, ""]),
        ([POLENTONE_SHAPES, SEMI_POLENTONE], [RESIDENTS, ""]),
        ([HAPPY, ""], [RESIDENTS, ""]),
        ([AT_RISK, ":CanWork sh:targetSubjectsOf :closeTo ."], [CONTACTS, ""]),
        ([SAFE, ":Safe sh:targetSubjectsOf :closeTo ."], [CONTACTS, ""]),
        ([DISH, ""], [":special :ingredient :chicken .", ""]),
    ];
    for (shapes, data) in examples {
        for (recursion, cautious) in
            EVERY_RECURSION.into_iter().flat_map(|it| [(it, false), (it, true)])
        {
            let semantics = Semantics { recursion, cautious, ..Semantics::default() };
            let trial = Trial { document: random::document(&shapes.concat()), ..Trial::default() };
            let outcome = Trial { semantics, ..trial }.run(store, &random::triples(&data.concat()));
            assert!(outcome.as_ref().is_ok_and(|it| !it.is_changed), "{shapes:?}: {outcome:?}");
        }
    }
}

/// Every filter meets values on both sides of it, and those on which stores differ.
fn terms(store: &mut dyn TestStore) {
    const VALUES: &str = r#"0 | 7 | -7 | 100 | 101 | 127 | 1234567890123456 | 0.1 | 99.5 | 100.0000001
        | 1.0000001e2 | 1e2 | -0.5e0 | "0.1"^^xsd:float | "NaN"^^xsd:double | "7"^^xsd:int
        | "300"^^xsd:byte | "-1"^^xsd:nonNegativeInteger | "0"^^xsd:positiveInteger | true | false
        | "" | "a" | "A" | "ab" | "abc" | "ab\n" | "a.b" | "a-b" | "a]b" | "a^b" | "a\\b" | "a\"b"
        | "é" | "éé" | "😀" | "12345" | "١٢٣٤٥" | "ab"@en | "ab"@en-gb | "ab"@eng | "ab"^^:other
        | "2000-01-01"^^xsd:date | "2000-06-15"^^xsd:date | "2000-06-15+14:00"^^xsd:date
        | "2001-02-28"^^xsd:date | "1999-12-31T23:00:00Z"^^xsd:dateTime
        | "2000-06-15T00:00:00"^^xsd:dateTime | "2002-06-15T00:00:00-05:00"^^xsd:dateTime
        | "http://example.org/ab"^^xsd:anyURI | "http://example.org/ab" | :ab | :é | []"#;
    const FILTERS: &str = r#"sh:datatype xsd:string | sh:datatype xsd:integer | sh:datatype xsd:byte
        | sh:datatype xsd:decimal | sh:datatype xsd:double | sh:datatype xsd:boolean
        | sh:datatype xsd:nonNegativeInteger | sh:datatype xsd:date | sh:datatype xsd:dateTime
        | sh:datatype rdf:langString | sh:datatype :other | sh:nodeKind sh:BlankNodeOrLiteral
        | sh:minInclusive 0 | sh:maxInclusive 100 | sh:minExclusive 0.1 | sh:maxExclusive 99.5
        | sh:minInclusive "2000-06-15"^^xsd:date | sh:maxExclusive "2000-06-15"^^xsd:date
        | sh:minExclusive "2000-06-15T00:00:00Z"^^xsd:dateTime | sh:minLength 2 | sh:maxLength 1
        | sh:pattern "^ab$" | sh:pattern "^a[.^\\]-]b" | sh:pattern "^\\d{5}$" | sh:pattern "^.$"
        | sh:pattern "^a$" ; sh:flags "i" | sh:pattern "[^a]b" | sh:pattern "(a|é)\\1|^(ab?c?)*$"
        | sh:languageIn ("en") | sh:in (7 "a" "ab"@en :ab "a\"b") | sh:hasValue true
        | sh:hasValue :é | sh:lessThan :bound | sh:lessThanOrEquals :day | sh:disjoint :bound
        | sh:equals :bound"#;
    let list = |text: &'static str| text.split("| ").map(str::trim);
    let describe = |(place, value)| {
        format!(":n{place} a :A ; :p {value} ; :bound 100 ; :day \"2000-06-15\"^^xsd:date .")
    };
    let data = random::triples(&list(VALUES).enumerate().map(describe).collect::<String>());
    for (filter, is_negated) in list(FILTERS).flat_map(|it| [(it, false), (it, true)]) {
        let component = if is_negated { "sh:not" } else { "sh:property" };
        let shapes = format!(":S sh:targetClass :A ; {component} [ sh:path :p ; {filter} ] .");
        let trial = Trial { document: random::document(&shapes), ..Trial::default() };
        let outcome = trial.run(store, &data).unwrap_or_else(|fault| panic!("{shapes}: {fault}"));
        // A store that changes the datatype may have no value left that passes.
        let is_useful = outcome.is_screened || is_negated || outcome.is_changed;
        assert!(is_useful && !outcome.is_unscreened, "{shapes}: {outcome:?}");
    }
}

/// More rows than Virtuoso sends at once, long chains, and blank nodes that are shared or deep.
fn large_answers(store: &mut dyn TestStore) {
    let shapes = ":Person sh:targetClass :A ; sh:property [ sh:path :at ; sh:node :Place ] .
        :Place sh:property [ sh:path :code ; sh:minCount 1 ] ,
            [ sh:path [ sh:inversePath :at ] ; sh:maxCount 1 ] .
        :Link sh:targetNode :n0 ; sh:property [ sh:path :next ; sh:minCount 1 ; sh:node :Link ] .
        :List sh:targetSubjectsOf :list ; sh:datatype xsd:integer ;
            sh:path ( :list [ sh:zeroOrMorePath rdf:rest ] rdf:first ) .";
    let person = |n: usize| {
        let code = if n.is_multiple_of(2) { format!("_:p{n} :code 1 .") } else { String::new() };
        format!(":n{n} a :A ; :at _:p{} ; :next :n{} . {code}", n % 650, n + 1)
    };
    let people: String = (0..700).map(person).collect();
    for list in ["1 'x'", "1 2 3 4 5 6 7 8 9 10 11 12 'x'"] {
        let trial = Trial { document: random::document(shapes), ..Trial::default() };
        let data = random::triples(&format!("{people} :n0 :list ({list}) ."));
        let outcome = trial.run(store, &data).unwrap();
        assert!(!outcome.is_changed && !outcome.is_unscreened && outcome.is_screened);
    }
}

fn random_documents(store: &mut dyn TestStore) {
    let (seeds, mut screened) = (random::seeds(200), 0);
    for seed in seeds.clone() {
        let rng = &mut Rng::with_seed(seed);
        let fragment = if seed % 8 == 0 { Fragment::Everything } else { Fragment::Core };
        let schema = random::schema(rng, fragment);
        let mut document = schema.document("shapes.ttl");
        if seed % 4 != 0 {
            narrow(rng, &mut document);
        }
        let trial = random_trial(rng, document);
        let mut data = random::graph(rng, fragment);
        // A second blank node, and more than one graph's worth of focus nodes.
        data.extend(random::graph(rng, fragment).into_iter().map(|it| relabelled(it, "m")));
        let text: String = data.iter().map(|it| format!("{it} .\n")).collect();
        let outcome = trial.run(store, &data);
        let outcome =
            outcome.unwrap_or_else(|fault| panic!("seed {seed}: {fault}\n{schema}\n{text}"));
        screened += u64::from(outcome.is_screened);
    }
    assert!(screened >= (seeds.end - seeds.start) / 10, "only {screened} were screened");
}

/// Targets one constraint alone, so that a query which misses a node has no other to make up for it.
fn narrow(rng: &mut Rng, document: &mut Document) {
    let constraints = document.shapes.iter().flat_map(|shape| {
        shape.constraints.iter().map(|it| Shape { constraints: vec![it.clone()], ..shape.clone() })
    });
    let Some(shape) = rng.choice(constraints.collect::<Vec<_>>()) else { return };
    let mut selectors = [
        Selector::Class(random::iri("A")),
        Selector::SubjectsOf(random::iri("p")),
        Selector::SubjectsOf(random::iri("q")),
        Selector::ObjectsOf(random::iri("p")),
    ];
    rng.shuffle(&mut selectors);
    document.shapes.iter_mut().for_each(|it| it.targets.clear());
    document
        .push(Shape { targets: selectors.into_iter().take(2).map(Into::into).collect(), ..shape });
}

fn random_trial(rng: &mut Rng, document: Document) -> Trial {
    let mut trial = Trial { document, ..Trial::default() };
    let (semantics, selection) = (&mut trial.semantics, &mut trial.selection);
    match rng.u8(..16) {
        0..3 => {
            (semantics.recursion, semantics.cautious) = (pick(rng, &EVERY_RECURSION), rng.bool())
        }
        3 => semantics.severity = Severity::Violation,
        4 => semantics.ontology = random::subclasses(rng),
        5 => semantics.subclasses_in_shapes = true,
        6 => {
            let triples = random::graph(rng, Fragment::Core).into_iter();
            trial.background = triples.map(|it| relabelled(it, "b1")).collect();
        }
        choice @ 7..10 => {
            let shapes = trial.document.ids().filter(|&it| !trial.document[it].deactivated);
            selection.shapes.extend(rng.choice(shapes.collect::<Vec<_>>()).filter(|_| choice > 7));
            selection
                .nodes
                .extend((choice < 9).then(|| random::iri(pick(rng, &["a", "x"])).into()));
        }
        _ => {}
    }
    trial
}

/// With another label for the one blank node of a random graph.
fn relabelled(mut triple: Triple, label: &str) -> Triple {
    let node = BlankNode::new_unchecked(label);
    if triple.subject.is_blank_node() {
        triple.subject = node.clone().into();
    }
    if triple.object.is_blank_node() {
        triple.object = node.into();
    }
    triple
}
