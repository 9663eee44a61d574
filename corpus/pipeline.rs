//! What `diff` and `check` offer a CI job: formats, the baseline and `shapeproof.toml`.

use std::fs;

use crate::sandbox::{Sandbox, run_in};

const OLD: &str = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:maxCount 3 ] .";
const FAULTY: &str = "ex:S sh:targetClass ex:C ; sh:property _:p .
    _:p sh:path ex:p ; sh:datatype xsd:date ; sh:class ex:D ; sh:mincount 1 .";

#[test]
fn the_users_text_stays_text_in_every_format() {
    let new = OLD.replace("sh:maxCount 3", r#"sh:hasValue "<b>&{0}%0A```\n::error::x""#);
    let sandbox = Sandbox::new().turtle("old.ttl", OLD).turtle("a,b#.ttl", &new);
    let report =
        |format: &str| sandbox.run(&format!("diff old.ttl a,b#.ttl --format {format}")).stdout;

    let github = report("github");
    assert_eq!(github.lines().count(), 3, "{github}");
    assert!(
        github.starts_with("::error file=a%2Cb#.ttl,line=2,col=57,") && github.contains("%250A"),
        "{github}"
    );
    let junit = report("junit");
    assert!(
        junit.contains(r#"tests="3" failures="1""#)
            && junit.contains("&lt;b&gt;&amp;")
            && !junit.contains("<b>")
    );
    assert!(report("markdown").contains(r#"```` "<b>&{0}%0A```\n::error::x" ````"#));
    assert!(report("html").contains("&lt;b&gt;&amp;"));

    let sarif: serde_json::Value = serde_json::from_str(&report("sarif")).unwrap();
    let [breaking, removed] = &sarif["runs"][0]["results"].as_array().unwrap()[..] else {
        panic!("{sarif}")
    };
    assert!(breaking["message"]["text"].as_str().unwrap().contains("&{{0}}"));
    assert_eq!((&breaking["level"], &removed["level"]), (&"error".into(), &"note".into()));
    // What is gone is shown at the shape that had it.
    assert_eq!(
        removed["locations"][0]["physicalLocation"]["artifactLocation"]["uri"],
        "a%2Cb%23.ttl"
    );
}

#[test]
fn a_baseline_survives_moved_lines_and_renamed_blank_nodes_and_hides_nothing_new() {
    let sandbox = Sandbox::new().turtle("a.ttl", FAULTY);
    assert_eq!(sandbox.run("check a.ttl --write-baseline known.json").code, 0);
    let moved = format!("\n\n{}", FAULTY.replace("_:p", "_:other"));
    let sandbox =
        sandbox.turtle("b.ttl", &moved).turtle("c.ttl", &FAULTY.replace("ex:p ", "ex:q "));
    let ended = sandbox.run("check b.ttl --baseline known.json --fail-on warning");
    assert_eq!(
        (ended.code, ended.stdout.as_str()),
        (0, "No findings; 2 accepted in the baseline.\n")
    );
    let ended = sandbox.run("check c.ttl --baseline known.json");
    assert!(
        ended.code == 1 && ended.stderr.contains("2 of its entries no longer occur"),
        "{ended:?}"
    );
}

#[test]
fn an_accepted_break_passes_and_still_calls_for_a_major_version() {
    let at_most = |count: &str| OLD.replace('3', count);
    let sandbox = Sandbox::new()
        .turtle("3.ttl", OLD)
        .turtle("2.ttl", &at_most("2"))
        .turtle("1.ttl", &at_most("1"));
    let sandbox = sandbox.turtle("a.ttl", FAULTY);
    sandbox.run("check a.ttl --write-baseline known.json");
    sandbox.run("diff 3.ttl 2.ttl --write-baseline known.json");
    let ended = sandbox.run("diff 3.ttl 2.ttl --baseline known.json --format json");
    assert_eq!((ended.code, &ended.json()["bump"]), (0, &"major".into()));
    assert_eq!(sandbox.run("diff 3.ttl 1.ttl --baseline known.json").code, 1);
    assert_eq!(sandbox.run("check a.ttl --baseline known.json").code, 0);
}

#[test]
fn a_baseline_that_cannot_be_trusted_is_neither_read_nor_written() {
    let sandbox = Sandbox::new().turtle("a.ttl", FAULTY).file("later.json", r#"{ "version": 2 }"#);
    for flags in ["--baseline later.json", "--baseline none.json", "--write-baseline a.ttl"] {
        assert_eq!(sandbox.run(&format!("check a.ttl {flags}")).code, 2, "{flags}");
    }
    assert_eq!(sandbox.run("check a.ttl --timeout 0 --write-baseline new.json").code, 3);
    assert_eq!(sandbox.read("new.json"), None);
}

#[test]
fn the_settings_file_gives_defaults_that_flags_override() {
    let settings = "version = 1\ntimeout = 30\n[check]\nformat = \"json\"\n[rules]\nimpossible-value = \"warning\"";
    let sandbox = Sandbox::new().turtle("a.ttl", FAULTY).file("shapeproof.toml", settings);
    let ended = sandbox.run("check a.ttl");
    assert_eq!((ended.code, &ended.json()["findings"][1]["level"]), (0, &"warning".into()));
    assert!(
        sandbox.run("check a.ttl --format short --timeout 9").stdout.ends_with("2 warnings.\n")
    );
    assert_eq!(sandbox.run("check a.ttl --rule impossible-value=error").code, 1);
    assert_eq!(sandbox.run("check a.ttl --no-config").code, 1);
}

#[test]
fn settings_are_found_above_and_name_files_beside_themselves() {
    let sandbox = Sandbox::new()
        .turtle("a.ttl", FAULTY)
        .file("shapeproof.toml", "[check]\nbaseline = \"known.json\"");
    sandbox.run("check a.ttl --write-baseline known.json");
    [".git", "below"].iter().for_each(|name| fs::create_dir(sandbox.path().join(name)).unwrap());
    assert_eq!(run_in(&sandbox.path().join("below"), "check ../a.ttl").code, 0);
}

#[test]
fn settings_name_data_beside_themselves_or_at_a_revision() {
    let sandbox = Sandbox::new()
        .turtle("a.ttl", "ex:S sh:targetNode ex:a ; sh:class ex:C .")
        .turtle("types.ttl", "ex:a a ex:C .")
        .turtle("below/data.ttl", "ex:a ex:p 1 .")
        .committed();
    let run = || run_in(&sandbox.path().join("below"), "validate -s ../a.ttl data.ttl");
    assert_eq!(run().code, 1);
    for name in ["types.ttl", "HEAD:types.ttl"] {
        let settings = format!("validate.background = '{name}'");
        fs::write(sandbox.path().join("shapeproof.toml"), settings).unwrap();
        assert_eq!(run().code, 0, "{name}");
    }
}

#[test]
fn settings_take_what_shapes_a_comparison() {
    let settings = "implies.all = true
        [diff]
        with = ['base.ttl']
        data = 'data.ttl'
        rename = ['ex:old=ex:p']
        all-shapes = true";
    let sandbox = Sandbox::new()
        .turtle("base.ttl", "ex:S sh:targetClass ex:C ; sh:property ex:P .")
        .turtle("data.ttl", "ex:a a ex:C ; ex:p 1, 2 .")
        .turtle("below/a.ttl", "ex:P sh:path ex:old ; sh:maxCount 2 .")
        .turtle("below/b.ttl", "ex:P sh:path ex:p ; sh:maxCount 1 .")
        .file("shapeproof.toml", settings)
        .committed();
    let run = |arguments| run_in(&sandbox.path().join("below"), arguments);
    let report = run("diff a.ttl b.ttl --format json").json();
    let [change] = &report["changes"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!((&change["kind"], &change["affected"]), (&"breaking".into(), &1.into()));
    assert!(run("implies a.ttl b.ttl --format json").json()["failures"].is_array());
    assert_eq!(run("implies b.ttl b.ttl --shape ex:P").code, 0, "--shape overrules `all`");
}

#[test]
fn a_bad_setting_is_an_error_at_its_line() {
    let faults = [
        "version = 2",
        "recursoin = \"greatest\"",
        "recursion = \"best\"",
        "strict = \"yes\"",
        "output = \"a.ttl\"",
        "validate = { focus = \"ex:a\" }",
        "diff = { fail-on = \"often\" }",
        "rules = { unknown-term = \"fatal\" }",
        "timeout =",
    ];
    for fault in faults {
        let sandbox =
            Sandbox::new().turtle("a.ttl", OLD).file("shapeproof.toml", format!("\n{fault}\n"));
        let ended = sandbox.run("check a.ttl");
        assert!(
            ended.code == 2 && ended.stderr.starts_with("error: shapeproof.toml:2: "),
            "{ended:?}"
        );
    }
}

#[test]
fn the_gravest_annotations_come_first() {
    let shapes = "ex:A sh:targetClass ex:C ; sh:mincount 1 .
        ex:B sh:targetClass ex:C ; sh:minLength 'a' .";
    let query =
        "ex:Z sh:targetClass ex:C ; sh:sparql [ sh:select 'SELECT $this { FILTER(1 + 1 = 3) }' ] .";
    let sandbox =
        Sandbox::new().turtle("a.ttl", shapes).turtle("b.ttl", &format!("{shapes}\n{query}"));
    let report = sandbox.run("diff a.ttl b.ttl --format github").stdout;
    assert!(report.starts_with("::warning file=b.ttl,line=4,"), "{report}");

    // The same change in a dozen shapes, and after them another.
    let list = |count: u8| {
        let property =
            |path: &str| format!("sh:property [ sh:path ex:{path} ; sh:maxCount {count} ]");
        let alike =
            (0..12).map(|it| format!("ex:A{it} sh:targetClass ex:C{it} ; {} .\n", property("p")));
        let last = format!("ex:Z sh:targetClass ex:Z ; {} .", property("last"));
        alike.collect::<String>() + &last
    };
    let sandbox = sandbox.turtle("a.ttl", &list(2)).turtle("b.ttl", &list(1));
    let report = sandbox.run("diff a.ttl b.ttl --format github").stdout;
    let errors: Vec<_> = report.lines().filter(|it| it.starts_with("::error ")).collect();
    assert!(errors.len() == 13 && errors[..10].concat().contains("ex:last"), "{report}");
}

#[test]
fn sarif_has_what_code_scanning_requires_and_nothing_that_is_accepted() {
    let sandbox = Sandbox::new().turtle("a.ttl", FAULTY).file("empty.ttl", "");
    let run = |arguments: &str| {
        sandbox.run(&format!("{arguments} --format sarif")).json()["runs"][0].take()
    };
    for run in [run("check a.ttl"), run("diff a.ttl empty.ttl")] {
        let results = run["results"].as_array().unwrap();
        assert!(!results.is_empty());
        for result in results {
            let rule =
                &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
            assert_eq!(rule["id"], result["ruleId"]);
            for field in ["shortDescription", "fullDescription", "help"] {
                assert!(rule[field]["text"].as_str().is_some_and(|it| !it.is_empty()), "{rule}");
            }
            let region = &result["locations"][0]["physicalLocation"]["region"];
            for field in ["startLine", "startColumn", "endLine", "endColumn"] {
                assert!(region[field].as_u64() >= Some(1), "{result}");
            }
        }
    }
    assert_eq!(run("check a.ttl --write-baseline known.json")["results"], serde_json::json!([]));
}

#[test]
fn no_two_junit_cases_have_one_name() {
    let shapes = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:mincount 1 ],
        [ sh:path ex:p ; sh:mincount 2 ], [ sh:path ex:é ; sh:mincount 1 ], [ sh:path ex:ü ; sh:mincount 1 ] .";
    let report = Sandbox::new().turtle("a.ttl", shapes).run("check a.ttl --format junit").stdout;
    let cases = report.lines().filter_map(|line| line.split_once("<testcase "));
    let names = cases.map(|(_, case)| case.split(" file=").next().unwrap());
    let mut keys: Vec<_> =
        names.map(|name| name.replace(|c: char| !c.is_ascii_alphanumeric(), "-")).collect();
    let count = keys.len();
    keys.sort();
    keys.dedup();
    assert!(count >= 5 && keys.len() == count && report.contains(" (2)\""), "{report}");
}
