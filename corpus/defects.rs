//! The mistakes that people report, each with its variants and with look-alikes that are none.

use serde_json::Value;

use crate::sandbox::Sandbox;

const OWL: &str = "PREFIX owl: <http://www.w3.org/2002/07/owl#> ";

/// A targeted shape with one property, on line 2.
fn property(constraints: &str) -> String {
    format!("ex:Main sh:targetClass ex:C ; sh:property [ sh:path ex:p ; {constraints} ] .")
}

/// A targeted shape with these constraints, on line 2.
fn shape(constraints: &str) -> String {
    format!("ex:Main sh:targetClass ex:C ; {constraints} .")
}

fn sandbox(document: &str, ontology: &str) -> Sandbox {
    Sandbox::new()
        .turtle("a.ttl", &format!("{OWL}{document}"))
        .turtle("o.ttl", &format!("{OWL}{ontology}"))
}

/// Each finding as `level[rule] line shape: message = help`.
#[track_caller]
fn findings(document: &str, ontology: &str) -> Vec<String> {
    let flag = if ontology.is_empty() { "" } else { "--ontology o.ttl" };
    let report =
        sandbox(document, ontology).run(&format!("check a.ttl --format json {flag}")).json();
    assert_eq!(report["undecided"], Value::Array(Vec::new()), "{document}");
    let line = |it: &Value| {
        let text = |field: &str| it[field].as_str().unwrap_or_default().to_owned();
        let [level, rule, shape, message, help] =
            ["level", "rule", "shape", "message", "help"].map(text);
        assert!(!help.is_empty() || message.contains("did you mean"), "no repair: {it}");
        format!("{level}[{rule}] {} {shape}: {message} = {help}", it["locations"][0]["line"])
    };
    report["findings"].as_array().unwrap().iter().map(line).collect()
}

/// There is one finding, a warning of this rule at this line, and it has all these words.
#[track_caller]
fn warns_with(document: &str, ontology: &str, (rule, line): (&str, u32), words: &[&str]) {
    let found = findings(document, ontology);
    let is_expected = |it: &String| {
        it.starts_with(&format!("warning[{rule}] {line} "))
            && words.iter().all(|word| it.contains(word))
    };
    assert!(found.len() == 1 && is_expected(&found[0]), "{document}\n{found:#?}");
}

#[track_caller]
fn warns(document: &str, rule: &str, line: u32, words: &[&str]) {
    warns_with(document, "", (rule, line), words);
}

#[track_caller]
fn is_silent(document: &str) {
    assert_eq!(findings(document, ""), [""; 0], "{document}");
}

/// Some finding has these words.
#[track_caller]
fn advises(document: &str, words: &str) {
    let found = findings(document, "");
    assert!(found.iter().any(|it| it.contains(words)), "{document}\n{found:#?}");
}

#[test]
fn a_message_needs_a_constraint_of_its_own_shape() {
    let retired = "sh:severity sh:Warning ; sh:message 'ex:p is retired'";
    warns(&property(retired), "unused-message", 2, &["can never be shown", "sh:maxCount 0"]);
    warns(&property("sh:minCount 0 ; sh:message 'a', 'b'@en"), "unused-message", 2, &[]);
    let above = "sh:message 'needs a p' ; sh:property [ sh:path ex:p ; sh:minCount 1";
    warns(&shape(&format!("{above} ]")), "unused-message", 2, &["does not pass it on"]);

    is_silent(&shape(&format!("{above} ; sh:message 'no p' ]")));
    is_silent(&shape(&format!("{above} ] ; sh:nodeKind sh:IRI")));
    is_silent(&property(&format!("{retired} ; sh:maxCount 0")));
    is_silent(&property(&format!("{retired} ; sh:deactivated true")));
    is_silent(&property("sh:name 'Note' ; sh:order 3"));
    warns(&property("sh:maxcount 1 ; sh:message 'one'"), "unknown-term", 2, &[]);
}

