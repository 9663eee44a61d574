//! One graph, in every format and encoding.

use std::io::Write;

use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdf::{NamedNodeRef, TripleRef};
use oxrdfio::RdfSerializer;

use super::*;

const SHAPES: &str = r#"@prefix : <http://example.org/> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
:S a sh:NodeShape ; sh:targetClass :Café ;
    sh:message """Zwölf € in
two lines"""@de-AT ;
    sh:property [ sh:path ( :p [ sh:inversePath :q ] ) ; sh:maxCount 1 ; sh:in ( "<é>" 1.50 true ) ] .
"#;

const NAMES: [(&str, Format); 12] = [
    ("a.ttl", Format::Turtle),
    ("a.SHACL", Format::Turtle),
    ("a.owl", Format::Turtle),
    ("a.nt", Format::NTriples),
    ("a.TriG", Format::TriG),
    ("a.nq", Format::NQuads),
    ("a.rdf", Format::RdfXml),
    ("a.OWL", Format::RdfXml),
    ("a.ttl", Format::RdfXml),
    ("a.jsonld", Format::JsonLd),
    ("a.json-ld", Format::JsonLd),
    ("a.json", Format::JsonLd),
];

fn canonical<'a>(triples: impl Iterator<Item = TripleRef<'a>>) -> oxrdf::Graph {
    let mut graph: oxrdf::Graph = triples.collect();
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph
}

