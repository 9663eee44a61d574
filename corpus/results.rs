//! What a result of `validate` says, and which results are asked for.

use std::io::Write;
use std::process::Stdio;

use flate2::Compression;
use flate2::write::GzEncoder;
use oxrdf::{Graph, NamedNode, Term, TermRef};
use serde_json::{Value, json};

use crate::sandbox::{Ended, Sandbox, command};

const VALIDATE: &str = "validate -s s.ttl d.ttl";
const NAMED: &str = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:name ; sh:minCount 1 ] .";
const NUMBERS: &str = "ex:S sh:targetSubjectsOf ex:p ; sh:path ex:p ; sh:datatype xsd:integer .";
const UNION: &str = "ex:S sh:targetClass ex:C ; sh:or ( ex:Human ex:Firm ) .
    ex:Human sh:property [ sh:path ex:born ; sh:minCount 1 ] .
    ex:Firm sh:property [ sh:path ex:vat ; sh:minCount 1 ] .";
const FORMATS: [&str; 9] =
    ["text", "json", "turtle", "short", "markdown", "github", "sarif", "junit", "html"];

/// The prefixes take the first line of each file.
fn sandbox(shapes: &str, data: &str) -> Sandbox {
    Sandbox::new().turtle("s.ttl", shapes).turtle("d.ttl", data)
}

fn in_format(sandbox: &Sandbox, format: &str) -> Ended {
    sandbox.run(&format!("{VALIDATE} --format {format}"))
}

/// One field of each result.
fn each(ended: &Ended, field: &str) -> Vec<Value> {
    ended.json()["results"].as_array().unwrap().iter().map(|it| it[field].clone()).collect()
}

fn places(ended: &Ended) -> Vec<String> {
    let place = |at: Value| match at["file"].as_str() {
        Some(file) => format!("{file}:{}:{}", at["line"], at["column"]),
        None => "nowhere".into(),
    };
    each(ended, "dataLocation").into_iter().map(place).collect()
}

fn focus_nodes(ended: &Ended) -> Vec<String> {
    let name = |node: Value| node.as_str().unwrap().replace("http://example.org/", "");
    each(ended, "focusNode").into_iter().map(name).collect()
}

#[test]
fn a_blank_focus_node_is_found_by_its_line() {
    let data = "ex:vase ex:part [ a ex:C ; ex:name 'a' ] .\nex:bowl ex:part [ a ex:C ] .";
    let sandbox = sandbox(NAMED, data);
    let ended = sandbox.run(VALIDATE);
    let line = "\n    at d.ttl:3:17: _:b2: ex:name has no value\n";
    assert!(ended.code == 1 && ended.stdout.contains(line), "{ended:?}");
    let place = json!({ "file": "d.ttl", "line": 3, "column": 17 });
    assert_eq!(each(&in_format(&sandbox, "json"), "dataLocation"), [place]);
}

#[test]
fn a_result_points_at_the_triple_to_blame() {
    let data = "ex:b ex:q 'x' .
ex:a ex:unread 1 ;
ex:p ex:b ;
ex:q 'é', 'x' ;
ex:list ( 1
'y' ) .
ex:c ex:r 'x' .";
    let list = "( ex:list [ sh:zeroOrMorePath rdf:rest ] rdf:first )";
    for (shape, place) in [
        ("sh:targetNode ex:a ; sh:path ex:q ; sh:in ( 'é' )", "d.ttl:5:11"),
        ("sh:targetNode ex:a ; sh:path ( ex:p ex:q ) ; sh:in ()", "d.ttl:2:11"),
        ("sh:targetNode ex:b ; sh:path [ sh:inversePath ex:p ] ; sh:in ()", "d.ttl:4:6"),
        (&format!("sh:targetNode ex:a ; sh:path {list} ; sh:in ( 1 )"), "d.ttl:7:1"),
        ("sh:targetNode ex:c ; sh:closed true", "d.ttl:8:11"),
        ("sh:targetNode ex:a ; sh:path ex:none ; sh:equals ex:p", "d.ttl:4:6"),
        ("sh:targetNode ex:a ; sh:path ex:q ; sh:maxCount 1", "d.ttl:3:1"),
        ("sh:targetObjectsOf ex:r ; sh:path ex:q ; sh:minCount 1", "d.ttl:8:11"),
        ("sh:targetNode ex:c ; sh:path ex:name ; sh:minCount 1", "d.ttl:8:1"),
        ("sh:targetNode ex:absent ; sh:class ex:C", "nowhere"),
    ] {
        let ended = in_format(&sandbox(&format!("ex:S {shape} ."), data), "json");
        assert_eq!(places(&ended), [place], "{shape}");
    }
}