#[test]
fn only_sh_property_keeps_a_severity() {
    let advice =
        "\nex:Advice sh:property [ sh:path ex:q ; sh:minCount 1 ; sh:severity sh:Warning ] .";
    for user in [
        shape("sh:node ex:Advice"),
        shape("sh:and ( ex:Advice )"),
        shape("sh:or ( ex:Advice [ sh:class ex:D ] )"),
        property("sh:node ex:Advice"),
        shape("sh:node ex:Advice . ex:Advice sh:targetClass ex:D"),
    ] {
        warns(
            &(user + advice),
            "unused-severity",
            3,
            &["ex:Main reports sh:Violation all the same"],
        );
    }
    let above = "sh:severity sh:Warning ; sh:property [ sh:path ex:p ; sh:minCount 1";
    warns(
        &shape(&format!("{above} ]")),
        "unused-severity",
        2,
        &["results of ex:p have sh:Violation"],
    );

    is_silent(&shape(&format!("{above} ; sh:severity sh:Warning ]")));
    is_silent(&(shape("sh:node ex:Advice ; sh:severity sh:Info") + advice));
    is_silent(&(shape("sh:not ex:Advice") + advice));
    is_silent(&(shape("sh:message 'q or D' ; sh:or ( ex:Advice [ sh:class ex:D ] )") + advice));
    is_silent(&property("sh:severity sh:Warning ; sh:node [ sh:class ex:D ]"));
}

#[test]
fn what_the_severity_rule_says_is_what_validation_does() {
    let document =
        shape("sh:node [ sh:property [ sh:path ex:q ; sh:minCount 1 ; sh:severity sh:Warning ] ]");
    warns(&document, "unused-severity", 2, &[]);
    let sandbox = sandbox(&document, "ex:c a ex:C .");
    assert_eq!(sandbox.run("validate --shapes a.ttl o.ttl --severity violation").code, 1);
}

#[test]
fn a_shape_that_nothing_reaches_is_never_applied() {
    let main = property("sh:minCount 1");
    let with = |more: &str| format!("{main}\n{more}");
    let start = "ex:Start a sh:PropertyShape ; sh:path ex:start ; sh:datatype xsd:date .";
    warns(&with(start), "unused-shape", 3, &["never applied", "sh:property"]);
    warns(
        &with(&format!("{start}\nex:Outer sh:property ex:Start .")),
        "unused-shape",
        4,
        &["Outer"],
    );
    warns(
        &with("ex:A sh:property [ sh:path ex:q ; sh:not [ sh:class ex:D ] ] ."),
        "unused-shape",
        3,
        &[],
    );

    is_silent(start);
    is_silent(&with("ex:Form a sh:NodeShape ; sh:name 'only a label' ."));
    is_silent(&with(&format!("{start} ex:Off sh:deactivated true ; sh:property ex:Start .")));
    is_silent(&with(&format!("{start} ex:Main sh:rule [ sh:condition ex:Start ] .")));
    let library = sandbox(&main, start).run("check a.ttl o.ttl --fail-on warning");
    assert_eq!(library.code, 0, "{library:?}");
}

#[test]
fn a_shape_inherits_nothing_from_its_superclass() {
    let main = property("sh:minCount 1");
    let tool = |more: &str| {
        format!("{main}\nex:Tool sh:targetClass ex:D ; rdfs:subClassOf ex:Main {more} .")
    };
    warns(&tool(""), "subclass-of-shape", 3, &["inherits nothing", "sh:node ex:Main"]);

    is_silent(&tool("; sh:node ex:Main"));
    is_silent(&tool(". ex:D rdfs:subClassOf ex:C"));
    is_silent(
        "ex:A a rdfs:Class, sh:NodeShape ; sh:nodeKind sh:IRI .
        ex:B a rdfs:Class, sh:NodeShape ; rdfs:subClassOf ex:A .",
    );
}

