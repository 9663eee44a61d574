//! Proofs are checked, and `verify` accepts a certificate for what it proves and nothing else.

use serde_json::json;

use crate::outside::outside_data;
use crate::sandbox::{assert_says, pair, run_in};

const ONE: &str = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:maxCount 1 ] .";
const TWO: &str = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:maxCount 2 ] .";

#[test]
fn each_question_has_a_certificate_that_says_what_it_proves() {
    let extended = format!("{TWO} ex:T sh:targetClass ex:New ; sh:class ex:C .");
    let sandbox = pair(ONE, TWO)
        .turtle("same.ttl", "ex:S sh:targetClass ex:C ; sh:not [ sh:path ex:p ; sh:minCount 2 ] .")
        .turtle("more.ttl", &extended)
        .turtle("none.ttl", "ex:S sh:targetNode 1 ; sh:class ex:C . ex:T sh:in () .");
    for (command, arguments, code, claim) in [
        ("implies", "a.ttl b.ttl", 0, "every graph that is valid under a.ttl is valid under b.ttl"),
        ("implies", "a.ttl b.ttl --shape ex:S", 0, "every node that conforms to ex:S of a.ttl"),
        ("equiv", "a.ttl same.ttl", 0, "the same graphs are valid under a.ttl and same.ttl"),
        ("sat", "none.ttl", 1, "no graph is valid under none.ttl"),
        ("sat", "none.ttl --shape ex:T", 1, "no node can conform to ex:T of none.ttl"),
        (
            "diff",
            "a.ttl more.ttl",
            0,
            "data that is valid under a.ttl, and keeps to its vocabulary",
        ),
    ] {
        let answer =
            sandbox.run(&format!("{command} {arguments} --certificate proof --format json"));
        let checked = json!({ "checked": true, "assumed": [] });
        assert_eq!(
            (answer.code, &answer.json()["proof"]),
            (code, &checked),
            "{command} {arguments}"
        );
        let verify = |flags: &str| sandbox.run(&format!("verify proof {arguments} {flags}"));
        assert_says(&verify(""), 0, &format!("verified: proof proves that {claim}"));
        assert_eq!(verify("--format json").json()["question"], command);
        assert_eq!(verify("--question implies").code, i32::from(command != "implies"));
    }
    // What holds of the old vocabulary is no implication.
    let forged = sandbox.read("proof").unwrap().replace("\ndiff\n", "\nimplies\n");
    assert_says(&sandbox.file("forged", forged).run("verify forged a.ttl more.ttl"), 1, "rejected");
}

/// Each implication holds with its flag alone.
#[test]
fn a_certificate_is_held_against_the_flags_that_are_given() {
    let class = |name: &str| format!("ex:S sh:targetNode ex:a ; sh:class ex:{name} .");
    let below = "ex:A rdfs:subClassOf ex:B .";
    let cycle = "ex:S sh:targetNode ex:a ; sh:node ex:S .";
    let ill_formed = "ex:S sh:targetNode ex:a ; sh:nodeKind 3 .";
    let warning = format!("{} ex:S sh:severity sh:Warning .", class("B"));
    for (flag, a, b) in [
        ("--ontology more.ttl", class("A"), class("B")),
        ("--subclasses-in-shapes", class("A") + below, class("B") + below),
        ("--rename ex:A=ex:B", class("A"), class("B")),
        ("--with-old b.ttl", class("A"), class("B")),
        ("--severity violation", class("A"), warning),
        ("--recursion greatest", class("A"), cycle.into()),
        ("--left-out ignore", class("A"), ill_formed.into()),
        ("--shape ex:S", class("A"), class("A").replace("ex:a", "ex:b")),
    ] {
        let sandbox = pair(&a, &b).turtle("more.ttl", below);
        let answer = sandbox.run(&format!("implies a.ttl b.ttl {flag} --certificate proof"));
        assert_says(&answer, 0, "The proof is checked.");
        assert_says(&sandbox.run(&format!("verify proof a.ttl b.ttl {flag}")), 0, "verified");
        assert_says(&sandbox.run("verify proof a.ttl b.ttl"), 1, "rejected");
    }
}

#[test]
fn a_certificate_of_the_targets_says_nothing_of_all_shapes() {
    let sandbox = pair("ex:Idle sh:nodeKind sh:BlankNodeOrIRI .", "ex:Idle sh:nodeKind sh:IRI .");
    assert_says(&sandbox.run("diff a.ttl b.ttl --certificate proof"), 0, "is checked.");
    assert_says(&sandbox.run("verify proof a.ttl b.ttl --all-shapes"), 1, "rejected");
    assert_says(
        &sandbox.run("diff b.ttl a.ttl --all-shapes --certificate proof"),
        0,
        "is checked.",
    );
    assert_says(&sandbox.run("verify proof b.ttl a.ttl --all-shapes"), 0, "verified");
}

#[test]
fn no_certificate_reaches_across_what_was_not_read() {
    let sandbox = pair(ONE, ONE)
        .turtle(
            "imports.ttl",
            &format!("{ONE} ex: <http://www.w3.org/2002/07/owl#imports> ex:more ."),
        )
        .turtle("infers.ttl", &format!("{ONE} ex: sh:entailment ex:RDFS ."));
    sandbox.run("implies a.ttl b.ttl --certificate proof");
    assert_says(&sandbox.run("verify proof a.ttl imports.ttl"), 1, "an import that was not read");
    assert_says(&sandbox.run("verify proof a.ttl infers.ttl"), 1, "may infer different triples");
}

