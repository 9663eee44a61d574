//! `preserves`: which constraints the rules can break, and the shapes that still hold.

use serde_json::Value;

use crate::rules::{construct, triple, typing};
use crate::sandbox::Sandbox;

const LED: &str =
    "ex:Led sh:targetClass ex:Worker ; sh:property [ sh:path ex:lead ; sh:minCount 1 ] .";
const PLACED: &str =
    "ex:Placed sh:targetClass ex:Lead ; sh:property [ sh:path ex:unit ; sh:minCount 1 ] .";

fn inheriting() -> String {
    on(
        "sh:targetSubjectsOf ex:lead",
        &construct("$this ex:unit ?u", "$this ex:lead ?l . ?l ex:unit ?u", ""),
    )
}

/// A shape with a target and a rule.
fn on(target: &str, rule: &str) -> String {
    format!("[] {target} ; sh:rule {rule} .")
}

/// A shape for the instances of `ex:C`.
fn demanding(path: &str, constraints: &str) -> String {
    format!("[] sh:targetClass ex:C ; sh:property [ sh:path {path} ; {constraints} ] .")
}

/// The report, whose counterexamples `validate` has accepted before the rules and refused after.
fn preserves(shapes: &str, flags: &str) -> Value {
    let mut sandbox = Sandbox::new().turtle("a.ttl", shapes);
    let ended = sandbox.run(&format!("preserves a.ttl --format json {flags}"));
    let report = ended.json();
    let code = ["preserved", "not-preserved", "", "unknown"]
        .iter()
        .position(|it| report["verdict"] == *it);
    assert_eq!(Some(ended.code as usize), code, "{ended:?}");
    let flags = flags.replace("--fixed-classes", "");
    for broken in report["broken"].as_array().unwrap() {
        sandbox = sandbox.file("d.ttl", broken["counterexample"].as_str().unwrap());
        let code = |flags: &str| sandbox.run(&format!("validate -s a.ttl d.ttl {flags}")).code;
        assert_eq!(
            [code(&flags.replace("--one-pass", "")), code(&format!("--rules {flags}"))],
            [0, 1],
            "{broken}"
        );
    }
    report
}