#[test]
fn a_profile_cannot_loosen_its_base() {
    let pair = |base: &str, user: &str, profile: &str| {
        format!(
            "{}\nex:Profile {user} ; sh:property [ sh:path ex:p ; {profile} ] .",
            property(base)
        )
    };
    let (same, below) = ("sh:targetClass ex:C", "sh:targetClass ex:D ; sh:node ex:Main");
    for (strict, loose) in [
        ("sh:maxCount 1", "sh:maxCount 5"),
        ("sh:minCount 1", "sh:minCount 0"),
        ("sh:maxLength 10", "sh:maxLength 20"),
        ("sh:minInclusive 18", "sh:minExclusive 15.5"),
    ] {
        let holds = format!("{strict} of ex:Main still holds");
        warns(&pair(strict, same, loose), "overruled-constraint", 3, &[&holds]);
        warns(&pair(strict, below, loose), "overruled-constraint", 3, &[&holds]);
        is_silent(&pair(loose, below, strict));
        is_silent(&pair(strict, same, strict));
        is_silent(&pair(&format!("{strict} ; sh:severity sh:Warning"), same, loose));
    }
    let subclass = pair("sh:maxCount 1", "sh:targetClass ex:D", "sh:maxCount 5");
    warns_with(&subclass, "ex:D rdfs:subClassOf ex:C .", ("overruled-constraint", 3), &[]);
    is_silent(&subclass);
    is_silent(&pair("sh:maxCount 1", "sh:targetClass ex:C, ex:D", "sh:maxCount 5"));
    is_silent(&pair("sh:maxCount 1 ; sh:deactivated true", same, "sh:maxCount 5"));
}

#[test]
fn a_neighbour_can_leave_a_constraint_nothing_to_count() {
    for neighbour in [
        "sh:datatype xsd:string",
        "sh:nodeKind sh:IRI",
        "sh:class ex:D",
        "sh:in ( 'a' 'b' )",
        "sh:node [ sh:datatype xsd:date ]",
        "sh:maxCount 1",
    ] {
        let document = property(&format!("{neighbour} ; sh:uniqueLang true"));
        warns(&document, "overruled-constraint", 2, &["sh:uniqueLang true on ex:p can never fail"]);
    }
    let apart = shape(
        "sh:property [ sh:path ex:p ; sh:datatype xsd:string ],\n[ sh:path ex:p ; sh:uniqueLang true ]",
    );
    warns(&apart, "overruled-constraint", 3, &["rdf:langString"]);
    let counting = |sort| {
        format!("{sort} ; sh:qualifiedValueShape [ sh:class ex:D ] ; sh:qualifiedMaxCount 1")
    };
    warns(
        &property(&counting("sh:nodeKind sh:Literal")),
        "overruled-constraint",
        2,
        &["never fail"],
    );

    is_silent(&property(&counting("sh:nodeKind sh:IRI")));
    is_silent(&property("sh:datatype rdf:langString ; sh:uniqueLang true"));
    is_silent(&property(
        "sh:or ( [ sh:datatype xsd:string ] [ sh:datatype rdf:langString ] ) ; sh:uniqueLang true",
    ));
    is_silent(&property("sh:datatype xsd:string ; sh:nodeKind sh:Literal"));
}

#[test]
fn a_member_that_requires_nothing_holds_for_a_node_without_values() {
    let union = |kind, p, q| {
        shape(&format!(
            "sh:{kind} ( [ sh:property [ sh:path ex:p ; {p} ] ] [ sh:path ex:q ; {q} ] )"
        ))
    };
    let (one, some) = ("sh:maxCount 1", "sh:minCount 1");
    let words = ["only a node that breaks one of them can conform", "sh:minCount 1"];
    warns(&union("xone", one, one), "misleading-union", 2, &words);
    warns(
        &union("xone", "sh:in ( 1 )", some),
        "misleading-union",
        2,
        &["only if it breaks this one"],
    );
    warns(
        &union("or", "sh:datatype xsd:date", some),
        "misleading-union",
        2,
        &["sh:or accepts such a node"],
    );
    let address = property("sh:or ( [ sh:datatype xsd:string ] ex:Address )")
        + " ex:Address sh:property [ sh:path ex:zip ; sh:maxCount 1 ]";
    warns(&format!("{address} ."), "misleading-union", 2, &["ex:Address holds", "even a literal"]);

    is_silent(&format!("{address} ; sh:class ex:A ."));
    is_silent(&union("xone", some, some));
    for condition in ["sh:maxCount 0", "sh:not [ sh:hasValue 1 ]", "sh:in ( 1 )", "sh:hasValue 1"] {
        is_silent(&union("or", condition, some));
    }
    is_silent(&(union("or", "sh:datatype xsd:date", some) + &property(some)));
}

