//! `translate --to tptp`, and what E makes of it.

use std::fmt::Write;
use std::fs;

use crate::eprover;
use crate::outside::outside_data;
use crate::sandbox::{Sandbox, pair, run_in};

fn export(files: &Sandbox, arguments: &str) -> String {
    let ended = files.run(&format!("translate {arguments} --to tptp"));
    assert_eq!(ended.code, 0, "{ended:?}");
    ended.stdout
}

/// E proves the export with the first flags, and not with the second.
fn assert_proof_needs(files: &Sandbox, [with, without]: [&str; 2]) {
    let proves = |arguments| eprover::proves(&export(files, arguments));
    assert!(proves(with), "no proof of {with}:\n{}", export(files, with));
    assert!(!proves(without), "a proof of {without}:\n{}", export(files, without));
}

#[test]
fn each_flag_that_changes_the_meaning_changes_the_proof() {
    if !eprover::is_installed() {
        return;
    }
    let at_n = |constraints: &str| format!("ex:S sh:targetNode ex:n ; {constraints} .");
    let (is_a, is_b) = (at_n("sh:class ex:A"), at_n("sh:class ex:B"));
    let below = "ex:A rdfs:subClassOf ex:B .";
    let open = "ex:T sh:property [ sh:path ex:p ; sh:node ex:T ] .";
    let either = at_n("sh:or ( ex:T [ sh:not ex:T ] )") + open;
    let liar = is_a.clone() + "ex:Liar sh:not ex:Liar .";
    let gap = at_n("sh:class ex:A ; sh:minLength 'many'");
    let owl = is_a.clone() + "ex:G sh:entailment <http://www.w3.org/ns/entailment/RDFS> .";
    for (a, b, flags) in [
        (&is_a, &is_b, ["--ontology o.ttl", ""]),
        (&is_a, &(is_b.clone() + below), ["--subclasses-in-shapes", ""]),
        (&is_a, &at_n("sh:class ex:B ; sh:severity sh:Warning"), ["--severity violation", ""]),
        (&is_a, &either, ["", "--recursion kripke-kleene"]),
        (&is_a, &either, ["--recursion supported", "--recursion supported-partial --cautious"]),
        (&is_a, &liar, ["", "--recursion stable"]),
        (&is_a, &gap, ["--left-out ignore", ""]),
        (&is_a, &owl, ["--left-out ignore", ""]),
        (&is_a, &(is_a.replace("ex:n", "ex:m")), ["--shape ex:S", ""]),
        (&is_a, &(is_b.clone() + "ex:U sh:class ex:A ."), ["--shape ex:S --other-shape ex:U", ""]),
    ] {
        let arguments = flags.map(|flags| format!("a.ttl b.ttl {flags}"));
        assert_proof_needs(
            &pair(a, b).turtle("o.ttl", below),
            arguments.each_ref().map(|it| &**it),
        );
    }
}

#[test]
fn each_document_has_its_own_revision_of_the_ontology() {
    let shapes = "ex:S sh:targetClass ex:B ; sh:nodeKind sh:IRI .";
    let files = pair(shapes, shapes).turtle("o.ttl", "ex:C rdfs:subClassOf ex:D .").committed();
    let files = files.turtle("o.ttl", "ex:A rdfs:subClassOf ex:B .");
    if eprover::is_installed() {
        assert_proof_needs(
            &files,
            ["a.ttl b.ttl --ontology o.ttl", "HEAD:a.ttl b.ttl --ontology o.ttl"],
        );
    }
}

#[test]
fn one_document_gives_axioms_alone() {
    let never = "ex:S sh:property [ sh:path ex:p ; sh:minCount 2 ; sh:in ( 1 ) ] .";
    let files = pair(never, &format!("{never} ex:S sh:targetNode ex:n ."));
    assert!(!export(&files, "b.ttl").contains("conjecture"));
    if eprover::is_installed() {
        assert_proof_needs(&files, ["b.ttl", "a.ttl"]);
        assert_proof_needs(&files, ["a.ttl --shape ex:S", "a.ttl"]);
    }
}