/// The local names of the components that are broken, and those that are unknown with a `?`.
fn at_risk(shapes: &str, flags: &str) -> String {
    let report = preserves(shapes, flags);
    let names = [("broken", ""), ("unknown", "?")].into_iter().flat_map(|(list, mark)| {
        report[list].as_array().unwrap().iter().map(move |it| {
            let name = it["component"].as_str().unwrap().rsplit('#').next().unwrap();
            name.replace("ConstraintComponent", "") + mark
        })
    });
    names.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_new_type_breaks_one_shape() {
    let shapes = format!("{LED}\n{PLACED}\n{}\n{}", typing("Lead", "Worker"), inheriting());
    for flags in ["", "--no-shortcuts", "--one-pass", "--recursion greatest"] {
        let report = preserves(&shapes, flags);
        let [broken] = &report["broken"].as_array().unwrap()[..] else { panic!("{report}") };
        assert_eq!(broken["shape"], "http://example.org/Led");
        assert_eq!(broken["locations"][1]["line"], 4);
        assert!(broken["inferred"].as_str().unwrap().contains("a ex:Worker"), "{broken}");
        assert_eq!(report["safe"][0]["shape"], "http://example.org/Placed");
        assert_eq!(report["proof"], serde_json::json!({ "checked": false, "assumed": [] }));
    }
}

#[test]
fn new_values_meet_a_minimum() {
    let report = preserves(&format!("{LED} {PLACED} {}", inheriting()), "");
    assert_eq!(report["verdict"], "preserved");
    assert_eq!(report["safe"].as_array().unwrap().len(), 2);
}

#[test]
fn copied_values_are_held_to_each_constraint() {
    let copying = |more: &str| {
        on("sh:targetClass ex:C", &triple("sh:this", "ex:p", &format!("[ sh:path ex:q ] ; {more}")))
    };
    let if_none = "sh:condition [ sh:path ex:p ; sh:maxCount 0 ]";
    for (of_p, of_q, condition, broken) in [
        ("sh:datatype xsd:string", "sh:minLength 0", "", "Datatype"),
        ("sh:datatype xsd:string", "sh:in ( 'a' 'b' )", "", ""),
        ("sh:class ex:D", "sh:class ex:D", "", ""),
        ("sh:maxCount 1", "sh:maxCount 1", "", "MaxCount"),
        ("sh:maxCount 1", "sh:maxCount 1", if_none, ""),
        ("sh:maxCount 1", "sh:maxCount 2", if_none, "MaxCount"),
        ("sh:uniqueLang true", "sh:uniqueLang true", "", "UniqueLang"),
        ("sh:uniqueLang true", "sh:uniqueLang true", if_none, ""),
        ("sh:disjoint ex:r", "sh:minLength 0", "", "Disjoint"),
        ("sh:disjoint ex:r", "sh:disjoint ex:r", "", ""),
        ("sh:lessThan ex:r", "sh:minLength 0", "", "LessThan"),
        ("sh:equals ex:q", "sh:minLength 0", "", ""),
        ("sh:equals ex:r", "sh:minLength 0", "", "Equals"),
        (
            "sh:qualifiedValueShape [ sh:class ex:D ] ; sh:qualifiedMaxCount 1",
            "sh:nodeKind sh:Literal",
            "",
            "",
        ),
    ] {
        let shapes = demanding("ex:p", of_p) + &demanding("ex:q", of_q) + &copying(condition);
        assert_eq!(at_risk(&shapes, ""), broken, "{shapes}");
    }
}

#[test]
fn a_constant_is_held_to_each_constraint() {
    let default = "1 ; sh:condition [ sh:path ex:p ; sh:maxCount 0 ]";
    for (constraints, object, more, broken) in [
        ("sh:maxCount 1 ; sh:minInclusive 1", default, "", ""),
        ("sh:maxCount 1 ; sh:minInclusive 2", "1", "", "MaxCount MinInclusive"),
        ("sh:maxCount 1 ; sh:hasValue 1", "1", "", ""),
        ("sh:lessThan ex:q", "1", "", "LessThan"),
        ("sh:class ex:D", "ex:d", "", "Class"),
        ("sh:class ex:D", "ex:d", "[] sh:targetNode ex:d ; sh:class ex:D .", ""),
        (
            "sh:minCount 1",
            "1",
            "[] sh:targetClass ex:C ; sh:closed true ; sh:ignoredProperties ( rdf:type ex:p ) .",
            "",
        ),
        (
            "sh:minCount 0",
            "1",
            "[] sh:targetClass ex:C ; sh:closed true ; sh:ignoredProperties ( rdf:type ) .",
            "Closed",
        ),
    ] {
        let shapes = demanding("ex:p", constraints)
            + more
            + &on("sh:targetClass ex:C", &triple("sh:this", "ex:p", object));
        assert_eq!(at_risk(&shapes, ""), broken, "{shapes}");
    }
}

#[test]
fn rules_that_feed_themselves_are_followed_to_the_end() {
    let rule = |template, body| on("sh:targetSubjectsOf ex:p", &construct(template, body, ""));
    let (transitive, symmetric) =
        (rule("$this ex:p ?z", "$this ex:p/ex:p ?z"), rule("?y ex:p $this", "$this ex:p ?y"));
    let domain = "[] sh:targetSubjectsOf ex:p ; sh:class ex:C .";
    let units = "[] sh:targetSubjectsOf ex:unit ; sh:path ex:unit ; sh:datatype xsd:string .";
    for (shapes, broken) in [
        (demanding("ex:p", "sh:class ex:C ; sh:maxCount 1") + &transitive, "MaxCount"),
        (demanding("ex:p", "sh:class ex:D") + &transitive, "Class"),
        (demanding("ex:p", "sh:class ex:C") + &symmetric, "Class"),
        (demanding("ex:p", "sh:class ex:C") + domain + &symmetric, ""),
        (inheriting() + units, ""),
        (
            demanding("[ sh:inversePath ex:p ]", "sh:class ex:D")
                + &on("sh:targetClass ex:D", &construct("$this ex:p ?z", "$this ex:p/ex:q ?z", "")),
            "",
        ),
    ] {
        assert_eq!(at_risk(&shapes, ""), broken, "{shapes}");
    }
    let chain = format!("{LED} {} {}", typing("Boss", "Lead"), typing("Lead", "Worker"));
    let chain = chain + "[] sh:targetClass ex:Lead ; sh:class ex:Worker .";
    assert_eq!(at_risk(&chain, "--fixed-classes"), "MinCount");
    assert_eq!(at_risk(&chain, "--fixed-classes --one-pass"), "Class");
}

#[test]
fn a_rule_that_comes_first_keeps_a_later_one_from_firing() {
    let if_none = |object: &str, order: u8| {
        let more =
            format!("{object} ; sh:order {order} ; sh:condition [ sh:path ex:p ; sh:maxCount 0 ]");
        triple("sh:this", "ex:p", &more)
    };
    for (order, broken) in [(1, ""), (0, "MaxCount")] {
        let rules = format!("{}, {}", if_none("[ sh:path ex:q ]", 0), if_none("1", order));
        let shapes = demanding("ex:p", "sh:maxCount 1") + &demanding("ex:q", "sh:maxCount 1");
        for flags in ["", "--one-pass"] {
            assert_eq!(
                at_risk(&(shapes.clone() + &on("sh:targetClass ex:C", &rules)), flags),
                broken
            );
        }
    }
}

#[test]
fn data_may_put_an_inferred_class_below_any_other() {
    let shapes = demanding("ex:p", "sh:minCount 1") + &typing("A", "B");
    let text = Sandbox::new().turtle("a.ttl", &shapes).run("preserves a.ttl").stdout;
    assert!(
        text.contains("ex:B rdfs:subClassOf ex:C") && text.contains("add --fixed-classes"),
        "{text}"
    );
    let fixed = preserves(&shapes, "--fixed-classes");
    assert_eq!(fixed["verdict"], "preserved");
    assert_eq!(fixed["proof"]["assumed"][0], "the data has no rdfs:subClassOf triples of its own");
    let below = shapes + "ex:B rdfs:subClassOf ex:C .";
    assert_eq!(at_risk(&below, "--fixed-classes --subclasses-in-shapes"), "MinCount");
}

#[test]
fn rules_beyond_the_logic_get_a_search_and_spare_what_cannot_see_them() {
    let shapes = demanding("ex:p", "sh:datatype xsd:integer") + &demanding("ex:q", "sh:maxCount 1");
    for (template, body, broken) in [
        ("$this ex:p ?s", "$this ex:r ?r BIND (STR(?r) AS ?s)", "Datatype"),
        ("$this ex:p ?n", "$this ex:r ?r BIND (STRLEN(?r) AS ?n)", "Datatype?"),
        ("$this ex:q [ ex:r 1 ]", "", "MaxCount"),
        ("$this ?super ?o", "$this ?sub ?o . ?sub ex:below ?super", "Datatype MaxCount"),
        ("$this ?to 1", "VALUES ?to { ex:p ex:r }", ""),
    ] {
        let shapes = shapes.clone() + &on("sh:targetClass ex:C", &construct(template, body, ""));
        assert_eq!(at_risk(&shapes, ""), broken, "{template}");
    }
}

#[test]
fn no_proof_rests_on_what_was_left_out() {
    let shapes = demanding("ex:p", "sh:maxCount 1") + &demanding("ex:q", "sh:uniqueLang true");
    let copying = on("sh:targetClass ex:C", &triple("sh:this", "ex:r", "1"));
    for (more, at_stake) in [
        (on("sh:targetClass ex:D", "[ a sh:JSRule ]"), "MaxCount? UniqueLang?"),
        (on("sh:targetClass ex:D", &triple("sh:this", "ex:p", "[ ex:f () ]")), "MaxCount?"),
        (copying.clone() + "[] sh:targetClass ex:D ; sh:js [] .", "JS?"),
        (on("sh:target [ a ex:Kind ]", &construct("$this ex:p 1", "", "")), "MaxCount?"),
        (copying + "ex:g sh:entailment ex:OWL .", "MaxCount? UniqueLang?"),
    ] {
        let shapes = shapes.clone() + &more;
        assert_eq!(at_risk(&shapes, ""), at_stake, "{more}");
        assert_eq!(at_risk(&shapes, "--left-out ignore"), "", "{more}");
    }
}

#[test]
fn the_output_is_the_shapes_that_still_hold() {
    let shapes = format!(
        "{PLACED} {} ex:Led sh:targetClass ex:Worker ; sh:property [ sh:path ex:lead ; sh:minCount 1 ; sh:class ex:Lead, ex:Worker ] .",
        typing("Lead", "Worker")
    ) + "ex:Placed sh:property [ sh:path ex:lead ; sh:class ex:Lead ; sh:in ( ex:a ex:b ) ] .";
    let expected = format!(
        "{PLACED} ex:Placed sh:property [ sh:path ex:lead ; sh:class ex:Lead ; sh:in ( ex:a ex:b ) ] .
         ex:Led sh:targetClass ex:Worker ; sh:property [ sh:path ex:lead ; sh:class ex:Lead, ex:Worker ] ."
    );
    let sandbox = Sandbox::new().turtle("a.ttl", &shapes).turtle("expected.ttl", &expected);
    for file in ["b.ttl", "b.nt", "b.ttl.gz"] {
        let ended = sandbox.run(&format!("preserves a.ttl --output {file}"));
        assert!(ended.code == 1 && ended.stdout.contains("Not preserved"), "{ended:?}");
        let same = sandbox.run(&format!("equiv {file} expected.ttl"));
        assert_eq!((same.code, &*same.stderr), (0, ""), "{:?}", sandbox.read(file));
    }
    let printed = sandbox.run("preserves a.ttl --output -");
    assert!(
        printed.stdout.contains("sh:in ( ex:a ex:b )") && printed.stderr.contains("Not preserved")
    );
    assert_eq!(Some(printed.stdout), sandbox.read("b.ttl"));
    assert_eq!(sandbox.run("preserves a.ttl --output a.ttl").code, 2);
}

#[test]
fn a_shape_that_loses_a_constraint_makes_no_other_stricter() {
    let shapes = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:maxCount 0 ] .
        ex:T sh:targetClass ex:D ; sh:not ex:S . ex:U sh:targetWhere ex:S ; sh:nodeKind sh:IRI ."
        .to_owned()
        + &on("sh:targetClass ex:C", &triple("sh:this", "ex:p", "ex:a"));
    let sandbox =
        Sandbox::new().turtle("a.ttl", &shapes).turtle("d.ttl", "[] a ex:D ; ex:p ex:a .");
    assert_eq!(sandbox.run("preserves a.ttl --output b.ttl").code, 1);
    for shapes in ["a.ttl --rules", "b.ttl"] {
        let ended = sandbox.run(&format!("validate d.ttl --shapes {shapes}"));
        assert_eq!(ended.code, 0, "{ended:?}");
    }
}

#[test]
fn every_format_names_the_constraint_and_a_baseline_accepts_it() {
    let sandbox = Sandbox::new();
    for format in ["text", "short", "json", "markdown", "github", "sarif", "junit", "html"] {
        let ended = sandbox.run(&format!("preserves rules.ttl --format {format}"));
        assert!(ended.code == 1 && ended.stdout.contains("can fail after the rules"), "{ended:?}");
        let late = sandbox.run(&format!("preserves rules.ttl --format {format} --timeout 0"));
        assert!(late.code == 3 && late.stdout.contains("time limit"), "{late:?}");
    }
    assert_eq!(sandbox.run("preserves rules.ttl --write-baseline known.json").code, 0);
    let ended = sandbox.run("preserves rules.ttl --baseline known.json");
    assert!(ended.code == 0 && ended.stdout.contains("1 accepted in the baseline"), "{ended:?}");
    let none = sandbox.run("preserves v1.ttl");
    assert!(none.code == 0 && none.stderr.contains("has no rule that can run"), "{none:?}");
}
