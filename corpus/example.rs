//! The graphs of `example`, held against `validate`.

use std::fs;

use crate::sandbox::Sandbox;

const LIBRARY: &str = "ex:BookShape sh:targetClass ex:Book ;
        sh:property [ sh:path ex:title ; sh:minCount 1 ; sh:maxCount 1 ; sh:datatype xsd:string ] ;
        sh:property [ sh:path ex:author ; sh:minCount 1 ; sh:class ex:Person ] .
    ex:PersonShape sh:targetClass ex:Person ; sh:property [ sh:path ex:home ; sh:node ex:Address ] ;
        sh:property [ sh:path ex:born ; sh:minCount 1 ; sh:datatype xsd:date ; sh:nodeKind sh:Literal ] .
    ex:ShelfShape sh:targetSubjectsOf ex:holds ; sh:nodeKind sh:IRI .
    ex:Address sh:property [ sh:path ex:zip ; sh:minCount 1 ; sh:pattern \"^[0-9]{4}$\" ] .";

#[test]
fn the_graph_is_valid_and_has_a_focus_node_for_each_target() {
    let sandbox = Sandbox::new().turtle("a.ttl", LIBRARY);
    assert_eq!(sandbox.run("example a.ttl --output g.ttl").code, 0);
    assert_eq!(sandbox.run("validate --shapes a.ttl g.ttl").code, 0);
    let graph = sandbox.read("g.ttl").unwrap();
    assert!(
        ["ex:Book", "ex:Person", "ex:holds"].iter().all(|name| graph.contains(name)),
        "{graph}"
    );
}

#[test]
fn a_shape_without_targets_has_an_example_too() {
    let sandbox = Sandbox::new().turtle("a.ttl", LIBRARY);
    let report = sandbox.run("example a.ttl --shape ex:Address --format json").json();
    assert!(report["node"].is_string() && report["example"].as_str().unwrap().contains("ex:zip"));
}

#[test]
fn a_target_that_can_have_no_focus_node_is_named() {
    let document = format!("{LIBRARY} ex:No sh:targetClass ex:Ghost ; sh:nodeKind sh:Literal .");
    let ended = Sandbox::new().turtle("a.ttl", &document).run("example a.ttl --format json");
    let report = ended.json();
    assert_eq!((ended.code, &report["verdict"]), (1, &"unsatisfiable".into()));
    assert_eq!(report["missing"][0]["message"], "sh:targetClass ex:Ghost");
    assert!(report["partial"].as_str().unwrap().contains("ex:Book"));
}

#[test]
fn each_invalid_graph_breaks_its_constraint_alone_where_that_can_be() {
    let sandbox = Sandbox::new().turtle("a.ttl", LIBRARY);
    let report = sandbox.run("example a.ttl --invalid --into bad --format json").json();
    let breaches = report["invalid"].as_array().unwrap();
    let mut files: Vec<_> =
        fs::read_dir(sandbox.path().join("bad")).unwrap().map(|e| e.unwrap().file_name()).collect();
    files.sort();
    assert_eq!((breaches.len(), files.len()), (11, 11));
    for (breach, file) in breaches.iter().zip(files) {
        let results = sandbox
            .run(&format!("validate --shapes a.ttl bad/{} --format json", file.display()))
            .json();
        let results = results["results"].as_array().unwrap();
        // What is no literal is no date either.
        let is_implied = breach["message"] == "sh:nodeKind sh:Literal";
        assert_eq!(breach["alone"], !is_implied, "{breach}");
        assert_eq!(results.len(), 1 + usize::from(is_implied), "{breach}");
        assert!(
            results
                .iter()
                .any(|result| result.to_string().contains(breach["component"].as_str().unwrap()))
        );
    }
}

#[test]
fn a_constraint_is_unbreakable_only_if_it_is_so_on_every_route() {
    let breaches = |document: &str| {
        let ended =
            Sandbox::new().turtle("a.ttl", document).run("example a.ttl --invalid --format json");
        let count = |field| ended.json()[field].as_array().unwrap().len();
        (ended.code, count("invalid"), count("missing"))
    };
    let guaranteed = "ex:A sh:targetClass ex:C ; sh:node ex:T . ex:T sh:class ex:C .";
    assert_eq!(breaches(guaranteed), (0, 0, 1));
    for further in ["sh:node ex:T", "sh:node ex:A"] {
        let document = format!("{guaranteed} ex:A sh:property [ sh:path ex:p ; {further} ] .");
        assert_eq!(breaches(&document), (0, 1, 0));
    }
    let vacuous = "ex:A sh:targetClass ex:C ; sh:path ex:p ; sh:minCount 0 ; sh:node ex:A .";
    assert_eq!(breaches(vacuous), (0, 0, 1));
}

#[test]
fn a_focus_node_that_no_triple_has_is_named() {
    let sandbox = Sandbox::new().turtle("a.ttl", "ex:S sh:path ex:p ; sh:minCount 1 .");
    let ended = sandbox.run("example a.ttl --invalid --shape ex:S --into bad");
    assert!(ended.stdout.contains("this breaks it at ex:node, and nothing else"), "{ended:?}");
    assert!(sandbox.read("bad/1-minCount.ttl").unwrap().contains("sh:minCount 1 at ex:node\n"));
}

#[test]
fn the_graphs_for_many_targets_keep_their_nodes_apart() {
    let shape = |n| {
        format!(
        "ex:S{n} sh:targetClass ex:C{n} ; sh:property [ sh:path ex:p ; sh:minCount 1 ; sh:nodeKind sh:IRI ;
            sh:property [ sh:path ex:q ; sh:hasValue {n} ; sh:maxCount 1 ] ] ."
    )
    };
    let sandbox = Sandbox::new().turtle("a.ttl", &(0..120).map(shape).collect::<String>());
    assert_eq!(sandbox.run("example a.ttl --output g.ttl").code, 0);
    assert_eq!(sandbox.run("validate --shapes a.ttl g.ttl").code, 0);
    let graph = sandbox.read("g.ttl").unwrap();
    assert!(graph.matches(" a ex:C").count() == 120 && graph.contains("-120 "), "{graph}");
}
