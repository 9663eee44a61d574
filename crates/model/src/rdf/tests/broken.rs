//! Input that is refused or warned of, and how.

use super::*;

const RDF: &str = "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='e:'>";

fn error(name: &str, text: impl AsRef<[u8]>) -> String {
    read(name, text).unwrap_err().to_string()
}

#[test]
fn what_is_not_rdf_is_called_by_its_name() {
    for (text, what) in [
        ("\n<!DOCTYPE html>\n<html><body>404</body></html>", "an HTML page"),
        ("<?xml version='1.0'?><!-- x --><HTML lang='en'>", "an HTML page"),
        ("version https://git-lfs.github.com/spec/v1\n", "a Git LFS pointer"),
        ("PK\u{3}\u{4}", "a ZIP archive"),
        ("\u{7f}ELF\0\0\0", "a binary file"),
    ] {
        assert_eq!(error("a.ttl", text), format!("a.ttl:1:1: this is {what}, not RDF"));
    }
}

#[test]
fn a_syntax_error_has_its_place_and_its_cause() {
    let error = |text: &str| error("a.ttl", format!("{PREFIXES}{text}"));
    assert_eq!(error(":a :p x:b ."), "a.ttl:2:7: The prefix x: has not been declared");
    assert_eq!(
        error(":a :p 'one ;\n :q 'two' ."),
        "a.ttl:2:7: this string is not closed on its line"
    );
    assert_eq!(error(":a :p <a:b ;\n :q <a:c> ."), "a.ttl:2:7: this IRI is not closed on its line");
    // A lenient parser reads each of these as one triple.
    assert_eq!(
        error(":a :p 'one ;\n :q two' ."),
        "a.ttl:2:7: this string is not closed on its line"
    );
    assert!(error(":a :p <a:b , <a:c> .").starts_with("a.ttl:2:7: an IRI cannot hold"));
    for cut in
        [":a :p [ :q 1", ":a :p 'on", ":a :p '''one\n", ":a :p ( 1", ":a :p :b ;\n", ":a :p <a:"]
    {
        assert!(error(cut).ends_with("it may be truncated"), "{}", error(cut));
    }
}

#[test]
fn an_open_quote_in_data_is_reported_where_it_opens() {
    let error = stream("a.nt", "<a:s> <a:p> \"one .\n<a:s> <a:p> \"two\" .").unwrap_err();
    assert_eq!(error.to_string(), "a.nt:1:13: this string is not closed on its line");
}

#[test]
fn a_string_that_a_later_quote_closes_is_refused_wherever_it_stands_in_data() {
    // The lines around it cross the end of a batch, inside a long string and outside.
    for padding in (65_470..65_540).chain([0]) {
        let before = format!("#{}\n<a:s> <a:p> '''it's\n\"one\n'two\n''' .\n", "x".repeat(padding));
        assert_eq!(stream("a.ttl", before.repeat(2)).unwrap().0.len(), 2);
        let error = stream("a.ttl", format!("{before}<a:s> <a:p> 'one ;\n <a:q> two' ."));
        let expected = "a.ttl:6:13: this string is not closed on its line";
        assert_eq!(error.unwrap_err().to_string(), expected);
    }
}

#[test]
fn an_empty_file_of_data_gets_a_warning() {
    let folder = folder(&[("a.nt", "<a:s> <a:p> <a:o> ."), ("b.nt", "# nothing")]);
    let intake = Intake { keeps: &|_| false, ..Intake::default() };
    let read = Graph::read(&[folder.path().to_str().unwrap()], &ReadOptions::default(), intake);
    let [warning] = &read.unwrap().1.warnings[..] else { panic!() };
    assert!(warning.to_string().ends_with("b.nt: this file has no triples"), "{warning}");
}

