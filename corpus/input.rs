//! Reading files as people have them: imports, directories, revisions and other syntaxes.

use std::fs;

use crate::sandbox::{Ended, Sandbox, assert_says, command, run_in};

const IMPORTS: &str = "<http://www.w3.org/2002/07/owl#imports>";
const MAIN: &str = "ex:Main sh:targetClass ex:C ; sh:property ex:Name .";
const NAME: &str = "ex:Name sh:path ex:name ; sh:minCount 1 .";
const ONE_NAME: &str = "ex:Name sh:path ex:name ; sh:minCount 1 ; sh:maxCount 1 .";

fn importing(iri: &str) -> String {
    format!("<> {IMPORTS} {iri} . {MAIN}")
}

fn catalog(entries: &str) -> String {
    format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>")
}

#[track_caller]
fn assert_misses_the_name(sandbox: Sandbox, shapes: &str) {
    let sandbox = sandbox.turtle("data.ttl", "ex:n a ex:C .");
    let ended = sandbox.run(&format!("validate --shapes {shapes} data.ttl"));
    assert_says(&ended, 1, "ex:name");
    assert!(!ended.stderr.contains("warning"), "{ended:#?}");
}

#[test]
fn an_import_is_read_at_the_revision_of_its_side() {
    let entry = "<uri name='http://example.org/listed' uri='lib/common.ttl'/>";
    for (iri, flag) in [
        ("ex:given", "--import http://example.org/given=lib/common.ttl"),
        ("ex:given", "--import http://example.org/given=../shapes/lib"),
        ("<lib/common.ttl>", ""),
        ("ex:listed", ""),
    ] {
        let sandbox = Sandbox::new()
            .turtle("shapes/main.ttl", &importing(iri))
            .turtle("shapes/lib/common.ttl", NAME)
            .turtle("lib/common.ttl", "not the file that is meant")
            .file("shapes/catalog-v001.xml", catalog(entry))
            .committed();
        let directory = sandbox.path().join("shapes");
        let diff = || run_in(&directory, &format!("diff HEAD:main.ttl main.ttl {flag}"));
        assert_says(&diff(), 0, "No change");
        let _changed = sandbox.turtle("shapes/lib/common.ttl", ONE_NAME);
        assert_says(&diff(), 1, "sh:maxCount 1");
    }
}

#[test]
fn an_untracked_import_is_read_from_disk_and_a_later_one_is_not() {
    for (iri, flag, warning) in [
        ("ex:b", "--import http://example.org/b=b.ttl", "did not exist at this revision"),
        ("<b.ttl>", "", "no file was given for <file:///b.ttl>"),
    ] {
        let sandbox = Sandbox::new().turtle("a.ttl", &importing(iri)).committed();
        let sandbox = sandbox.turtle("b.ttl", NAME);
        assert_says(&sandbox.run(&format!("diff HEAD:a.ttl a.ttl {flag}")), 0, "No change");
        let ended = sandbox.committed().run(&format!("diff HEAD~1:a.ttl a.ttl {flag}"));
        assert_says(&ended, 1, "sh:minCount 1");
        assert_says(&ended, 1, warning);
    }
}

#[test]
fn an_import_in_a_submodule_is_read_at_the_commit_of_that_time() {
    let module = Sandbox::new().turtle("common.ttl", NAME).committed();
    let sandbox = Sandbox::new().turtle("a.ttl", &importing("ex:b"));
    let sandbox = sandbox.turtle("b.ttl", &importing("<lib/common.ttl>"));
    fs::rename(module.path(), sandbox.path().join("lib")).unwrap();
    let sandbox = sandbox.committed().turtle("lib/common.ttl", ONE_NAME);
    for arguments in ["a.ttl a.ttl --import http://example.org/b=lib/common.ttl", "b.ttl b.ttl"] {
        assert_says(&sandbox.run(&format!("diff HEAD:{arguments}")), 1, "sh:maxCount 1");
    }
}

#[test]
fn a_context_is_read_at_the_revision_of_its_side() {
    let context = |count: &str| {
        format!(r#"{{"@context": {{"sh": "http://www.w3.org/ns/shacl#", "n": "sh:{count}"}}}}"#)
    };
    let shapes = r#"{"@context": "https://example.org/c", "@id": "urn:S", "n": 1,
        "sh:targetClass": {"@id": "urn:C"}, "sh:path": {"@id": "urn:p"}}"#;
    let sandbox = Sandbox::new().file("s.jsonld", shapes).file("c.json", context("minCount"));
    let sandbox = sandbox.committed().file("c.json", context("maxCount"));
    let ended = sandbox.run("diff HEAD:s.jsonld s.jsonld --import https://example.org/c=c.json");
    assert_says(&ended, 1, "may now have at most 1 value");
}

