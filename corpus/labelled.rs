//! The model-labelled problems in `$SHAPEPROOF_DATA/cases`, which are not part of the project.
//!
//! `cases.tsv` has a row for each: its folder, the arguments, the expected verdict or rule, and
//! whether unknown is tolerated.

use std::fs;
use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;

use crate::outside::outside_data;
use crate::sandbox::run_in;

fn assert_expected_answers(flags: &str) {
    let Some(root) = outside_data("cases") else { return };
    let table = fs::read_to_string(root.join("cases.tsv")).unwrap();
    let rows: Vec<_> = table.lines().skip(1).collect();
    assert!(!rows.is_empty());
    let faults: Vec<_> = rows.par_iter().filter_map(|row| fault(&root, row, flags)).collect();
    assert!(faults.is_empty(), "{} of {} fail:\n{}", faults.len(), rows.len(), faults.join("\n"));
}

fn fault(root: &Path, row: &str, flags: &str) -> Option<String> {
    let [folder, arguments, expected, tolerated, ..] = row.split('\t').collect::<Vec<_>>()[..]
    else {
        panic!("a row has too few columns: {row}")
    };
    let arguments = format!("{arguments} --format json --timeout 20 {flags}");
    let ended = run_in(&root.join(folder), &arguments);
    let report: Value = serde_json::from_str(&ended.stdout).unwrap_or_default();
    let is_right = match (report["verdict"].as_str(), report["findings"].as_array()) {
        (Some("unknown"), _) => tolerated == "yes" && ended.code == 3,
        (Some(verdict), _) => {
            verdict == expected
                && ended.code == i32::from(!["implied", "satisfiable"].contains(&verdict))
        }
        (_, Some(findings)) if expected == "none" => {
            ended.code == 0 && findings.iter().all(|finding| finding["level"] == "note")
        }
        (_, Some(findings)) => findings.iter().any(|finding| finding["rule"] == expected),
        (None, None) => false,
    };
    let got = format!("exit code {}: {report} {}", ended.code, ended.stderr.trim());
    (!is_right).then(|| format!("{folder}: {arguments}: expected {expected}, and got {got}"))
}

#[test]
fn each_has_its_expected_answer() {
    assert_expected_answers("");
}

#[test]
fn each_has_its_expected_answer_without_shortcuts() {
    assert_expected_answers("--no-shortcuts");
}
