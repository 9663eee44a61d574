//! The position scanner, held against the parser.

use oxrdf::vocab::rdf;
use oxrdf::{Term, Triple};

use super::*;
use crate::rdf::parse::Parser;
use crate::rdf::positions::places;
use crate::rdf::tokens::Tokens;

/// What each statement underlines, in order.
fn underlined(name: &str, text: &str) -> Vec<String> {
    let graph = read(name, format!("{PREFIXES}{text}")).unwrap();
    let underline = |at: &Statement| {
        let location = graph.location(at);
        let line = graph.line(&location).unwrap().chars();
        line.skip(location.column as usize - 1).take(location.width as usize).collect()
    };
    graph.statements().iter().map(underline).collect()
}

#[test]
fn a_statement_is_underlined_from_its_predicate() {
    let text = ":é :p 'é'@en ; :q [\n\t:r 1.5 ,\n 2 ] ; :s ( :a ) .";
    let expected = [":p 'é'@en", ":q [", ":r 1.5", "2", ":s ( :a )", ":a", ")"];
    assert_eq!(underlined("a.ttl", text), expected);
    assert_eq!(underlined("a.trig", "GRAPH :g { :a :p 1 } :h { :a :p 2. }"), [":p 1", ":p 2"]);
}

/// For each statement: its predicate, the line of its subject, its own line and what it underlines.
fn placed(name: &str, text: &str) -> Vec<String> {
    let graph = read(name, text).unwrap();
    let describe = |at: &Statement| {
        let (location, subject) = (graph.location(at), graph.subject_location(at).line);
        let line = graph.line(&location).unwrap().chars();
        let part: String =
            line.skip(location.column as usize - 1).take(location.width as usize).collect();
        let predicate = local_name(graph.iri(at.predicate).unwrap().as_str());
        format!("{predicate} {subject} {} {part}", location.line)
    };
    graph.statements().iter().map(describe).collect()
}

#[test]
fn rdf_xml_is_underlined_at_its_elements_and_attributes() {
    let text = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="urn:e#">
        <e:C rdf:about="urn:é" e:a="é"
             e:b = 'x'>
          <!-- é --><e:text>one</e:text><e:link rdf:resource="urn:o"/>
          <e:nested>
            <rdf:Description>
              <e:xml rdf:parseType="Literal"><b>
              </b></e:xml>
            </rdf:Description>
          </e:nested>
          <e:list rdf:parseType="Collection">
            <rdf:Description rdf:about="urn:1"/>
            <rdf:Description rdf:about="urn:2"/>
          </e:list>
          <e:blank rdf:parseType="Resource">
            <rdf:type rdf:resource="urn:D"/>
          </e:blank>
        </e:C></rdf:RDF>"#;
    let mut found = placed("a.rdf", text);
    found.sort();
    let expected = [
        r#"a 2 2 e:a="é""#,
        "b 2 3 e:b = 'x'",
        r#"blank 2 15 <e:blank rdf:parseType="Resource">"#,
        r#"first 12 12 <rdf:Description rdf:about="urn:1"/>"#,
        r#"first 13 13 <rdf:Description rdf:about="urn:2"/>"#,
        r#"link 2 4 <e:link rdf:resource="urn:o"/>"#,
        r#"list 2 11 <e:list rdf:parseType="Collection">"#,
        "nested 2 5 <e:nested>",
        r#"rest 12 12 <rdf:Description rdf:about="urn:1"/>"#,
        r#"rest 13 13 <rdf:Description rdf:about="urn:2"/>"#,
        "text 2 4 <e:text>one</e:text>",
        r#"type 15 16 <rdf:type rdf:resource="urn:D"/>"#,
        r#"type 2 2 <e:C rdf:about="urn:é" e:a="é""#,
        r#"xml 6 7 <e:xml rdf:parseType="Literal"><b>"#,
    ];
    assert_eq!(found, expected);
}

#[test]
fn json_ld_is_underlined_at_its_keys_and_values() {
    let text = r#"{ "é\"": "a\\", "@type": "C",
        "alias": { "@id": "urn:o" }, "none": null,
        "nested": [
          {
            "count": 1, "text": { "@value": "a", "@language": "en" } },
          { "count": 1 } ],
        "list": { "@list": [
          true,
          { "count": 2 } ] },
        "@id": "urn:s",
        "@context": { "@vocab": "urn:e#", "alias": "urn:e#link", "é\"": "urn:e#odd" } }"#;
    let expected = [
        r#"type 10 1 "@type": "C""#,
        r#"odd 10 1 "é\"": "a\\""#,
        r#"link 10 2 "alias": { "@id": "urn:o""#,
        "nested 10 4 {",
        r#"count 4 5 "count": 1"#,
        r#"text 4 5 "text": { "@value": "a""#,
        "nested 10 6 {",
        r#"count 6 6 "count": 1"#,
        r#"list 10 7 "list""#,
        "first 8 8 true",
        "rest 8 9 {",
        "first 9 9 {",
        r#"count 9 9 "count": 2"#,
        "rest 9 9 {",
    ];
    assert_eq!(placed("a.jsonld", text), expected);
}

