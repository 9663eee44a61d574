//! What the user sees, and how the flags of `validate` meet `--endpoint`.

use oxrdf::{Literal, NamedNode, Triple};
use serde_json::Value;

use crate::mock::Mock;
use crate::random::{self, PREFIXES, iri};
use crate::sandbox::{Ended, Sandbox};
use crate::servers::TestStore;

const SHAPES: &str = r#"
:Person sh:targetClass :Human ;
    sh:property [ sh:path :home ; sh:minCount 1 ; sh:node :Home ] .
:Home sh:property [ sh:path :code ; sh:pattern "^[0-9]+$" ] ."#;

/// Of the first 120 homes, every tenth has a bad code. `home` starts the names of their nodes.
pub fn people(count: usize, home: &str) -> Vec<Triple> {
    let person = |n: usize| {
        let flaw = if n.is_multiple_of(10) && n < 120 { "x" } else { "" };
        format!(":p{n:04} a :Human ; :home {home}{n} . {home}{n} :code '{n}{flaw}' .")
    };
    random::triples(&(0..count).map(person).collect::<String>())
}

pub fn sandbox() -> Sandbox {
    Sandbox::new().file("people.ttl", format!("{PREFIXES}{SHAPES}"))
}

pub fn validate(mock: &Mock, flags: &str) -> Ended {
    sandbox().run(&format!("validate -s people.ttl --endpoint {} {flags}", mock.url()))
}

/// The run on an endpoint, whose JSON must be that of a file, but for the places in the data.
fn as_for_a_file(sandbox: Sandbox, data: &[Triple], flags: &str) -> Ended {
    let mock = Mock::faithful(data);
    let sandbox =
        sandbox.file("data.nt", data.iter().map(|it| format!("{it} .\n")).collect::<String>());
    let [of_file, of_endpoint] = ["data.nt".into(), format!("--endpoint {}", mock.url())]
        .map(|data| sandbox.run(&format!("validate --format json {flags} {data}")));
    let essence = |ended: &Ended| {
        let mut report = ended.json();
        for list in ["results", "assignment"] {
            let Value::Array(entries) = &mut report[list] else { continue };
            entries.iter_mut().for_each(|entry| entry["dataLocation"] = Value::Null);
            entries.sort_by_key(Value::to_string);
        }
        report["warnings"].take();
        (ended.code, report)
    };
    assert_eq!(essence(&of_endpoint), essence(&of_file), "{flags}");
    of_endpoint
}

#[test]
fn results_are_explained_as_for_a_file() {
    let ended = validate(&Mock::faithful(&people(2, ":home")), "");
    insta::assert_snapshot!(ended.stdout, @r#"
    violation: :Person: sh:node :Home on :home
     --> people.ttl:8:51
      |
    8 |     sh:property [ sh:path :home ; sh:minCount 1 ; sh:node :Home ] .
      |                                                   ^^^^^^^^^^^^^ 1 result
        at :p0000: :home has the value :home0, which does not conform to :Home
          because at :home0: :code has the value "0x", which does not match "^[0-9]+$"

    does not conform: 1 result under people.ttl, with 2 focus nodes
    "#);
    assert_eq!((ended.code, &*ended.stderr), (1, ""));
}

#[test]
fn the_other_flags_mean_what_they_do_for_a_file() {
    let data = [people(120, ":home"), random::triples(":kid a :Child . :p0001 :home :villa .")];
    let cases = [
        ("", 12),
        ("--shape :Person", 12),
        ("--focus :p0010 --focus :p0011 --focus :nobody", 1),
        ("--shape :Home --focus :home20", 1),
        ("--ontology more.ttl", 13),
        ("--background more.ttl", 14),
        ("--assignment", 12),
    ];
    let more = ":Child rdfs:subClassOf :Human . :villa :code 'none' . :ghost a :Human .";
    for (flags, results) in cases {
        let sandbox = sandbox().file("more.ttl", format!("{PREFIXES}{more}"));
        let ended = as_for_a_file(sandbox, &data.concat(), &format!("-s people.ttl {flags}"));
        assert_eq!(ended.json()["results"].as_array().unwrap().len(), results, "{flags}");
    }
}

#[test]
fn a_query_of_the_shapes_is_run_here_on_the_whole_graph() {
    let shapes = "ex:S sh:targetClass ex:Human ; sh:sparql [ sh:select \
        'SELECT $this { $this ?p ?home . ?home ?q \"10x\" }' ] .";
    let ended = as_for_a_file(sandbox().turtle("s.ttl", shapes), &people(20, ":home"), "-s s.ttl");
    assert_eq!(ended.json()["results"][0]["focusNode"], "http://example.org/p0010");
    let warning = "s.ttl:2:32: a SPARQL query is run here, not by the store, so the whole graph";
    assert!(ended.stderr.contains(warning), "{ended:?}");
}

#[test]
fn rules_see_the_whole_graph() {
    let rule = "ex:R sh:targetSubjectsOf ex:pet ; sh:rule [ a sh:TripleRule ;
        sh:subject sh:this ; sh:predicate rdf:type ; sh:object ex:Human ] .";
    let (sandbox, data) = (sandbox().turtle("r.ttl", rule), random::triples(":ada :pet :rex ."));
    let ended = as_for_a_file(sandbox, &data, "-s people.ttl -s r.ttl --rules");
    assert_eq!(ended.json()["results"][0]["focusNode"], "http://example.org/ada");
}