#[test]
fn a_relative_import_is_read() {
    for (iri, file) in [
        ("<b.ttl>", "x/b.ttl"),
        ("<./my%20lib/b.ttl#>", "x/my lib/b.ttl"),
        // It has the same IRI as the file that imports it.
        ("<../a.ttl>", "a.ttl"),
    ] {
        let sandbox = Sandbox::new().turtle("x/a.ttl", &importing(iri)).turtle(file, NAME);
        assert_misses_the_name(sandbox, "x/a.ttl");
    }
    let chain = Sandbox::new()
        .turtle("a.ttl", &importing("<lib/b.ttl>"))
        .turtle("lib/b.ttl", &format!("<> {IMPORTS} <c.ttl> , <../a.ttl> ."))
        .turtle("lib/c.ttl", NAME);
    assert_misses_the_name(chain, "a.ttl");
}

#[test]
fn a_catalog_resolves_an_import() {
    let with = |entries: &str| {
        Sandbox::new()
            .turtle("a.ttl", &importing("ex:common.ttl"))
            .turtle("lib/common.ttl", NAME)
            .file(
                "lib/next.xml",
                catalog("<uri name='http://example.org/common.ttl' uri='common.ttl'/>"),
            )
            .file("catalog-v001.xml", catalog(entries))
    };
    for entries in [
        "<uri name='http://example.org/common.ttl' uri='lib/common.ttl'/>",
        "<group xml:base='lib/'><uri name='http://example.org/common.ttl' uri='common.ttl'/></group>",
        "<rewriteURI uriStartString='http://example.org/' rewritePrefix='lib/'/>",
        "<nextCatalog catalog='catalog-v001.xml'/><nextCatalog catalog='lib/next.xml'/>",
    ] {
        assert_misses_the_name(with(entries), "a.ttl");
    }
    assert_says(&with("<uri>").run("sat a.ttl"), 2, "catalog-v001.xml:1:");
    let gone = with("<uri name='http://example.org/common.ttl' uri='gone.ttl'/>").run("sat a.ttl");
    assert!(gone.stderr.contains("no file was given for <http://example.org/common.ttl>"));
}