#[test]
fn a_class_with_a_context_of_its_own_keeps_json_ld_its_lines() {
    let text = r#"{ "@context": { "C": { "@id": "urn:e#C", "@context": { "p": "urn:e#p" } } },
        "@id": "urn:s", "@type": "C",
        "p": 1 }"#;
    assert_eq!(placed("a.jsonld", text), [r#"type 2 2 "urn:s""#, r#"p 2 3 "p": 1"#]);
}

const TERMS: [&str; 34] = [
    ":a",
    ":",
    ":a.b",
    ":a\\.",
    ":a\\,b",
    ":1",
    ":a:b",
    ":a%20",
    ":é",
    "base:x",
    "prefix:",
    "<>",
    "<a:#>",
    "_:b",
    "_:1.x",
    "[]",
    "()",
    "1",
    "-1.5",
    ".5",
    "1e3",
    "1.e-3",
    "+.1E1",
    "true",
    "''",
    "'#'",
    "\"\\\"\"",
    "'''a\n'b'''",
    "\"\"\"\"\"\"",
    "'a'@en-GB",
    "'a'^^:t",
    "'a' ^^ <t>",
    "'a'@prefix",
    "a",
];
const GAPS: [&str; 7] = [" ", " ", " ", "", "\n", "\t", " # ' [ \n"];
const STRAYS: [&str; 20] = [
    ".",
    ";",
    ",",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    "GRAPH",
    "BASE <a:>",
    "@base <a:> .",
    "PREFIX x:<a:>",
    "\\",
    "-",
    "e",
    "'",
    "@",
    "false",
    "\u{a0}",
];

fn object(random: &mut fastrand::Rng, depth: u32, tokens: &mut Vec<&str>) {
    match random.u8(..if depth == 0 { 1 } else { 5 }) {
        3 => {
            tokens.push("[");
            properties(random, depth - 1, tokens);
            tokens.push("]");
        }
        4 => {
            tokens.push("(");
            (0..random.u8(..3)).for_each(|_| object(random, depth - 1, tokens));
            tokens.push(")");
        }
        _ => tokens.extend(random.choice(TERMS)),
    }
}

fn properties(random: &mut fastrand::Rng, depth: u32, tokens: &mut Vec<&str>) {
    for _ in 0..random.u8(1..3) {
        tokens.extend(random.choice([":p", "a", "<p>"]));
        object(random, depth, tokens);
        if random.u8(..4) == 0 {
            tokens.push(",");
            object(random, depth, tokens);
        }
        tokens.push(";");
    }
    tokens.truncate(tokens.len() - usize::from(random.bool()));
}

/// TriG that is mostly valid, and often only just.
fn random_text(random: &mut fastrand::Rng) -> String {
    let mut tokens = Vec::new();
    for _ in 0..random.u8(1..3) {
        let graph = random.choice(["", "", "", "{", ":g {", "graph [] {", "[] {"]).unwrap();
        tokens.push(graph);
        object(random, 1, &mut tokens);
        properties(random, 2, &mut tokens);
        tokens.push(if graph.is_empty() { "." } else { "}" });
    }
    for _ in 0..random.u8(..2) {
        let at = random.usize(..tokens.len());
        tokens.splice(at..at + random.usize(..2), random.choice(STRAYS));
    }
    tokens.into_iter().flat_map(|token| [token, random.choice(GAPS).unwrap()]).collect()
}

fn parsed(text: &str) -> Option<Vec<Triple>> {
    let (source, options) = (source("a.trig", ""), ReadOptions::default());
    let mut triples = Vec::new();
    let parser = Parser { source: &source, format: Format::TriG, options: &options };
    parser.text(text, |triple| triples.push(triple)).ok().map(|_| triples)
}

/// Whether the parser accepts the text. If it does, each object must be found where it stands.
fn check(body: &str) -> bool {
    const HEAD: &str = "@prefix : <a:> . prefix base: <b:> PREFIX prefix: <c:> @base <a:> .\n";
    let text = format!("{HEAD}{body}");
    let mut tokens = Tokens::new(text.as_bytes(), 1);
    let places = places(&mut tokens);
    let (Some(triples), None) = (parsed(&text), tokens.pitfall) else { return false };
    assert_eq!(places.len(), triples.len(), "{text}");
    let lines: Vec<_> = text.lines().collect();
    for (place, Triple { predicate, object, .. }) in places.iter().zip(triples) {
        let line = lines[place.object.line as usize - 1].chars();
        let rest = line.skip(place.object.column as usize - 1);
        let token: String = rest.take(place.object.width as usize).collect();
        let fits = match (token.as_str(), parsed(&format!("{HEAD}:s :p {token} ."))) {
            // A list's cell stands where its member does.
            _ if predicate == rdf::REST => place.subject == place.object,
            ("[", _) => object.is_blank_node(),
            ("(", _) => object.is_blank_node() || object == rdf::NIL.into(),
            // A span ends with its line, and a literal may go on.
            (token, _) if token.starts_with(['\'', '"']) => matches!(&object,
                Term::Literal(literal) if token.contains(literal.value().lines().next().unwrap_or("").trim_matches('"'))),
            (_, alone) => alone.is_some_and(|alone| alone[0].object == object),
        };
        assert!(fits, "{object} is not at {:?} in {text}", place.object);
    }
    true
}

#[test]
fn texts_that_once_misled_the_scanner() {
    for body in [
        ":s :p ( 'x'@en1 ) .",
        ":s :p ( :a :b ) .",
        ":s :p [ :q 'x' ] .",
        ":s :p ( 'x' ( 'y' ) 'z'@en 1 ) .",
    ] {
        assert!(check(body), "{body}");
    }
    assert!(!check(":s :p :a\\..") && check(":s :p :a\\..\n") && check(":s :p :a\\. ."));
}

#[test]
fn random_texts_have_a_place_for_each_triple() {
    let rounds = std::env::var("SHAPEPROOF_FUZZ_ROUNDS").map_or(3_000, |n| n.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(1);
    let accepted = (0..rounds).filter(|_| check(&random_text(&mut random))).count();
    assert!(accepted > rounds / 20, "only {accepted} texts were valid");
}