#[test]
fn places_are_found_in_every_file_however_it_comes() {
    let mut zipped = GzEncoder::new(Vec::new(), Compression::fast());
    zipped.write_all(b"\r\n_:x <http://example.org/p> \"nt\" .\r\n").unwrap();
    let sandbox = sandbox(NUMBERS, "ex:a ex:p 1, 1, 1 .\n'skipped' ex:p 2 .\n_:x ex:p 'ttl' .")
        .file("more/a.nt.gz", zipped.finish().unwrap())
        .file("more/b.nq", "\n\n_:x <http://example.org/p> \"nq\" <urn:g> .")
        .turtle("more/c.trig", "ex:a ex:p 1 .\nGRAPH ex:g {\n[] ex:p 'trig' }");
    let arguments = format!("{VALIDATE} more - --format json");
    let mut child = command(sandbox.path(), &arguments).stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"\n[ <http://example.org/p> 'pipe' ] .").unwrap();
    assert_eq!(
        places(&child.wait_with_output().unwrap().into()),
        ["d.ttl:4:10", "more/a.nt.gz:2:28", "more/b.nq:3:28", "more/c.trig:4:9", "<stdin>:2:26"]
    );
}

#[test]
fn rdf_xml_and_json_ld_have_places_too() {
    let xml = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:ex="http://example.org/">
<ex:C><ex:unread>1</ex:unread><ex:name>a</ex:name></ex:C>
<ex:C>
<ex:p>x</ex:p></ex:C></rdf:RDF>"#;
    let json = r#"{ "@context": { "@vocab": "http://example.org/" }, "@graph": [
{ "@type": "C", "unread": 1, "name": "a", "p": 1 },
{ "@type": "C",
"p": "x" } ] }"#;
    let shapes = format!("{NAMED} {}", NUMBERS.replace("ex:S", "ex:T"));
    let sandbox = sandbox(&shapes, "").file("d.rdf", xml).file("d.jsonld", json);
    assert_eq!(
        places(&sandbox.run("validate -s s.ttl d.rdf d.jsonld --format json")),
        ["d.rdf:3:1", "d.jsonld:3:1", "d.rdf:4:1", "d.jsonld:4:6"]
    );
}

#[test]
fn places_in_a_large_file_are_the_same_from_either_parser() {
    let long = format!("ex:a ex:q '''{}'''@en ; ex:p 'late' .\n", "line\n".repeat(20_000));
    let record =
        |n| format!("[ ex:q ( {n} ) ;\nex:p {} ] .\n", if n == 9_000 { "'x'" } else { "1" });
    let body = (0..10_000).map(record).collect::<String>() + &long;
    for (name, ending) in [("d.ttl", ""), ("d.trig", "ex:g { ex:a ex:p 1 }")] {
        let sandbox = sandbox(NUMBERS, "").turtle(name, &format!("{body}{ending}"));
        let ended = sandbox.run(&format!("validate -s s.ttl {name} --format json"));
        let mut places = places(&ended);
        places.sort();
        assert_eq!(places, [format!("{name}:18003:6"), format!("{name}:40002:15")]);
    }
}