#[test]
fn what_is_left_out_is_unknown_for_an_endpoint_too() {
    let shapes =
        "ex:S sh:targetClass ex:Human ; sh:property [ sh:path ex:home ; sh:minCount 'x' ] .";
    let ended = as_for_a_file(sandbox().turtle("s.ttl", shapes), &people(120, ":home"), "-s s.ttl");
    assert_eq!(ended.code, 3);
}

#[test]
fn what_is_transferred_does_not_grow_with_the_data_that_conforms() {
    for home in [":home", "_:home"] {
        let [few, many] = [200, 2000].map(|count| {
            let ended = validate(&Mock::faithful(&people(count, home)), "--stats");
            assert!(ended.stdout.contains("12 results"), "{ended:?}");
            let line = ended.stderr.lines().find_map(|it| it.strip_prefix("bytes received"));
            line.unwrap().trim().parse::<usize>().unwrap()
        });
        assert!((few..few + 10).contains(&many), "{few} and {many} bytes");
    }
}

#[test]
fn recursion_fetches_what_it_reaches_and_a_long_chain_in_few_requests() {
    let shapes = "ex:S sh:targetNode ex:n0 ; sh:property [ sh:path ex:next ; sh:node ex:S ] .";
    let run = |links: std::ops::Range<usize>| {
        let links = (0..3).chain(links).map(|n| format!(":n{n} :next :n{} .", n + 1));
        let mock = Mock::faithful(&random::triples(&links.collect::<String>()));
        let arguments = format!("validate -s s.ttl --endpoint {}", mock.url());
        assert_eq!(sandbox().turtle("s.ttl", shapes).run(&arguments).code, 0);
        mock.queries()
    };
    assert!(run(10..5000).iter().skip(1).all(|query| query.contains("VALUES")));
    assert!(run(3..5000).len() < 100);
}

#[test]
fn terms_that_would_break_a_query_are_never_in_one() {
    let odd = NamedNode::new_unchecked("urn:x> } INJECTED { <urn:y");
    let mut data = people(120, ":home");
    data.push(Triple::new(iri("p0001"), iri("home"), odd.clone()));
    data.push(Triple::new(odd, iri("code"), Literal::from("x")));
    let shapes = r#"ex:S sh:targetClass ex:Human ; sh:path ( ex:home ex:code ) ;
        sh:or ( [ sh:in ( "\") } INJECTED #" "\\u0022INJECTED" ) ] [ sh:pattern "^\\d|\"INJECTED" ]
            [ sh:languageIn ( "\"INJECTED" ) ] ) ."#;
    let mock = Mock::faithful(&data);
    let arguments = format!("validate -s s.ttl --endpoint {}", mock.url());
    let ended = sandbox().turtle("s.ttl", shapes).run(&arguments);
    assert!(ended.code == 1 && ended.stdout.contains("1 result under"), "{ended:?}");
    assert!(mock.queries().iter().all(|query| !query.contains("INJECTED")));
}

#[test]
fn a_graph_can_be_chosen_and_must_exist() {
    let mut mock = Mock::faithful(&[]);
    let graph = mock.load(&people(1, ":home")).unwrap();
    assert_eq!(validate(&mock, &format!("--graph {graph}")).code, 1);
    let ended = validate(&mock, "--graph urn:typo");
    assert!(ended.code == 2 && ended.stderr.contains("it has no triple in the graph <urn:typo>"));
    let ended = validate(&mock, "");
    assert!(ended.stderr.contains("the default graph of the endpoint is empty; --graph names"));
}

#[test]
fn only_the_command_line_names_an_endpoint_and_only_in_place_of_files() {
    let mock = Mock::faithful(&people(1, ":home"));
    let settings = format!("[validate]\nendpoint = \"{}\"", mock.url());
    let refusals = [
        (validate(&mock, "data.ttl"), "cannot be used with"),
        (validate(&mock, "--focus _:b1"), "--focus cannot name a blank node of an endpoint"),
        (sandbox().run("validate -s people.ttl data.ttl --graph urn:g"), "cannot be used with"),
        (
            sandbox().file("shapeproof.toml", settings).run("validate -s people.ttl data.ttl"),
            "`endpoint` cannot be set here",
        ),
    ];
    for (ended, why) in refusals {
        assert!(ended.code == 2 && ended.stderr.contains(why), "{ended:?}");
    }
    assert!(mock.queries().is_empty());
}

#[test]
fn every_format_names_the_endpoint_when_there_is_no_answer() {
    let mock = Mock::new(&[], |it| it.answer().replacen("\r\n", "\r\nX-SQL-State: S1TAT\r\n", 1));
    for format in ["text", "json", "short", "markdown", "github", "sarif", "junit", "html"] {
        let ended = validate(&mock, &format!("--format {format}"));
        assert!(ended.code == 3 && ended.stdout.contains("127.0.0.1"), "{ended:?}");
    }
}