#[test]
fn json_and_xml_in_a_directory_are_read_if_they_are_rdf() {
    let json = r#"{"@id": "ex:Name", "sh:maxCount": 1,
        "@context": {"sh": "http://www.w3.org/ns/shacl#", "ex": "http://example.org/"}}"#;
    let xml = "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
        xmlns:sh='http://www.w3.org/ns/shacl#'><r:Description r:about='http://example.org/Name'>\
        <sh:maxCount r:datatype='http://www.w3.org/2001/XMLSchema#integer'>1</sh:maxCount>\
        </r:Description></r:RDF>";
    for (name, text) in [("new/extra.json", json), ("new/extra.XML", xml)] {
        let sandbox = Sandbox::new()
            .turtle("old/a.ttl", &format!("{MAIN} {NAME}"))
            .turtle("new/a.ttl", &format!("{MAIN} {NAME}"))
            .file("new/package.json", r#"{"name": "not RDF"}"#)
            .file("new/schema.json", r#"{"properties": {"@context": {"type": "string"}}}"#)
            .file("new/pom.xml", "<?xml version='1.0'?><project><name>x</name></project>")
            .turtle("new/README.md", NAME)
            .file(name, text)
            .committed();
        for arguments in ["diff old new", "diff HEAD:old HEAD:new"] {
            let ended = sandbox.run(arguments);
            assert_says(&ended, 1, "may now have at most 1 value");
            assert!(!ended.stderr.contains("warning"), "{ended:#?}");
        }
    }
}

#[test]
fn broken_json_with_shapes_is_not_passed_over() {
    let json = r#"{"@context": {"sh": "http://www.w3.org/ns/shacl#"}, "sh:minCount": 1"#;
    for text in [format!("// a comment\n{json}}}"), json.into()] {
        let sandbox = Sandbox::new().turtle("shapes/a.ttl", MAIN).file("shapes/b.json", text);
        assert_says(&sandbox.run("sat shapes"), 2, "b.json:1:");
    }
}

#[test]
fn shapes_that_a_directory_passes_over_get_a_warning() {
    let sandbox = Sandbox::new()
        .turtle("shapes/a.ttl", &importing("<used.txt>"))
        .turtle("shapes/used.txt", NAME)
        .turtle("shapes/b.ttl.txt", NAME)
        .turtle("shapes/.c.ttl", NAME)
        .file("shapes/d.shaclc", "shape <urn:S> {}")
        .committed();
    for spec in ["shapes", "HEAD:shapes"] {
        let Ended { stderr, .. } = sandbox.run(&format!("sat {spec}"));
        assert!(stderr.contains("shapes/.c.ttl: this file looks like shapes"), "{stderr}");
        assert!(stderr.contains("(and 1 more like it)"), "{stderr}");
        assert!(stderr.contains("shapes/d.shaclc: this is SHACL's compact syntax"), "{stderr}");
    }
}

#[test]
fn two_equal_paths_are_one() {
    let shapes = "ex:Main sh:targetClass ex:C ; sh:property ex:P .
        ex:P sh:path [ sh:inversePath ex:p ] , [ sh:inversePath ex:p ] ; sh:minCount 1 .";
    let sandbox = Sandbox::new().turtle("a.ttl", shapes).turtle("data.ttl", "ex:c a ex:C .");
    let ended = sandbox.run("validate --shapes a.ttl data.ttl");
    assert_says(&ended, 1, "^ex:p");
    assert_says(&ended, 1, "they are equal, and are read as one");
}

#[test]
fn a_literal_as_subject_is_skipped_with_a_warning() {
    for literal in ["\"7\"^^xsd:integer", "'a'@en", "'''a\nb'''", "7", "-1.5", "true"] {
        let statement = format!("{literal} a ex:C ; ex:p 1 , 2 .");
        let sandbox = Sandbox::new()
            .turtle("a.ttl", &format!("{MAIN}\n{statement}\n{NAME}"))
            .turtle("data.ttl", &format!("{statement} ex:n a ex:C ; ex:name 'n' ."))
            .turtle("bad.ttl", &format!("{statement} ex:n a ex:C ."))
            .turtle("open.ttl", &format!("{literal} a ex:C\n{MAIN}"));
        let ended = sandbox.run("validate --shapes a.ttl data.ttl");
        assert_says(&ended, 0, "a.ttl:3:1: a literal cannot be a subject");
        assert_says(&ended, 0, "data.ttl:2:1: a literal cannot be a subject");
        assert_says(&sandbox.run("validate --shapes a.ttl bad.ttl"), 1, "ex:name");
        let line = 3 + literal.matches('\n').count();
        assert_says(&sandbox.run("check open.ttl"), 2, &format!("open.ttl:{line}:1: "));
    }
}

#[test]
fn a_term_may_have_a_type_and_a_language_and_a_faulty_one_is_named() {
    let with = |definition: &str| {
        let shapes = r#"{"@context": "c.jsonld", "@id": "urn:S", "n": "1",
            "sh:targetClass": {"@id": "http://example.org/C"}, "sh:path": {"@id": "http://example.org/name"}}"#;
        let context = format!(
            "{{\"@context\": {{\"sh\": \"http://www.w3.org/ns/shacl#\",\n\"n\": {{\"@id\": \"sh:minCount\", {definition}}}}}}}"
        );
        Sandbox::new().file("s.jsonld", shapes).file("c.jsonld", context)
    };
    let both = r#""@type": "http://www.w3.org/2001/XMLSchema#integer", "@language": "en""#;
    assert_misses_the_name(with(both), "s.jsonld");
    let ended = with(r#""@language": 5"#).run("check s.jsonld");
    assert_says(&ended, 2, "c.jsonld:2:1: in the context's definition of \"n\"");
}

#[test]
fn a_string_may_hold_nul() {
    let sandbox = Sandbox::new()
        .turtle("a.ttl", "[] sh:targetNode <urn:a> ; sh:path <urn:p> ; sh:hasValue '\\u0000' .")
        .file("data.nt", "<urn:a> <urn:p> \"\0\" .\n");
    assert_says(&sandbox.run("validate --shapes a.ttl data.nt"), 0, "onforms");
}

#[test]
fn the_lists_of_dash_need_no_definition() {
    let shapes = |list: &str| format!("ex:S sh:targetClass ex:C ; sh:path ex:p ; sh:or {list} .");
    let sandbox = Sandbox::new()
        .turtle("a.ttl", &shapes("<http://datashapes.org/dash#StringOrLangString>"))
        .turtle("b.ttl", &shapes("( [ sh:datatype rdf:langString ] [ sh:datatype xsd:string ] )"))
        .turtle("data.ttl", "ex:n a ex:C ; ex:p 'a' , 'b'@en , 31 .");
    assert_says(&sandbox.run("equiv a.ttl b.ttl --strict"), 0, "quivalent");
    assert_says(&sandbox.run("validate --shapes a.ttl data.ttl"), 1, "31");
}

#[test]
fn an_xml_literal_gains_no_namespaces() {
    let data = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
        xmlns:ex='http://example.org/'><ex:C rdf:about='urn:a'>\
        <ex:p rdf:parseType='Literal'><b>hi</b></ex:p></ex:C></rdf:RDF>";
    let shapes = "[] sh:targetNode <urn:a> ; sh:path ex:p ; sh:maxLength 20 ;
        sh:hasValue '<b>hi</b>'^^rdf:XMLLiteral .";
    let sandbox = Sandbox::new().turtle("a.ttl", shapes).file("data.rdf", data);
    assert_says(&sandbox.run("validate --shapes a.ttl data.rdf"), 0, "onforms");
}

#[test]
fn other_syntaxes_are_refused_by_name() {
    let owl = "<?xml version='1.0'?><Ontology xmlns='http://www.w3.org/2002/07/owl#'><Prefix/></Ontology>";
    for (name, text, words) in [
        (
            "a.shaclc",
            "PREFIX ex: <urn:>\nshape ex:S -> ex:C {\n}",
            "compact syntax, which is not read; convert",
        ),
        ("a.ttl", "# x\nBASE <urn:>\nIMPORTS <urn:b>\nshapeClass <C> {}", "compact syntax"),
        ("a.ttl", "<a:s> <a:p> 1 {| <a:q> 2 |} .", "a.ttl:1:15: this is the syntax of RDF 1.2"),
        ("a.ttl", "<< <a:s> <a:p> 1 >> <a:q> 2 .", "RDF 1.2"),
        ("a.nt", "<a:s> <a:p> <<( <a:s> <a:p> <a:o> )>> .", "RDF 1.2"),
        ("a.ttl", "<a:s> <a:p> 1 ~ <a:r> .", "RDF 1.2"),
        ("a.ttl", "VERSION \"1.2\"\n<a:s> <a:p> 1 .", "RDF 1.2"),
        ("a.ttl", "<a:s> <a:p> 'a'@ar--rtl .", "the syntax of RDF 1.2"),
        ("a.owl", owl, "OWL/XML, which is not read; convert it with `robot"),
        ("a.owl", "Prefix(:=<urn:>)\nOntology()", "functional syntax"),
        ("a.omn", "Prefix: : <urn:>\nOntology: <urn:o>", "Manchester syntax"),
        ("a.yaml", "id: urn:a\nimports:\n  - linkml:types\nclasses:\n  A:\n", "`gen-shacl FILE`"),
    ] {
        let sandbox = Sandbox::new().file(name, text).turtle("shapes.ttl", MAIN);
        assert_says(&sandbox.run(&format!("check {name}")), 2, words);
        assert_says(&sandbox.run(&format!("validate --shapes shapes.ttl {name}")), 2, words);
    }
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_file_as_it_was() {
    let sandbox = Sandbox::new().turtle("a.ttl", MAIN).file("out/report", "old");
    let sandbox = sandbox.file("out/linked", "old");
    fs::hard_link(sandbox.path().join("out/linked"), sandbox.path().join("link")).unwrap();
    for file in ["report", "linked", "new"] {
        let script = format!(
            "trap '' XFSZ; ulimit -f 1; exec \"$0\" check a.ttl --format html -o out/{file}"
        );
        let mut shell = std::process::Command::new("sh");
        shell.current_dir(sandbox.path()).args(["-c", &script, crate::sandbox::BINARY]);
        assert_says(&shell.output().unwrap().into(), 2, "File too large");
        assert_eq!(sandbox.read(&format!("out/{file}")), (file != "new").then(|| "old".into()));
    }
    assert_eq!(fs::read_dir(sandbox.path().join("out")).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn writing_keeps_links_permissions_and_streams() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let sandbox = Sandbox::new().turtle("a.ttl", &format!("{MAIN} {NAME}")).file("out/real", "old");
    let path = |name| sandbox.path().join(name);
    fs::set_permissions(path("out/real"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real", path("out/soft")).unwrap();
    let report = sandbox.run("check a.ttl").stdout;
    sandbox.run("check a.ttl -o out/soft");
    assert_eq!(sandbox.read("out/real").unwrap(), report);
    assert!(path("out/soft").is_symlink());
    assert_eq!(path("out/real").metadata().unwrap().permissions().mode() & 0o777, 0o640);

    fs::hard_link(path("out/real"), path("out/hard")).unwrap();
    sandbox.run("check a.ttl --format json -o out/hard");
    assert!(sandbox.read("out/real").unwrap().starts_with('{'));
    assert_eq!(sandbox.run("check a.ttl -o /dev/stdout").stdout, report);
    assert_eq!(fs::read_dir(path("out")).unwrap().count(), 3);

    fs::write(path("log"), "before\n").unwrap();
    let log = fs::File::options().append(true).open(path("log")).unwrap();
    command(sandbox.path(), "check a.ttl -o /dev/stdout").stdout(log).output().unwrap();
    assert_eq!(sandbox.read("log").unwrap(), format!("before\n{report}"));
}