#[test]
fn members_on_one_path_do_not_let_each_value_choose() {
    let union =
        shape("sh:or ( [ sh:path ex:p ; sh:class ex:A ] [ sh:path ex:p ; sh:class ex:B ] )");
    warns(&union, "misleading-union", 2, &["all the values of ex:p", "sh:path ex:p ; sh:or"]);
    is_silent(&(union + &property("sh:maxCount 1")));
    is_silent(&property("sh:or ( [ sh:class ex:A ] [ sh:class ex:B ] )"));
}

#[test]
fn the_vocabularies_of_the_w3c_are_spelt_right() {
    for (constraint, meant) in [
        ("a rdfs:class", "rdfs:Class"),
        ("rdf:label 'p'", "rdfs:label"),
        ("sh:datatype xsd:datetime", "xsd:dateTime"),
        ("sh:datatype xsd:langString", "rdf:langString"),
        ("sh:datatype xsd:URI", "xsd:anyURI"),
        ("sh:in ( '1'^^xsd:integr )", "xsd:integer"),
        ("sh:class owl:Ontologie", "owl:Ontology"),
        (
            "sh:datatype <https://www.w3.org/2001/XMLSchema#string>",
            "<http://www.w3.org/2001/XMLSchema#>",
        ),
        (
            "sh:datatype <http://www.w3.org/2001/XMLSchemadateTime>",
            "<http://www.w3.org/2001/XMLSchema#>",
        ),
        (
            "sh:class <http://w3.org/2001/01/rdf-schema/Class>",
            "<http://www.w3.org/2000/01/rdf-schema#>",
        ),
    ] {
        warns(
            &property(constraint),
            "misspelt-term",
            2,
            &["/Main: ", &format!("did you mean {meant}?")],
        );
    }
    let twice = "PREFIX x: <https://www.w3.org/2001/XMLSchema#> ".to_owned()
        + &property("sh:or ( [ sh:datatype x:date ] [ sh:datatype x:time ] )");
    warns(&twice, "misspelt-term", 2, &[]);

    is_silent(&property("sh:equals rdf:_12 ; rdfs:seeAlso rdfs:, <http://www.w3.org/2002/07/owl>"));
    is_silent(&property("sh:class <http://www.w3.org/ns/dcat#Resource>"));
}

#[test]
fn classes_datatypes_kinds_and_shapes_each_have_their_parameter() {
    for (constraint, meant) in [
        ("sh:datatype rdfs:Literal", "sh:nodeKind sh:Literal"),
        ("sh:datatype rdf:PlainLiteral", "[ sh:datatype rdf:langString ]"),
        ("sh:datatype sh:IRI", "sh:nodeKind sh:IRI"),
        ("sh:datatype ex:C", "sh:class ex:C"),
        ("sh:class xsd:string", "sh:datatype xsd:string"),
        ("sh:class rdfs:Resource", "explicit rdf:type"),
        ("sh:class owl:Thing", "sh:nodeKind sh:BlankNodeOrIRI"),
        ("sh:class ex:Main", "sh:node ex:Main"),
    ] {
        warns(&property(constraint), "misused-term", 2, &[meant]);
    }
    let custom = property("sh:datatype ex:T");
    warns_with(
        &custom,
        "ex:T a owl:Class . ex:C a owl:Class .",
        ("misused-term", 2),
        &["sh:class ex:T"],
    );
    let target = "ex:S sh:targetClass xsd:anyURI";
    warns(
        &format!("{target} ; sh:pattern '^https:' ."),
        "misused-term",
        2,
        &["selects no literal"],
    );

    is_silent(&format!("{target} ."));
    is_silent(&custom);
    is_silent(&format!("{custom} ex:T a rdfs:Datatype ."));
    is_silent(&format!("{custom} ex:T a rdfs:Class ; rdfs:subClassOf rdfs:Literal ."));
    is_silent(&property("sh:class rdfs:Datatype, rdf:List, ex:C"));
    assert_eq!(
        findings(&property("sh:class owl:Thing"), "ex:D rdfs:subClassOf owl:Thing ."),
        [""; 0]
    );
}