#[test]
fn a_result_says_what_was_found() {
    let noon = "'2020-01-01T12:00:00'^^xsd:dateTime";
    let zone = "\"2020-01-01T12:00:00\"^^xsd:dateTime has no time zone, and the order of the two \
                depends on it";
    for (constraint, values, ending) in [
        ("sh:datatype xsd:anyURI", "'http://example.org/'", "its datatype is xsd:string"),
        ("sh:datatype xsd:string", "'a'@en", "language tag, so its datatype is rdf:langString"),
        ("sh:datatype xsd:anyURI", "ex:b", "it is an IRI"),
        ("sh:datatype xsd:date", "'2021-02-29'^^xsd:date", "but its text is ill-formed"),
        ("sh:datatype xsd:dateTimeStamp", &format!("{noon}Stamp"), "it has no time zone"),
        ("sh:nodeKind sh:IRI", "[]", "it is a blank node"),
        ("sh:minInclusive '2020-01-01T00:00:00Z'^^xsd:dateTime", noon, zone),
        ("sh:minInclusive 1", "'2'", "xsd:string cannot be compared with xsd:integer"),
        ("sh:minInclusive 1", "'x'^^xsd:int", "\"x\"^^xsd:int is ill-formed"),
        ("sh:minInclusive 1", "0", "which is not at least 1"),
        ("sh:maxLength 1", "'été'", "it has 3 characters"),
        ("sh:languageIn ( 'en' )", "'a'", "it has no language tag"),
        ("sh:in ( 1 2 )", "'2'", "the list has 2, which is another term"),
        ("sh:class ex:C", "ex:b . ex:b a ex:D, ex:E", "its types are ex:D and ex:E"),
        ("sh:class ex:C", "ex:b", "it has no rdf:type"),
        (
            "sh:uniqueLang true",
            "'lift'@en, 'Lift'@de, 'hoist'@en",
            ": \"lift\"@en and \"hoist\"@en",
        ),
        ("sh:class ( ex:C ex:D )", "ex:b . ex:b a ex:E", "none of ( ex:C ex:D ): its type is ex:E"),
        ("sh:datatype ( xsd:int xsd:date )", "1", "xsd:date ): its datatype is xsd:integer"),
        ("sh:singleLine true", "'a\\nb'", "which has a line break"),
        ("sh:rootClass ex:C", "ex:b", "which does not reach ex:C by rdfs:subClassOf*"),
        ("sh:maxCount 1", "1, 2, 3, 4, 5, 6, 7", "it has 1, 2, 3, 4, 5 and 2 more"),
        ("sh:hasValue 1", "1.0", "lacks the value 1: it has 1.0"),
        ("sh:lessThan ex:q", "2 ; ex:q 1, 3", "one is 1"),
        ("sh:equals ex:q", "1 ; ex:q 1, 2", "has the value 2: ex:q"),
        ("sh:xone ( ex:Any [ sh:in () ] [] )", "1", "it conforms to ex:Any and member 3"),
        ("sh:qualifiedValueShape [ sh:in ( 1 3 ) ] ; sh:qualifiedMaxCount 1", "1, 2, 3", "1 and 3"),
    ] {
        let shapes = format!("ex:S sh:targetNode ex:a ; sh:path ex:p ; {constraint} .");
        let ended = sandbox(&shapes, &format!("ex:a ex:p {values} .")).run(VALIDATE);
        let is_said = ended.stdout.lines().any(|it| it.contains("ex:a: ") && it.ends_with(ending));
        assert!(ended.code == 1 && is_said, "{constraint}: {}", ended.stdout);
    }
}

#[test]
fn the_shapes_that_spell_out_the_draft_are_no_causes() {
    let shapes =
        "ex:S sh:targetNode ex:a ; sh:path ex:p ; sh:class ( ex:C ex:D ) ; sh:someValue ex:T .
        ex:T sh:nodeKind sh:IRI .";
    let ended = in_format(&sandbox(shapes, "ex:a ex:p 1 ."), "json");
    let cause = "because at 1: 1 is not of the kind sh:IRI: it is a literal";
    assert_eq!(each(&ended, "explanation"), [json!([]), json!([cause])]);
}

#[test]
fn a_message_does_not_hide_the_cause() {
    let shapes = format!("{NUMBERS} ex:S sh:message 'Wrong' .");
    let ended = in_format(&sandbox(&shapes, "ex:a ex:p 1.5 ."), "json");
    assert_eq!(each(&ended, "message"), ["Wrong"]);
    assert!(each(&ended, "description")[0].as_str().unwrap().ends_with("is xsd:decimal"));
}

