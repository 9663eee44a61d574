//! What `-h`, `--help` and the man pages show, and in which order.

use regex::Regex;

use crate::sandbox::Sandbox;

/// Each command, with its headings after `Output`.
const COMMANDS: [(&str, &str); 10] = [
    ("diff", "Baseline Input Meaning Limits Proof"),
    ("check", "Baseline Input Meaning Limits"),
    ("example", "Input Meaning Limits"),
    ("implies", "Input Meaning Limits Proof"),
    ("equiv", "Input Meaning Limits Proof"),
    ("sat", "Input Meaning Limits Proof"),
    ("preserves", "Baseline Rules Input Meaning Limits"),
    ("verify", "Input Meaning Limits"),
    #[cfg(feature = "endpoint")]
    ("validate", "Rules Endpoint Input Meaning Limits"),
    #[cfg(not(feature = "endpoint"))]
    ("validate", "Rules Input Meaning Limits"),
    ("translate", "Input Meaning Limits"),
];

/// What the pattern's group matches in a help, joined by spaces.
fn listed(pattern: &str, arguments: &str) -> String {
    let (pattern, help) = (Regex::new(pattern).unwrap(), Sandbox::new().run(arguments).stdout);
    pattern.captures_iter(&help).map(|found| found[1].to_owned()).collect::<Vec<_>>().join(" ")
}

fn flags(arguments: &str) -> String {
    listed(r"(?m)^ +(?:-[a-z], )?--([a-z-]+)", arguments)
}

#[test]
fn every_command_has_its_own_flags_first_and_then_the_groups_in_one_order() {
    for (command, rest) in COMMANDS {
        for help in ["-h", "--help"].map(|flag| format!("{command} {flag}")) {
            let headings = listed(r"(?m)^(\w+):$", &help);
            assert_eq!(headings, format!("Arguments Options Output {rest}"), "{help}");
            assert!(flags(&help).contains("help format output "), "{help}");
        }
    }
}

#[test]
fn the_short_help_has_only_the_everyday_flags() {
    assert_eq!(
        flags("diff -h"),
        "fail-on all-shapes data help format output verbose quiet baseline write-baseline with \
         rename import strict severity ontology subclasses-in-shapes left-out timeout certificate"
    );
    assert!(
        flags("diff --help").ends_with("timeout memory max-nodes threads certificate no-check")
    );
}

#[test]
fn the_man_page_describes_the_rare_flags_too() {
    let sandbox = Sandbox::new();
    sandbox.run("man --output man1");
    let page = sandbox.read("man1/shapeproof-diff.1").unwrap();
    assert!(page.contains("How many threads to use"), "{page}");
}