#[test]
fn what_is_the_same_in_both_needs_no_induction_and_no_reading() {
    let shapes = |most: u32| {
        format!(
            "ex:S sh:targetNode ex:n ; sh:node ex:T ; sh:property [ sh:path ex:q ; sh:maxCount {most} ] .
             ex:T sh:property [ sh:path ex:p ; sh:node ex:T ] ;
                 sh:sparql [ sh:select 'SELECT $this {{ $this ?p $this }}' ] ."
        )
    };
    if eprover::is_installed() {
        let files = pair(&shapes(500), &shapes(501));
        assert_proof_needs(&files, ["a.ttl b.ttl", "b.ttl a.ttl"]);
        assert_proof_needs(&files, ["a.ttl b.ttl", "a.ttl b.ttl --recursion supported --cautious"]);
    }
}

#[test]
fn each_weakening_is_listed_with_its_place() {
    let shapes = "ex:S sh:targetClass ex:A ; sh:not ex:S ;
        sh:pattern 'a' ;
        sh:sparql [ sh:select 'SELECT $this { $this ?p $this }' ] ;
        sh:property [ sh:path [ sh:zeroOrMorePath ex:p ] ; sh:minCount 9 ; sh:maxCount 7 ] .";
    let files = pair("ex:S sh:targetNode ex:n ; sh:nodeKind sh:IRI ; sh:closed true .", shapes);
    assert!(export(&files, "a.ttl").contains("% Nothing is weakened.\n"));
    let text = export(&files, "a.ttl b.ttl --recursion stable");
    let head: Vec<_> = text.lines().take_while(|line| line.starts_with('%')).collect();
    insta::assert_snapshot!(head.join("\n"), @r#"
    % A proof of the conjecture shows that a.ttl implies b.ttl.
    %
    % Weakened: rdfs:subClassOf* is a transitive relation, and maybe not the least.
    %   b.ttl:2:6: a target of ex:S
    %
    % Weakened: a repeated path is a transitive relation, and maybe not the least.
    %   b.ttl:5:21: a shape in ex:S
    %
    % Weakened: a recursive shape is any solution of its definition.
    %   b.ttl:2:1: ex:S
    %
    % Weakened: datatypes, orders, lengths, patterns and languages have only a few laws.
    %   b.ttl:3:9: sh:pattern "a"
    %
    % Weakened: counting beyond 8 only gives the smaller counts.
    %   b.ttl:5:60: sh:minCount 9
    %
    % Weakened: a query, or what is left out, is a relation without axioms.
    %   b.ttl:4:9: sh:sparql ...
    %
    % Weakened: a cycle through negation may have no model, so nothing follows.
    %   b.ttl:2:1: ex:S
    "#);
}

#[test]
fn the_users_text_stays_text() {
    let terms = [
        r#""a\"). fof(x, axiom, $false). %""#,
        r"'é'",
        r"'\\u00E9'",
        r"'e\u0301'",
        r"'😀'",
        r"'a\nfof(y, axiom, $false).'",
        r"'a\\nfof(y, axiom, $false).'",
        r"'a\\'",
        r"'a'@en",
        r#"'a"@en'"#,
        r"ex:é",
        r"'<http://example.org/é>'",
        r"''",
    ];
    let shapes = |listed: &[&str]| {
        format!(
            "<http://example.org/Größe'%25> sh:targetObjectsOf ex:größe ; sh:in ( {} ) ;
                 sh:pattern '''\nfof(z, axiom, $false).|é|\r|''' ; sh:minCount 'é\\n*/' .",
            listed.join(" ")
        )
    };
    let files = pair(&shapes(&terms[1..]), &shapes(&terms));
    let text = export(&files, "a.ttl b.ttl");
    assert!(text.chars().all(|it| matches!(it, ' '..='~' | '\n')), "{text}");
    let starts = ["%", "fof(axiom_", "fof(implied, "];
    assert!(text.lines().all(|it| it.is_empty() || starts.iter().any(|s| it.starts_with(s))));
    assert!(text.starts_with("% left out: b.ttl:"), "{text}");
    if eprover::is_installed() {
        assert_proof_needs(&files, ["a.ttl b.ttl", "b.ttl a.ttl"]);
        for place in 0..terms.len() {
            let others = [&terms[..place], &terms[place + 1..]].concat();
            let at = format!(
                "ex:S sh:targetNode {} ; sh:not [ sh:in ( {} ) ] .",
                terms[place],
                others.join(" ")
            );
            let problem = export(&pair("", &at), "a.ttl b.ttl");
            assert!(eprover::proves(&problem), "{problem}");
        }
    }
}

#[test]
fn the_text_grows_as_the_documents_do() {
    let size = |count: usize| {
        let list = |item: fn(usize) -> String| (0..count).map(item).collect::<Vec<_>>().join(" ");
        let mut shapes = format!(
            "ex:S sh:targetClass ex:A ; sh:closed true ; sh:in ( {} ) ; sh:languageIn ( {} ) ;
                 sh:xone ( {} ) ; sh:property [ sh:path ( {} ) ; sh:maxCount {} ] .",
            list(|it| format!("{it}")),
            list(|it| format!("'x-{it}'")),
            list(|it| format!("[ sh:minInclusive {it} ; sh:maxLength {it} ]")),
            list(|it| format!("ex:p{it}")),
            u64::MAX,
        );
        for it in 0..count {
            write!(shapes, "ex:S sh:property [ sh:path ex:p{it} ; sh:minCount {it}000000 ] .")
                .unwrap();
        }
        export(&pair("", &shapes), "a.ttl b.ttl").len()
    };
    let [small, medium, large] = [200, 400, 800].map(size);
    assert!(large - medium < (medium - small) * 9 / 4, "{small}, {medium}, {large}");
}

#[test]
fn flags_that_do_not_fit_are_errors() {
    let files = Sandbox::new();
    for (arguments, message) in [
        ("--to tptp --format dot", "only the automaton"),
        ("--to game --shape ex:PersonShape", "--shape needs --to tptp"),
        ("--to tptp --shape ex:Nobody", "ex:Nobody"),
        ("--to tptp --shape ex:PersonShape --other-shape ex:NameShape", "<B>"),
    ] {
        let ended = files.run(&format!("translate v2.ttl {arguments}"));
        assert!(ended.code == 2 && ended.stderr.contains(message), "{ended:?}");
    }
    let report = files.run("translate v2.ttl v1.ttl --to tptp --format json").json();
    assert_eq!(
        (&report["stage"], &report["text"]),
        (&"tptp".into(), &export(&files, "v2.ttl v1.ttl").into())
    );
}

/// The model-labelled problems, as in [`crate::labelled`].
#[test]
fn e_proves_many_labelled_implications_and_nothing_false() {
    let Some(root) = outside_data("cases").filter(|_| eprover::is_installed()) else { return };
    let table = fs::read_to_string(root.join("cases.tsv")).unwrap();
    let mut tally = std::collections::BTreeMap::<_, [usize; 2]>::new();
    for row in table.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>()) {
        let Some(("implies" | "sat", arguments)) = row[1].split_once(' ') else { continue };
        let ended = run_in(&root.join(row[0]), &format!("translate {arguments} --to tptp"));
        assert_eq!(ended.code, 0, "{}: {ended:?}", row[0]);
        let is_proved = eprover::proves(&ended.stdout);
        assert!(!is_proved || ["implied", "unsatisfiable"].contains(&row[2]), "{}", row[0]);
        tally.entry(row[2]).or_default()[usize::from(is_proved)] += 1;
    }
    println!("without a proof, and with one: {tally:?}");
    assert!(tally["implied"][1] >= 25, "{tally:?}");
}