#[test]
fn each_member_of_a_union_has_its_cause() {
    let lines = json!([
        "not ex:Human, because at ex:c: ex:born has no value",
        "not ex:Firm, because at ex:c: ex:vat has no value",
    ]);
    for shapes in [UNION, &UNION.replace("sh:or", "sh:xone")] {
        let ended = in_format(&sandbox(shapes, "ex:c a ex:C ."), "json");
        assert_eq!(each(&ended, "explanation")[0], lines);
    }
    let nested = "ex:T sh:targetNode ex:t ; sh:path ex:owner ; sh:or ( [ sh:closed true ] ex:S ) .";
    let sandbox = sandbox(&format!("{UNION} {nested}"), "ex:t ex:owner ex:c . ex:c ex:q 1 .");
    let lines = json!([
        "not member 1, because at ex:c: ex:q has the value 1, which is not allowed by sh:closed",
        "not ex:S, because at ex:c: ex:c conforms to none of ( ex:Human ex:Firm )",
        "  not ex:Human, because at ex:c: ex:born has no value",
        "  not ex:Firm, because at ex:c: ex:vat has no value",
    ]);
    assert_eq!(each(&in_format(&sandbox, "json"), "explanation"), [lines]);
}

/// The report's results, each as its path or its focus node, and its details in brackets.
fn outline(shapes: &str, data: &str) -> Vec<String> {
    fn sh(name: &str) -> NamedNode {
        NamedNode::new_unchecked(format!("http://www.w3.org/ns/shacl#{name}"))
    }
    fn spell(graph: &Graph, result: TermRef<'_>, field: &str) -> String {
        let TermRef::BlankNode(result) = result else { panic!("{result} is no result") };
        let get = |name| graph.object_for_subject_predicate(result, &sh(name)).map(Term::from);
        assert!(get("sourceConstraintComponent").is_some() && get("resultMessage").is_some());
        let details =
            graph.objects_for_subject_predicate(result, &sh("detail")).collect::<Vec<_>>();
        let mut details: Vec<_> = details.into_iter().map(|it| spell(graph, it, field)).collect();
        details.sort();
        let name = get(field).or_else(|| get("focusNode")).unwrap().to_string();
        format!(
            "{}[{}]",
            name.replace("<http://example.org/", "").replace('>', ""),
            details.concat()
        )
    }
    let turtle = in_format(&sandbox(shapes, data), "turtle").stdout;
    let graph: Graph = oxttl::TurtleParser::new().for_slice(&turtle).map(Result::unwrap).collect();
    let result = sh("result");
    graph.triples_for_predicate(&result).map(|it| spell(&graph, it.object, "resultPath")).collect()
}

#[test]
fn the_standards_report_has_details_that_end() {
    assert_eq!(outline(UNION, "ex:c a ex:C ."), ["c[born[]vat[]]"]);
    let chain = "ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:p ; sh:node ex:S ] .";
    assert_eq!(outline(chain, "ex:a ex:p ex:b . ex:b ex:p ex:a ."), ["p[p[p[]]]"]);
}

#[test]
fn the_formats_for_ci_point_into_the_data() {
    let sandbox = sandbox(UNION, "\nex:c a ex:C .");
    for (format, part) in [
        ("short", "d.ttl:3:1: violation: ex:S: ex:c: ex:c conforms to none"),
        ("github", "::error file=d.ttl,line=3,col=1,"),
        ("github", "%0Anot ex:Firm, because at ex:c: ex:vat has no value"),
        ("junit", "file=\"d.ttl\" line=\"3\">\n      <failure"),
        ("markdown", "(`d.ttl:3:1`)"),
        ("html", "d.ttl:3"),
    ] {
        let ended = in_format(&sandbox, format);
        assert!(ended.code == 1 && ended.stdout.contains(part), "{}", ended.stdout);
    }
    let result = &in_format(&sandbox, "sarif").json()["runs"][0]["results"][0];
    let file = |at: &Value| at[0]["physicalLocation"]["artifactLocation"]["uri"].clone();
    assert_eq!([file(&result["locations"]), file(&result["relatedLocations"])], ["d.ttl", "s.ttl"]);
}