#[test]
fn a_language_range_has_to_begin_some_tag() {
    for (range, meant) in
        [("pt-*", "\"pt\""), ("en_GB", "\"en-GB\""), ("@de", "\"de\""), ("de, fr", "\"de\" \"fr\"")]
    {
        let document = property(&format!("sh:languageIn ( '{range}' 'it' )"));
        warns(&document, "misused-term", 2, &[&format!("did you mean {meant}?")]);
    }
    is_silent(&property("sh:languageIn ( '*' 'de-CH-1996' 'EN' )"));
}

#[test]
fn a_query_is_run_only_under_sh_sparql() {
    let select = "sh:select 'SELECT $this WHERE { FILTER(isLiteral($this)) }'";
    let query = format!("\nex:Modes a sh:SPARQLConstraint ; {select} .");
    warns(&(property("sh:node ex:Modes") + &query), "misused-term", 2, &["sh:sparql ex:Modes"]);
    warns(&shape(select), "misused-term", 2, &["is not run"]);
    is_silent(&(shape("sh:sparql ex:Modes") + &query));
    is_silent(&shape(&format!("sh:sparql ex:Main ; {select}")));
}

#[test]
fn an_ontology_declares_the_terms_of_its_namespace() {
    let hierarchy = "ex:C a owl:Class ; rdfs:subClassOf ex:Text .";
    let ontology = format!(
        "{hierarchy} ex:textBody a owl:DatatypeProperty . <urn:other:a> a owl:ObjectProperty ."
    );
    let on = |path: &str, more: &str| shape(&format!("sh:property [ sh:path {path} ; {more} ]"));
    let rule = ("undeclared-term", 2);
    warns_with(&on("ex:txtBody", "sh:minCount 1"), &ontology, rule, &["did you mean ex:textBody?"]);
    warns_with(&on("[ sh:inversePath ex:zzz ]", "sh:minCount 1"), &ontology, rule, &["ex:zzz is"]);
    warns_with(&on("ex:textBody", "sh:class ex:Gone"), &ontology, rule, &["ex:Gone is"]);

    for (document, ontology) in [
        (on("ex:textBody", "sh:class ex:Text"), &*ontology),
        (on("<urn:other:b>", "sh:minCount 1"), &ontology),
        (on("ex:retired", "sh:maxCount 0"), &ontology),
        (on("ex:own", "sh:minCount 1") + " ex:own a rdf:Property .", &ontology),
        (on("ex:txtBody", "sh:minCount 1"), hierarchy),
        (on("ex:txtBody", "sh:minCount 1") + &ontology, ""),
    ] {
        assert_eq!(findings(&document, ontology), [""; 0], "{document}");
    }
}

#[test]
fn a_suggestion_looks_at_the_value() {
    for (constraint, meant) in [
        ("sh:none [ sh:class ex:D ]", "sh:node"),
        ("sh:none ( [ sh:class ex:D ] )", "sh:xone"),
        ("sh:kind sh:IRI", "sh:nodeKind"),
        ("sh:range xsd:date", "sh:datatype xsd:date"),
        ("sh:node sh:IRI", "sh:nodeKind sh:IRI"),
        ("sh:node xsd:string", "sh:datatype xsd:string"),
        ("sh:node ex:C", "sh:class ex:C"),
        ("sh:node ex:Mian", "ex:Main"),
        ("sh:nodeKind xsd:string", "sh:datatype xsd:string"),
    ] {
        advises(&property(constraint), &format!("did you mean {meant}?"));
    }
}

#[test]
fn a_better_suggestion_keeps_the_key_of_the_first_release() {
    let sandbox = Sandbox::new().turtle("a.ttl", &property("sh:none [ sh:class ex:D ]"));
    let report = sandbox.run("check a.ttl --format json").json();
    assert_eq!(report["findings"][0]["key"], "7180a3919c257c22");
}