#[test]
fn a_broken_file_is_refused_with_its_line() {
    let start = "shapeproof certificate 1\nimplies\nproof 9\n";
    for (text, refusal) in [
        (String::new(), "proof:1: it is no shapeproof certificate"),
        ("shapeproof certificate 2\n".into(), "proof:1: this version reads format 1 only"),
        (start.into(), "proof:3: the certificate is cut off"),
        (format!("{start}propagation 1 : : 1\nend"), "proof:4: the step rests on itself"),
        (format!("{start}and 1 10\nend"), "proof:4: a formula is used before it is made"),
        (format!("{start}assume 1 : :\nend"), "proof:4: the line starts with an unknown word"),
        (
            format!("{start}terms 99999999999 : :\nend"),
            "proof:4: a number is missing, or out of range",
        ),
    ] {
        assert_says(
            &pair(ONE, TWO).file("proof", text).run("verify proof a.ttl b.ttl"),
            2,
            refusal,
        );
    }
    let sandbox = pair(ONE, TWO);
    assert_says(&sandbox.run("verify proof a.ttl b.ttl"), 2, "proof: cannot read the certificate");
    std::fs::File::create(sandbox.path().join("proof")).unwrap().set_len(300 << 20).unwrap();
    assert_says(&sandbox.run("verify proof a.ttl b.ttl"), 2, "at most 256 MiB");
}

#[test]
fn a_certificate_is_written_only_for_a_proof_and_over_no_input() {
    let sandbox = pair(TWO, ONE);
    for command in ["implies a.ttl b.ttl", "equiv a.ttl b.ttl", "diff a.ttl b.ttl"] {
        assert_says(&sandbox.run(&format!("{command} --certificate proof")), 1, "was not written");
        assert_eq!(sandbox.read("proof"), None);
    }
    assert_says(&sandbox.run("implies b.ttl a.ttl --certificate ./a.ttl"), 2, "would overwrite");
    let settings = sandbox.file("shapeproof.toml", "certificate = \"proof\"\n");
    assert_says(&settings.run("implies b.ttl a.ttl"), 2, "certificate");
}

#[test]
fn the_check_can_be_skipped() {
    let run = |flags: &str| pair(ONE, TWO).run(&format!("implies a.ttl b.ttl --no-check {flags}"));
    assert_says(&run(""), 0, "The proof is not checked.");
    assert_eq!(run("--format json").json()["proof"], json!({ "checked": false, "assumed": [] }));
}

#[test]
fn an_assumed_step_is_listed_by_both_commands() {
    let shape = |pattern: &str| format!("ex:S sh:targetClass ex:C ; sh:pattern \"{pattern}\" .");
    let sandbox = pair(&shape("^ab"), &shape("a")).turtle("other.ttl", &shape("c"));
    let step = r#"assumed: no term meets sh:pattern "^ab", and fails sh:pattern "a""#;
    assert_says(&sandbox.run("implies a.ttl b.ttl --certificate proof"), 0, step);
    assert_says(&sandbox.run("verify proof a.ttl b.ttl"), 0, step);
    assert_says(&sandbox.run("verify proof a.ttl other.ttl"), 1, "does not follow");
}

#[test]
fn a_yes_names_the_constraints_that_ensure_each_one() {
    let a = "ex:S sh:targetClass ex:C ; sh:node ex:Base ;
          sh:property [ sh:path ex:name ; sh:datatype xsd:string ; sh:maxCount 1 ; sh:minLength 1 ] .
        ex:Base sh:property [ sh:path ex:id ; sh:minCount 2 ] .
        ex:Unused sh:targetClass ex:D ; sh:path ex:id ; sh:minCount 2 .";
    let b = "ex:T sh:targetClass ex:C ; sh:property [ sh:path ex:id ; sh:minCount 1 ] ,
          [ sh:path ex:name ; sh:nodeKind sh:Literal ; sh:maxCount 1 ; sh:uniqueLang true ] .";
    let report = pair(a, b).run("implies a.ttl b.ttl --verbose --format json").json();
    let text = |it: &serde_json::Value| it["constraint"].as_str().unwrap().to_owned();
    let causes = report["causes"].as_array().unwrap().iter().map(|it| {
        let causes: Vec<_> = it["ensuredBy"].as_array().unwrap().iter().map(text).collect();
        format!("{} <- {}", text(it), causes.join(", "))
    });
    let expected = [
        "ex:T: sh:minCount 1 on ex:id <- ex:Base: sh:minCount 2 on ex:id",
        "ex:T: sh:nodeKind sh:Literal on ex:name <- ex:S: sh:datatype xsd:string on ex:name",
        "ex:T: sh:maxCount 1 on ex:name <- ex:S: sh:maxCount 1 on ex:name",
        "ex:T: sh:uniqueLang true on ex:name <- ex:S: sh:datatype xsd:string on ex:name",
    ];
    assert_eq!(causes.collect::<Vec<_>>(), expected);
}

#[test]
fn nine_in_ten_labelled_implications_are_checked() {
    let Some(root) = outside_data("cases") else { return };
    let table = std::fs::read_to_string(root.join("cases.tsv")).unwrap();
    let rows = table.lines().map(|row| Vec::from_iter(row.split('\t')));
    let proofs = rows.filter(|row| row[2] == "implied").map(|row| {
        let ended = run_in(&root.join(row[0]), &format!("{} --format json", row[1]));
        (row[0], ended.json()["proof"]["checked"] == true)
    });
    let (checked, others): (Vec<_>, Vec<_>) = proofs.partition(|it| it.1);
    assert!(!checked.is_empty() && others.len() * 9 <= checked.len(), "{others:?}");
}