#[test]
fn xml_and_json_errors_have_their_line() {
    let at = |name, text: &str| error(name, text).split(": ").next().unwrap().to_owned();
    assert_eq!(at("a.rdf", &format!("{RDF}\n<e:A>\n  <x:p/>\n</e:A></r:RDF>")), "a.rdf:3:3");
    assert_eq!(at("a.rdf", &format!("{RDF}\n<e:A>\n</e:B></r:RDF>")), "a.rdf:3:1");
    assert_eq!(at("a.rdf", &format!("{RDF}\n<e:A xml:lang='e n' e:p='x'/></r:RDF>")), "a.rdf:2:1");
    assert_eq!(
        at("a.rdf", &format!("{RDF}<!--\n-->\n<e:A xml:lang='x1'\n e:p='x'/></r:RDF>")),
        "a.rdf:3:1"
    );
    assert_eq!(at("a.jsonld", "{\n  \"a:p\": 1,\n}"), "a.jsonld:3:1");
}

#[test]
fn an_invalid_iri_is_read_with_a_warning() {
    let text = "<a:s> <a:p>\n <a:b#c#d> .";
    let graph = read("a.ttl", text).unwrap();
    assert_eq!(lines(&graph), ["<a:s> <a:p> <a:b#c#d>"]);
    let why = "is not valid (it has more than one #); it is read as written";
    assert_eq!(warnings(&graph), [format!("a.ttl:2:2: this IRI {why}")]);
    let (_, summary) = stream("a.ttl", text.repeat(3)).unwrap();
    assert_eq!(summary.warnings.len(), 1);
    assert_eq!(summary.warnings[0].to_string(), format!("a.ttl: the IRI <a:b#c#d> {why}"));
    for iri in ["a:b|c", "a:{b}", "a:%zz", "a:b c"] {
        let (_, summary) = stream("a.nt", format!("<a:é> <a:%20> <{iri}> .")).unwrap();
        assert!(summary.warnings[0].message.contains(&bracketed(iri)), "{iri}");
    }
    assert!(stream("a.nt", "<a:s> <a:p> <a:b .\n<a:s> .").is_err());
}

#[test]
fn deep_turtle_is_read_and_deep_xml_and_json_are_refused() {
    const DEPTH: usize = 200_000;
    let nested =
        |open: &str, inner: &str, close: &str| open.repeat(DEPTH) + inner + &close.repeat(DEPTH);
    let graph = read("a.ttl", format!("{PREFIXES}:a :p {} .", nested("[ :p ", "1", "]"))).unwrap();
    assert_eq!(graph.statements().len(), DEPTH + 1);
    let xml = format!("{RDF}{}</r:RDF>", nested("<e:A><e:p>", "", "</e:p></e:A>"));
    for (name, text) in [("a.rdf", xml), ("a.jsonld", nested("{\"a:p\":", "1", "}"))] {
        assert!(error(name, &text).ends_with(" deep, at most"));
        assert!(matches!(stream(name, &text), Err(ReadError::Limit { .. })));
    }
}

#[test]
fn the_deepest_xml_and_json_that_are_allowed_are_read() {
    let json = "{\"a:p\":".repeat(250) + "1" + &"}".repeat(250);
    assert_eq!(read("a.jsonld", json).unwrap().statements().len(), 250);
    let xml =
        format!("{RDF}{}{}</r:RDF>", "<e:A><e:p>".repeat(9_999), "</e:p></e:A>".repeat(9_999));
    assert_eq!(read("a.rdf", xml).unwrap().statements().len(), 19_998);
}

#[test]
fn a_huge_term_in_a_stream_is_refused() {
    let error = stream("a.nt", format!("<a:s> <a:p> \"{}\" .", "x".repeat(16 << 20))).unwrap_err();
    assert_eq!(error.to_string(), "a.nt: a term in data may take 16 MiB, at most");
}

#[test]
fn entities_that_multiply_are_refused() {
    let entity = |n: usize| format!("<!ENTITY e{} \"{}\">", n + 1, format!("&e{n};").repeat(10));
    let entities: String = (0..30).map(entity).collect();
    let text = format!("<!DOCTYPE r [<!ENTITY e0 \"x\">{entities}]>{RDF}</r:RDF>");
    for text in [text.replace('"', "'"), text] {
        let expected = "a.rdf:1:1: entities may make a file 10 times as long, at most";
        assert_eq!(error("a.rdf", text), expected);
    }
}