#[test]
fn a_test_report_fails_only_with_the_run_and_never_passes_an_unknown() {
    let warns = sandbox(&format!("{NUMBERS} ex:S sh:severity sh:Warning ."), "ex:a ex:p 'x' .");
    let unknown = sandbox("ex:S sh:targetNode ex:a ; sh:minLength 'n' .", "");
    for (ended, code, counts) in [
        (in_format(&warns, "junit"), 1, r#"failures="1" errors="0""#),
        (in_format(&warns, "junit --severity violation"), 0, r#"failures="0" errors="0""#),
        (in_format(&unknown, "junit"), 3, r#"failures="0" errors="1""#),
    ] {
        assert!(ended.code == code && ended.stdout.contains(counts), "{ended:?}");
    }
}

#[test]
fn a_page_says_that_it_shows_only_some_results() {
    let data: String = (0..30).map(|n| format!("ex:c{n} a ex:C .\n")).collect();
    let page = in_format(&sandbox(NAMED, &data), "markdown").stdout;
    assert_eq!(page.matches("(`d.ttl:").count(), 20);
    assert!(page.contains("30 results") && page.contains("shows its first 20"), "{page}");
}

#[test]
fn users_text_gives_no_orders_in_any_format() {
    let message = r"::error file=README.md::made up\n::error::b\r\u0085\u202E ##[error]c \u001B[2J";
    let shapes = format!(
        "ex:S sh:targetSubjectsOf ex:p ; sh:path ex:p ; sh:in ( '\u{2066}' ) ; sh:message '{message}' ."
    );
    let data = "_:a\u{61c} ex:p '\\n::error::\\u2028\\u009B', <urn:\u{200f}> .";
    let sandbox = sandbox(&shapes, data);
    for format in FORMATS {
        let Ended { code, stdout, .. } = in_format(&sandbox, format);
        let obeyed = |c: char| {
            c.is_control() && c != '\n' || "\u{61c}\u{200f}\u{2028}\u{202e}\u{2066}".contains(c)
        };
        assert!(code == 1 && stdout.contains("made"), "{stdout}");
        assert!(!stdout.contains(obeyed) && !stdout.contains("##["), "{format}: {stdout}");
        let mut commands = stdout.lines().filter(|line| line.trim_start().starts_with("::"));
        assert!(commands.all(|it| format == "github" && it.starts_with("::error file=d.ttl,")));
    }
    let exact = "::error file=README.md::made up\n::error::b\r\u{85}\u{202e} ##[error]c \u{1b}[2J";
    assert_eq!(each(&in_format(&sandbox, "json"), "message")[0], exact);
    let turtle = in_format(&sandbox, "turtle").stdout;
    let triples = oxttl::TurtleParser::new().lenient().for_slice(&turtle).map(Result::unwrap);
    let objects: Vec<_> = triples.map(|triple| triple.object).collect();
    assert!(objects.contains(&oxrdf::Literal::from(exact).into()));
}

#[test]
fn a_shape_and_a_node_can_be_chosen() {
    let shapes = "ex:S sh:property [ sh:path ex:p ; sh:minCount 1 ] .
        ex:T sh:targetClass ex:C ; sh:class ex:D . ex:U sh:targetNode ex:u ; sh:in ( -1 'a'@en ) .
        ex:W sh:targetWhere [ sh:path ex:p ; sh:minCount 1 ] ; sh:class ex:C .";
    let sandbox =
        sandbox(shapes, "PREFIX my: <http://example.org/> ex:c a ex:C . ex:d a ex:C ; ex:p 1 .");
    for (flags, failing, selected) in [
        ("", &["c", "d", "u"][..], 3),
        ("--shape ex:S --focus ex:c", &["c"], 1),
        ("--shape ex:S --focus my:d", &[], 1),
        ("--shape ex:S --focus <http://example.org/c> --focus http://example.org/d", &["c"], 2),
        ("--shape ex:U --focus -1 --focus \"a\"@en --focus \"-1\"^^xsd:integer", &[], 2),
        ("--shape ex:T", &["c", "d"], 2),
        ("--focus ex:d", &["d"], 1),
        ("--shape ex:W", &[], 1),
    ] {
        let ended = in_format(&sandbox, &format!("json {flags}"));
        assert_eq!(focus_nodes(&ended), failing, "{flags}");
        assert_eq!(ended.json()["focusNodes"], selected, "{flags}");
        assert_eq!((ended.code, &*ended.stderr), (i32::from(!failing.is_empty()), ""), "{flags}");
    }
    for (flags, code, complaint) in [
        ("--shape ex:S", 2, "has no target"),
        ("--shape ex:Nope --focus ex:c", 2, "has no shape ex:Nope"),
        ("--focus typo:c", 2, "known prefix"),
        ("--focus ex:typo", 0, "no target selects ex:typo"),
        ("--shape ex:S --focus ex:typo", 1, "no triple that the shapes read has ex:typo"),
    ] {
        let ended = sandbox.run(&format!("{VALIDATE} {flags}"));
        assert!(ended.code == code && ended.stderr.contains(complaint), "{ended:?}");
    }
}

#[test]
fn what_was_left_out_counts_only_where_the_choice_reaches_it() {
    let shapes =
        "ex:S sh:targetNode ex:a ; sh:minLength 'n' . ex:T sh:targetNode ex:b ; sh:minLength 1 .";
    let sandbox = sandbox(shapes, "");
    for (flags, code) in [("--shape ex:T", 0), ("--focus ex:a", 3), ("--shape ex:S --focus 1", 3)] {
        assert_eq!(sandbox.run(&format!("{VALIDATE} {flags}")).code, code, "{flags}");
    }
}

#[test]
fn a_code_list_in_the_background_is_seen_and_not_validated() {
    let shapes = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:class ex:Topic ] .
        ex:T sh:targetClass ex:Topic ; sh:property [ sh:path ex:label ; sh:minCount 1 ] .";
    let sandbox =
        sandbox(shapes, "ex:c a ex:C ; ex:p ex:rail .").turtle("codes.ttl", "ex:rail a ex:Topic .");
    let ended = sandbox.run(&format!("{VALIDATE} --background codes.ttl"));
    assert!(ended.code == 0 && ended.stdout.ends_with("with 1 focus node\n"), "{ended:?}");
    assert_eq!(focus_nodes(&in_format(&sandbox, "json")), ["c"]);
    assert_eq!(focus_nodes(&in_format(&sandbox, "json codes.ttl")), ["rail"]);
}

#[test]
fn no_kind_of_target_takes_focus_nodes_from_the_background() {
    let query = |pattern: &str| {
        let pattern = pattern.replace('<', "<http://example.org/");
        format!("sh:target [ a sh:SPARQLTarget ; sh:select 'SELECT ?this {{ {pattern} }}' ]")
    };
    let data = "ex:a a ex:Sub ; ex:p ex:x . ex:both a ex:C .";
    let behind =
        "ex:Sub rdfs:subClassOf ex:C . ex:both a ex:C . ex:x a ex:C ; ex:p ex:y ; ex:q 1 .";
    for (target, selected) in [
        ("sh:targetClass ex:C", &["a", "both"][..]),
        ("sh:targetSubjectsOf ex:p", &["a"]),
        ("sh:targetObjectsOf ex:p", &["x"]),
        ("sh:targetNode ex:y", &["y"]),
        ("sh:targetWhere [ sh:class ex:C ]", &["a", "both"]),
        (&query("?this a <C>"), &["both"]),
        (&query("?this <p>/<q> 1"), &["a"]),
    ] {
        let sandbox = sandbox(&format!("ex:S {target} ; sh:in () ."), data).turtle("b.ttl", behind);
        assert_eq!(
            focus_nodes(&in_format(&sandbox, "json --background b.ttl")),
            selected,
            "{target}"
        );
    }
}
