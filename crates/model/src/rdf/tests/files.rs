//! Directories, bases, imports and contexts.

use super::*;

fn importing(iri: &str, file: &Path) -> ReadOptions {
    ReadOptions { imports: vec![(iri.into(), file.into())], ..ReadOptions::default() }
}

#[test]
fn a_directory_is_merged_in_order_with_blank_nodes_kept_apart() {
    let folder = folder(&[
        ("b.TTL", "_:x :p <#me> ."),
        ("a b/c.ttl", "_:x :p <../d> ."),
        (".hidden/d.ttl", "broken"),
        ("README.md", "broken"),
    ]);
    let graph = read_path(folder.path(), &ReadOptions::default()).unwrap();
    assert_eq!(lines(&graph), ["_:s0-x :p <file:///d>", "_:s1-x :p <file:///b.TTL#me>"]);

    let base = ReadOptions { base: Some("http://example.org/".into()), ..ReadOptions::default() };
    assert_eq!(lines(&read_path(folder.path(), &base).unwrap())[0], "_:s0-x :p :d");
    let named = read_path(&folder.path().join("a b/c.ttl"), &ReadOptions::default()).unwrap();
    assert_eq!(named.sources().next().unwrap().base, "file:///c.ttl");
}

#[test]
fn what_names_no_file_is_an_error() {
    let folder = folder(&[("README.md", "")]);
    let error = |spec: &Path| read_path(spec, &ReadOptions::default()).unwrap_err();
    assert!(matches!(error(folder.path()), ReadError::NoFiles(_)));
    assert!(matches!(error(&folder.path().join("a.ttl")), ReadError::Io { .. }));
    assert!(error(Path::new("https://example.org/a.ttl")).to_string().contains("ever fetched"));
    let options = ReadOptions { base: Some("relative".into()), ..ReadOptions::default() };
    assert!(matches!(Source::text("a.ttl", "", &options), Err(ReadError::Base { .. })));
}

#[cfg(unix)]
#[test]
fn links_give_each_file_once() {
    let folder = folder(&[("a/a.ttl", "[] :p 1 .")]);
    std::os::unix::fs::symlink("..", folder.path().join("a/up")).unwrap();
    std::os::unix::fs::symlink("a/a.ttl", folder.path().join("b.ttl")).unwrap();
    assert_eq!(lines(&read_path(folder.path(), &ReadOptions::default()).unwrap()).len(), 1);
}

#[test]
fn imports_resolve_among_the_files_given() {
    let folder = folder(&[
        ("a.ttl", ":a owl:imports :b , :c1 , <d.ttl> , <http://www.w3.org/ns/shacl#> ,\n :gone ."),
        ("b.ttl", "<http://example.org/b#> a owl:Ontology ; owl:versionIRI :c1 ."),
        ("d.ttl", ""),
    ]);
    // What is among the files is not looked for elsewhere.
    let options = importing("http://example.org/b", Path::new("missing.ttl"));
    let [warning] = &warnings(&read_path(folder.path(), &options).unwrap())[..] else { panic!() };
    assert!(warning.contains("a.ttl:3:2: owl:imports is never fetched"), "{warning}");
    assert!(warning.contains("given for <http://example.org/gone>, so"), "{warning}");
}

#[test]
fn a_type_that_the_importer_gives_does_not_stand_for_the_import() {
    let folder =
        folder(&[("a.ttl", ":a owl:imports :b . :b a owl:Ontology ."), ("b.ttl", ":s :p :o .")]);
    let read = |options| read_path(&folder.path().join("a.ttl"), &options).unwrap();
    assert!(warnings(&read(ReadOptions::default()))[0].contains("owl:imports is never fetched"));
    let graph = read(importing("http://example.org/b", &folder.path().join("b.ttl")));
    assert_eq!((lines(&graph)[2].as_str(), graph.warnings.len()), (":s :p :o", 0));
}

#[test]
fn mapped_imports_are_followed_through_a_cycle() {
    let folder = folder(&[
        ("a.ttl", ":a owl:imports :b . [] :in 'a' ."),
        ("b.ttl", "<> owl:imports :c ."),
        ("c.ttl", "<> owl:imports :a , :b ."),
        ("unused.ttl", "broken"),
    ]);
    let mapping =
        |name| (format!("http://example.org/{name}"), folder.path().join(format!("{name}.ttl")));
    let options = ReadOptions {
        imports: ["a", "b", "c", "unused"].map(mapping).into(),
        ..ReadOptions::default()
    };
    let graph = read_path(&folder.path().join("a.ttl"), &options).unwrap();
    assert_eq!(lines(&graph)[2..], [":b owl:imports :c", ":c owl:imports :a", ":c owl:imports :b"]);
    assert!(graph.warnings.is_empty());
}

#[test]
fn contexts_come_from_relative_references_and_mappings_only() {
    let with = |context: &str| format!(r#"{{ "@context": "{context}", "@id": "ex:s", "p": 1 }}"#);
    let folder = folder(&[
        ("shapes/near.jsonld", &with("../contexts/outer.json")),
        ("shapes/far.jsonld", &with("https://example.org/context")),
        ("shapes/lost.jsonld", &with("gone.json")),
        ("shapes/loop.jsonld", &with("loop.jsonld")),
        ("contexts/outer.json", r#"{ "@context": ["inner.json", { "p": "ex:p" }] }"#),
        ("contexts/inner.json", "\u{feff}{ \"@context\": { \"ex\": \"http://example.org/\" } }"),
    ]);
    let mapped =
        importing("https://example.org/context", &folder.path().join("contexts/outer.json"));
    let read = |name: &str, options| read_path(&folder.path().join("shapes").join(name), options);
    let plain = ReadOptions::default();
    assert_eq!(lines(&read("near.jsonld", &plain).unwrap()), [":s :p 1"]);
    assert_eq!(lines(&read("far.jsonld", &mapped).unwrap()), [":s :p 1"]);
    let error = |name| read(name, &plain).unwrap_err().to_string();
    assert!(error("far.jsonld").ends_with("--import https://example.org/context=FILE"));
    assert!(error("lost.jsonld").contains("gone.json: "));
    assert!(error("loop.jsonld").contains("loop.jsonld"));
}