fn written(format: Format) -> String {
    if format == Format::Turtle {
        return SHAPES.into();
    }
    let mut writer = RdfSerializer::from_format(format.into()).for_writer(Vec::new());
    let name = NamedNodeRef::new_unchecked("http://example.org/graph");
    for triple in read("a.ttl", SHAPES).unwrap().triples() {
        match format {
            Format::TriG | Format::NQuads => writer.serialize_quad(triple.in_graph(name)).unwrap(),
            _ => writer.serialize_triple(triple).unwrap(),
        }
    }
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped.write_all(text.as_bytes()).unwrap();
    vec![
        ("UTF-8", text.into()),
        ("BOM", marked.clone().into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16LE without a mark", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(text).0.into()),
        ("gzip", zipped.finish().unwrap()),
    ]
}

#[test]
fn every_format_and_encoding_gives_the_same_graph_by_name_or_by_content() {
    let clean = canonical(read("a.ttl", SHAPES).unwrap().triples());
    for (name, format) in NAMES {
        for (encoding, bytes) in encodings(&written(format)) {
            for name in [name, "<stdin>"] {
                let case = format!("{format:?} in {encoding} as {name}");
                let graph = read(name, &bytes).unwrap_or_else(|error| panic!("{case}: {error}"));
                assert_eq!(canonical(graph.triples()), clean, "{case}");
                let (triples, summary) = stream(name, &bytes).unwrap();
                assert_eq!(canonical(triples.iter().map(TripleRef::from)), clean, "{case}");
                for warnings in [graph.warnings, summary.warnings] {
                    assert_eq!(warnings.len(), usize::from(encoding == "Windows-1252"), "{case}");
                }
            }
        }
    }
}

#[test]
fn a_file_cut_anywhere_is_refused_or_is_whole_statements() {
    for (name, format) in
        [("a.ttl", Format::Turtle), ("a.rdf", Format::RdfXml), ("a.jsonld", Format::JsonLd)]
    {
        let text = written(format);
        for (end, _) in text.trim_end().char_indices().skip(1) {
            let cut = &text[..end];
            match read(name, cut) {
                Ok(graph) => {
                    assert!(graph.statements().is_empty() && cut.trim_end().ends_with('.'), "{cut}")
                }
                Err(ReadError::Syntax { location, .. }) => assert!(location.line > 0, "{cut}"),
                Err(error) => panic!("{error}"),
            }
        }
    }
}

#[test]
fn characters_and_line_breaks_survive_the_end_of_a_chunk() {
    for padding in 65_500..65_540 {
        let text = format!("#{}\r\n<a:s> <a:p> '''é€\r\n𝄞''' .", "x".repeat(padding));
        let graph = read("a.ttl", text).unwrap();
        assert_eq!(lines(&graph), ["<a:s> <a:p> \"é€\\n𝄞\""]);
        assert_eq!(graph.location(&graph.statements()[0]).line, 2);
    }
}

#[test]
fn a_legacy_byte_among_utf8_is_read_and_its_line_is_named() {
    let bytes = ["<a:s> <a:p> 'é' ,\n'".as_bytes(), b"\x93\xe9\x94' ."].concat();
    let graph = read("a.ttl", bytes).unwrap();
    assert_eq!(lines(&graph), ["<a:s> <a:p> \"é\"", "<a:s> <a:p> \"“é”\""]);
    assert!(warnings(&graph)[0].starts_with("a.ttl:2:1: this file is not UTF-8"));
}

#[test]
fn xml_is_read_in_its_declared_encoding_with_its_entities() {
    let text = b"<?xml version='1.0' encoding='ISO-8859-2'?>
        <!DOCTYPE r:RDF [ <!ENTITY ex \"http://example.org/\"> ]>
        <r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:ex='&ex;' xml:lang='PL'>
        <r:Description r:about='&ex;s'><ex:p>\xb3</ex:p><ex:p xml:lang=''>x</ex:p></r:Description>
        </r:RDF>";
    let graph = read("a.rdf", text).unwrap();
    assert_eq!(lines(&graph), [":s :p \"ł\"@pl", ":s :p \"x\""]);
    assert!(graph.warnings.is_empty());
}

#[test]
fn xml_means_the_same_in_any_of_its_spellings() {
    let text = "<!DOCTYPE r:RDF [ <!ENTITY ex 'http://example.org/'> <!ENTITY q '\"'> ]>
        <r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:ex='&ex;'>
        <r:Description r:about='&ex;s' ex:p='a\nb&#10;'>
        <ex:p> <![CDATA[<&ex;]]]]><![CDATA[>]]> </ex:p><ex:p>a<!-- b -->&q;<?c?> </ex:p>
        </r:Description></r:RDF>";
    let expected = [r#":s :p "a b\n""#, r#":s :p " <&ex;]]> ""#, r#":s :p "a\" ""#];
    assert_eq!(lines(&read("a.rdf", text).unwrap()), expected);
}

#[test]
fn no_relative_iri_is_left_in_any_format() {
    let json = r#"{ "@context": { "@base": null }, "@id": "s", "file:///p": { "@value": "", "@type": "t" } }"#;
    for (name, text) in [("a.nt", r#"<s> <p> ""^^<t> ."#), ("a.jsonld", json)] {
        let graph = read(name, text).unwrap();
        assert_eq!(lines(&graph), [r#"<file:///s> <file:///p> ""^^<file:///t>"#]);
        assert!(graph.triples().eq(stream(name, text).unwrap().0.iter().map(TripleRef::from)));
    }
}

#[test]
fn json_ld_says_which_keys_it_drops() {
    let text = r#"{ "@context": { "ex": "http://example.org/" }, "@id": "ex:s",
        "minCount": 1, "ex:p": { "@value": "x", "@language": "en-GB" } }"#;
    let graph = read("a.jsonld", text).unwrap();
    assert_eq!(lines(&graph), [":s :p \"x\"@en-gb"]);
    let warning =
        "a.jsonld:2:9: the context does not define the key \"minCount\", so it gives no triple";
    assert_eq!(warnings(&graph), [warning]);
    assert_eq!(graph.prefixes.iri("http://example.org/s"), "ex:s");
}

#[test]
fn written_turtle_reads_back_as_the_same_triples() {
    let text = format!(
        "{PREFIXES}:a a :B ; :p 1 , 01.0 , '1'^^:T , 'a\"\\n'@en , :x\\/y , <a:b c> , :é ."
    );
    let (triples, summary) = stream("a.ttl", text).unwrap();
    assert_eq!(stream("b.ttl", write_turtle(&triples, &summary.prefixes)).unwrap().0, triples);
}

#[test]
fn an_xml_literal_is_exclusive_canonical_xml() {
    for (content, canonical) in [
        ("", ""),
        (" ", " "),
        (
            "<br/>'\"&gt;&name;<![CDATA[<]]><!--c--><?p  d?>",
            "<br></br>'\"&gt;A&amp;B&lt;<!--c--><?p d?>",
        ),
        (
            "<e:a><e:b/></e:a><e:c/>",
            "<e:a xmlns:e=\"e:\"><e:b></e:b></e:a><e:c xmlns:e=\"e:\"></e:c>",
        ),
        ("<a xmlns:u='u:' xmlns='d:'><b xmlns=''/></a>", "<a xmlns=\"d:\"><b xmlns=\"\"></b></a>"),
        (
            "<a xml:lang='en' e:a='1' z='\"\n&#10;' b='>'/>",
            "<a xmlns:e=\"e:\" b=\">\" z=\"&quot; &#xA;\" e:a=\"1\" xml:lang=\"en\"></a>",
        ),
    ] {
        let text = format!(
            "<!DOCTYPE r [<!ENTITY name 'A&amp;B'>]>\
             <r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='e:' xml:lang='de'>\
             <r:Description><e:p r:parseType='Literal'>{content}</e:p></r:Description></r:RDF>"
        );
        let literal = oxrdf::Literal::new_typed_literal(canonical, oxrdf::vocab::rdf::XML_LITERAL);
        assert_eq!(stream("a.rdf", text).unwrap().0[0].object, literal.into());
    }
}