#[test]
fn a_finding_names_the_likely_repair() {
    let closed = "sh:closed true ; sh:property [ sh:path ex:p ; sh:maxCount 1 ]";
    advises(&shape(closed), "add sh:ignoredProperties ( rdf:type )");
    let inherited = "sh:ignoredProperties ( rdf:type ) ; sh:node [ sh:property [ sh:path ex:q ; sh:minCount 1 ] ]";
    advises(&shape(&format!("{closed} ; {inherited}")), "add sh:ignoredProperties ( ex:q )");
    let nested = "sh:minCount 1 ; sh:node [ sh:closed true ; sh:node [ sh:property [ sh:path ex:q ; sh:minCount 1 ] ] ]";
    advises(&property(nested), "add sh:ignoredProperties ( ex:q )");
    advises(&property("sh:class ex:D ; sh:node [ sh:closed true ]"), "( rdf:type )");
    advises(&shape("sh:minCount 1"), "move it into sh:property");
    for (constraints, repair) in [
        ("sh:datatype xsd:anyURI ; sh:nodeKind sh:IRI", "keep sh:nodeKind for links"),
        ("sh:datatype xsd:string ; sh:languageIn ( 'en' )", "rdf:langString"),
        ("sh:datatype xsd:string ; sh:class ex:D", "sh:or if either will do"),
        ("sh:datatype xsd:date, xsd:dateTime", "sh:or ( [ sh:datatype"),
        ("sh:datatype xsd:integer ; sh:in ( '1' 2 )", "write the values with the datatype"),
        ("sh:minLength 2 ; sh:maxLength 1", "relax or remove one of them"),
        ("sh:in ex:a", "sh:in ( ex:a ex:b )"),
        ("sh:minCount 'n'", "sh:minCount 1"),
        ("sh:flags 'i'", "add the sh:pattern"),
    ] {
        advises(&property(constraints), repair);
    }
}

#[test]
fn a_blank_shape_goes_by_what_it_says() {
    let document = "[] a sh:NodeShape ; sh:minLength 2 ; sh:maxLength 1 .";
    let text = sandbox(document, "").run("check a.ttl").stdout;
    assert!(text.starts_with("error[unsatisfiable-shape]: [ sh:minLength 2 ]: no node"), "{text}");
}

#[test]
fn example_passes_over_what_is_forbidden_on_purpose() {
    let old = " ex:Old sh:targetSubjectsOf ex:legacy ;
        sh:property [ sh:path ex:legacy ; sh:maxCount 0 ; sh:severity sh:Warning ] .";
    let example = |more: &str| {
        let document = property("sh:minCount 1") + old + more;
        let ended = sandbox(&document, "").run("example a.ttl --format json");
        (ended.code, ended.json())
    };
    let (code, report) = example(" ex:Never sh:targetClass ex:N ; sh:in () .");
    assert!(code == 0 && report["example"].as_str().unwrap().contains("a ex:C"), "{report}");
    assert_eq!(report["forbidden"][0]["message"], "sh:targetSubjectsOf ex:legacy");
    assert_eq!(report["forbidden"][1]["message"], "sh:targetClass ex:N");

    let (code, report) = example(" ex:Broken sh:targetClass ex:B ; sh:nodeKind sh:Literal .");
    assert_eq!((code, report["missing"].as_array().unwrap().len()), (1, 1));
    assert_eq!(example(" ex:Never sh:targetNode ex:n ; sh:in () .").0, 1);
}

#[test]
fn example_invents_no_class_where_a_plain_type_will_do() {
    let document = "ex:Base sh:targetClass ex:Base ;
            sh:property [ sh:path rdf:type ; sh:maxCount 1 ; sh:in ( ex:A ex:B ex:C ) ] .
        ex:S sh:targetClass ex:A, ex:B, ex:C .";
    let graph = sandbox(document, "").run("example a.ttl --format turtle").stdout;
    let has_type = |class| graph.contains(&format!(" a ex:{class}"));
    assert!(["A", "B", "C"].into_iter().all(has_type) && !graph.contains("ex:Subclass"), "{graph}");
}
