//! What is folded or shortened, so that a long report can be read.

use super::{assert_has, diff, lines, main_shape, many, report};
use crate::sandbox::{Sandbox, pair};

#[test]
fn a_long_literal_is_shortened_except_in_json() {
    let shape = |most| main_shape(&format!("[ sh:path ex:p ; sh:maxLength {most} ]"));
    let sandbox = pair(&shape(70_000), &shape(65_535));
    for (format, longest) in [("markdown", 1000), ("text", 1000), ("github", 1000)] {
        let ended = diff(&sandbox, &format!("--format {format}"));
        assert_has(&ended, 1, &["valid before, invalid now", " characters)"]);
        assert!(ended.stdout.len() < longest);
    }
    let strings = |most| shape(most).replace("sh:maxL", "sh:datatype xsd:string ; sh:maxL");
    assert_has(&diff(&pair(&strings(300), &strings(200)), ""), 1, &["… (201 characters)\""]);
    assert!(diff(&sandbox, "--format html").stdout.len() < 20_000);
    assert!(
        report(&sandbox, "").1["changes"][0]["counterexample"].as_str().unwrap().len() > 65_536
    );
}

#[test]
fn the_same_change_on_many_shapes_is_one_entry_and_so_are_many_similar_ones() {
    for (path, caption) in [((|_| 0) as fn(usize) -> usize, "likewise:"), (|n| n, "similarly:")] {
        let shapes = |most| many(30, |n| format!("sh:path ex:p{} ; sh:maxCount {most}", path(n)));
        let sandbox = pair(&shapes(2), &shapes(1));
        assert_has(&diff(&sandbox, ""), 1, &[caption, "and 21 more", "30 breaking"]);
        let page = diff(&sandbox, "--format html").stdout;
        assert!(page.matches("<article").count() == 1 && page.contains("breaking <b>30</b>"));
        // The filter for any of the shapes shows that entry.
        assert!(page.contains("ex:S29 (1)</option>") && page.contains(" s29"));
        assert_eq!(diff(&sandbox, "--format markdown").stdout.matches("<details>").count(), 1);
        assert_eq!(lines(&report(&sandbox, "").1["changes"]).len(), 30);
    }
}

#[test]
fn unknowns_of_one_cause_are_one_entry_and_assert_nothing() {
    let shapes = |least| many(3, |n| format!("sh:path ex:p{n} ; sh:minCount {least}"));
    let ended = diff(&pair(&shapes("0"), &shapes("\"one\"")), "");
    assert_has(
        &ended,
        3,
        &["for the same reason:", "ill-formed sh:minCount on ex:p2, which may reject more"],
    );
    assert_eq!(ended.stdout.matches("unknown: ").count(), 1, "{}", ended.stdout);
}

#[test]
fn a_limit_is_named_once() {
    let shapes = |most| many(30, |n| format!("sh:path ex:p{n} ; sh:maxCount {most}"));
    let (code, report) = report(&pair(&shapes(2), &shapes(1)), "--timeout 0");
    assert_eq!((code, lines(&report["changes"]).len()), (3, 1));
}

#[test]
fn markdown_fits_a_comment_however_much_there_is_to_say() {
    let long = "x".repeat(400);
    let shapes = many(150, |n| format!("sh:path ex:{long}{n} ; sh:minCount 2 ; sh:maxCount 1"));
    let ended = Sandbox::new().turtle("a.ttl", &shapes).run("check a.ttl --format markdown");
    assert!(ended.code == 1 && ended.stdout.len() < 65_536, "{}", ended.stdout.len());
    assert!(ended.stdout.ends_with("`--format html` has them.\n"));
}

#[test]
fn verbose_unfolds_markdown_and_pages() {
    let version = |least| many(12, |_| format!("sh:path ex:p ; sh:minCount {least}"));
    let sandbox = pair(&version(0), &version(1));
    for (format, entry) in [("markdown", "<details>"), ("html", "<article")] {
        let entries = |flag| {
            diff(&sandbox, &format!("--format {format} {flag}")).stdout.matches(entry).count()
        };
        assert_eq!([entries(""), entries("--verbose")], [1, 12], "{format}");
    }
}
