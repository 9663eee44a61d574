//! The formats that draw: `dot`, `svg` and `html`.

use std::collections::BTreeSet;

use regex::Regex;

use crate::sandbox::Sandbox;

/// The labels of the marked edges of a DOT graph, sorted.
fn marked_edges(dot: &str) -> Vec<&str> {
    let marked = dot.lines().filter(|line| line.contains("->") && line.contains("color"));
    let mut labels: Vec<_> = marked.map(|line| line.split('"').nth(1).unwrap()).collect();
    labels.sort_unstable();
    labels
}

#[test]
fn the_edges_to_the_failing_values_are_marked_and_no_others() {
    let named = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:name ; sh:minCount 1 ] .";
    for (constraint, marked) in [
        ("sh:property [ sh:path ex:p ; sh:maxCount 1 ]", &["ex:p", "ex:p"][..]),
        (
            "sh:property [ sh:path ( ex:p [ sh:inversePath ex:q ] ) ; sh:maxCount 0 ]",
            &["ex:p", "ex:q"],
        ),
        ("sh:property [ sh:path [ sh:oneOrMorePath ex:p ] ; sh:nodeKind sh:IRI ]", &["ex:p"]),
        ("sh:property [ sh:path ex:absent ; sh:minCount 1 ]", &["ex:absent"]),
        ("sh:closed true ; sh:ignoredProperties ( ex:name )", &["rdf:type"]),
        ("sh:class ex:D", &[]),
    ] {
        let stricter = format!("{named} ex:S {constraint} .");
        let sandbox = Sandbox::new().turtle("a.ttl", named).turtle("b.ttl", &stricter);
        let dot = sandbox.run("implies a.ttl b.ttl --format dot").stdout;
        assert!(dot.contains("ex:name"), "{dot}");
        assert_eq!(marked_edges(&dot), marked, "{constraint}: {dot}");
    }
}

#[test]
fn without_a_graph_nothing_is_drawn_and_the_verdict_goes_to_standard_error() {
    for format in ["turtle", "dot", "svg"] {
        let ended = Sandbox::new().run(&format!("implies v2.ttl v1.ttl --format {format}"));
        assert_eq!((ended.code, ended.stdout.as_str()), (0, ""));
        assert!(ended.stderr.starts_with("implied"), "{ended:?}");
    }
}

#[test]
fn the_users_text_opens_no_element() {
    let shapes = |more: &str| {
        format!(
            "<http://example.org/S?a&b='> sh:targetClass ex:C ; # </pre><script>alert(1)</script>
               sh:property [ sh:path ex:p ; sh:hasValue \"</svg><img src=x>\\u0001&\" {more} ] ,
               [ sh:path ex:q ; sh:datatype xsd:integer ; sh:in ( \"</style><iframe>\" ) ] ."
        )
    };
    let sandbox =
        Sandbox::new().turtle("a.ttl", &shapes("")).turtle("b&.ttl", &shapes("; sh:maxLength 1"));
    let ours = "html head meta title style body header h1 h2 p nav label input b select option main details summary ul li a \
                article span div code em pre mark figure figcaption footer svg g path rect text";
    let ours: BTreeSet<_> = ours.split(' ').collect();
    let (tag, entity) =
        (Regex::new("</?([a-z0-9]+)").unwrap(), Regex::new("&[#a-z0-9]+;").unwrap());
    for arguments in [
        "implies a.ttl b&.ttl --format svg",
        "implies a.ttl b&.ttl --format html",
        "equiv a.ttl b&.ttl --format html",
        "diff a.ttl b&.ttl --format html",
        "check b&.ttl --format html",
    ] {
        let page = sandbox.run(arguments).stdout;
        let tags: BTreeSet<_> =
            tag.captures_iter(&page).map(|c| c.get(1).unwrap().as_str()).collect();
        assert!(tags.is_subset(&ours), "{arguments}: {tags:?}");
        assert!(page.contains("&lt;/svg&gt;&lt;img src=x&gt;"), "{arguments}: {page}");
        assert!(!entity.replace_all(&page, "").contains(['&', '\u{1}']), "{arguments}: {page}");
    }
}

#[test]
fn the_overview_has_the_gravest_first_and_no_namespaces() {
    let shapes = |p: u32, q: u32| {
        ["A", "B"].map(|name| format!(
            "<http://example.net/shapes#{name}> sh:targetClass ex:{name} ;
               sh:property [ sh:path ex:p ; sh:maxCount {p} ] , [ sh:path ex:q ; sh:maxCount {q} ] ."
        )).concat()
    };
    let sandbox = Sandbox::new().turtle("a.ttl", &shapes(2, 2)).turtle("b.ttl", &shapes(1, 3));
    let page = sandbox.run("diff a.ttl b.ttl --format html").stdout;
    let item = Regex::new(r"<li .*<b>(\w+)</b> <span>&lt;…#(\w)&gt;</span>").unwrap();
    let items: Vec<_> = item.captures_iter(&page).map(|found| found.extract().1).collect();
    assert_eq!(items, [["breaking", "A"], ["breaking", "B"], ["relaxing", "A"], ["relaxing", "B"]]);
}

#[test]
fn a_drawing_is_that_of_the_snapshot() {
    let sandbox = Sandbox::new();
    for format in ["dot", "svg"] {
        let drawing = sandbox.run(&format!("implies v1.ttl v2.ttl --format {format}")).stdout;
        insta::assert_snapshot!(format, drawing);
    }
}
