//! The policy for what is ill-formed, unknown or unsupported.

use super::*;

fn kinds(document: &Document) -> Vec<DiagnosticKind> {
    document.diagnostics.iter().map(|diagnostic| diagnostic.kind.clone()).collect()
}

fn strictly(text: &str) -> Result<Document, LoadError> {
    try_load(&format!(":S sh:targetClass :C ; {text} ."), true)
}

#[test]
fn one_obvious_reading_is_taken_with_a_warning() {
    let cases: [(&str, &[&str]); 12] = [
        ("sh:path :p ; sh:maxCount '1'", &["sh:maxCount 1"]),
        ("sh:path :p ; sh:minCount 2.0", &["sh:minCount 2"]),
        ("sh:path ( :p ) ; sh:minCount 1", &["sh:minCount 1"]),
        ("sh:pattern 'a' , 'b'", &["sh:pattern \"a\"", "sh:pattern \"b\""]),
        ("sh:pattern 'a'@en", &["sh:pattern \"a\""]),
        ("sh:datatype :A , :B", &["sh:datatype :A", "sh:datatype :B"]),
        ("sh:closed 'true'", &["sh:closed true"]),
        ("sh:closed true ; sh:ignoredProperties :p", &["sh:closed true"]),
        ("a sh:NodeShape ; sh:path :p ; sh:minCount 1", &["sh:minCount 1"]),
        ("sh:node [ sh:path :p ]", &["sh:node [ sh:path :p … ]"]),
        ("sh:property [ a sh:NodeShape ; sh:class :D ]", &["sh:property [ … ]"]),
        ("sh:property [ sh:or ( [ sh:path :p ] [ sh:path :q ] ) ]", &["sh:property [ … ]"]),
    ];
    for (text, expected) in cases {
        let document = shape(text);
        assert_eq!(constraints(&document), expected, "{text}");
        assert_eq!(kinds(&document), [DiagnosticKind::IllFormed { has_reading: true }], "{text}");
        assert!(matches!(strictly(text), Err(LoadError::IllFormed { .. })), "{text}");
    }
}

#[test]
fn without_a_reading_a_constraint_is_opaque() {
    for text in [
        "sh:path :p ; sh:maxCount 'n'",
        "sh:path :p ; sh:maxCount -1",
        "sh:path :p ; sh:minCount 1.5",
        "sh:path :p , :q ; sh:minCount 1",
        "sh:path 'p' ; sh:minCount 1",
        "sh:path [ sh:inversePath :p ; sh:zeroOrMorePath :p ]",
        "sh:minCount 1",
        "sh:class 'C'",
        "sh:nodeKind :IRI",
        "sh:in 'a'",
        "sh:in :undefined",
        "sh:in [ rdf:first 1 ]",
        "sh:or [ sh:class :D ]",
        "sh:node 'N'",
        "sh:pattern '('",
        "sh:pattern 'a' ; sh:flags 'i' , 'm'",
        "sh:minInclusive :a",
        "sh:closed 'yes'",
        "sh:deactivated 'perhaps' ; sh:class :D",
        "sh:property [ sh:datatype :T ]",
    ] {
        let document = shape(text);
        assert_eq!(constraints(&document).len(), 1, "{text}");
        assert_eq!(atoms(&document)[0].kind, OpaqueKind::IllFormed, "{text}");
        assert_eq!(kinds(&document), [DiagnosticKind::IllFormed { has_reading: false }], "{text}");
        assert!(messages(&document)[0].ends_with("validation leaves it out"), "{text}");
        assert!(matches!(strictly(text), Err(LoadError::IllFormed { .. })), "{text}");
    }
}

#[test]
fn a_strict_error_says_what_is_wrong_and_no_more() {
    let error = strictly("sh:path :p ; sh:maxCount 'n'").unwrap_err().to_string();
    assert_eq!(error, "a.ttl:2:37: :S: sh:maxCount takes an integer, not \"n\"");
}

#[test]
fn extensions_are_opaque_where_they_stand_and_reported() {
    for text in [
        "sh:js [ sh:jsFunctionName 'f' ]",
        "sh:uniqueMembers true",
        "sh:minListLength 1",
        "sh:subsetOf :p",
    ] {
        let document = strictly(text).unwrap();
        assert_eq!(atoms(&document)[0].kind, OpaqueKind::Unsupported, "{text}");
        assert_eq!(kinds(&document), [DiagnosticKind::Unsupported], "{text}");
    }
    let document = strictly("sh:target [ a :Custom ] ; sh:rule []").unwrap();
    assert!(matches!(main_shape(&document).targets[1].selector, Selector::Opaque(_)));
    assert_eq!(kinds(&document), [DiagnosticKind::Unsupported, DiagnosticKind::Rule]);
}

#[test]
fn opaque_constraints_share_a_meaning_only_if_they_say_the_same() {
    assert_meanings(&[
        &["sh:path :p ; sh:maxCount 'n'", "sh:maxCount 'n' ; sh:message 'x' ; sh:path :p"],
        &["sh:path :q ; sh:maxCount 'n'"],
        &["sh:path :p ; sh:maxCount 'm'"],
        &["sh:path :p ; sh:minCount 'n'"],
        &["sh:pattern '(' ; sh:flags 'i'"],
        &["sh:pattern '('"],
        &["sh:path :p , :q ; sh:class :A", "sh:class :A ; sh:path :q , :p"],
        &["sh:path :p , :q ; sh:class :B"],
        &["sh:js [ :a 1 ; :b 2 ]", "sh:js _:x . _:x :b 2 ; :a 1 ; rdfs:label 'x'"],
        &["sh:js [ :a 2 ; :b 1 ]"],
        &["sh:js :f . :f sh:jsFunctionName 'f'"],
        &["sh:js :f . :f sh:jsFunctionName 'g'"],
    ]);
    let document = shape("sh:memberShape :M . :M sh:class :A");
    assert_eq!(atoms(&document)[0].mentions, [document.find_shape(":M").unwrap()]);
}

#[test]
fn an_extension_that_looks_elsewhere_in_the_graph_changes_with_it() {
    let call = |body: &str| format!("sh:expression [ :f ( sh:this ) ] . :f sh:ask '{body}'");
    let by_name =
        |path: &str| format!("sh:nodeByExpression :e . :D sh:property [ sh:path {path} ]");
    assert_meanings(&[
        &[&call("ASK {}"), &call("ASK {}")],
        &[&call("ASK { FILTER (false) }")],
        &[&by_name(":p"), &by_name(":p")],
        &[&by_name(":q")],
        &["sh:uniqueValuesFor :p"],
        &["sh:uniqueValuesFor :p ; sh:targetClass :D"],
    ]);
}

#[test]
fn an_unknown_term_gets_a_suggestion() {
    for (text, meant) in [
        ("sh:dataType :T", "datatype"),
        ("sh:shape :N", "node"),
        ("sh:mincount 1", "minCount"),
        ("a sh:NodeShap", "NodeShape"),
        ("<https://www.w3.org/ns/shacl#class> :D", "class"),
        ("<http://www.w3.org/ns/shaclclass> :D", "class"),
    ] {
        let [DiagnosticKind::UnknownTerm { suggestion, .. }] = &kinds(&shape(text))[..] else {
            panic!("{text}")
        };
        assert_eq!(*suggestion, Some(sh(meant)), "{text}");
    }
}

#[test]
fn what_has_no_effect_is_pointed_out() {
    for (text, kind) in [
        ("sh:flags 'i'", DiagnosticKind::NoEffect),
        ("sh:path :p ; sh:qualifiedMinCount 1", DiagnosticKind::NoEffect),
        ("sh:path :p ; sh:qualifiedValueShape []", DiagnosticKind::NoEffect),
        ("sh:hasValue ( 1 2 )", DiagnosticKind::NoEffect),
        ("sh:in ( [] 2 )", DiagnosticKind::NoEffect),
        ("<http://datashapes.org/dash#singleLine> true", DiagnosticKind::NoEffect),
        ("sh:node :Missing", DiagnosticKind::UndefinedShape),
        ("sh:path [ sh:inversePath :p ; sh:class :D ]", DiagnosticKind::NoEffect),
        ("sh:path :back . :back sh:inversePath :p", DiagnosticKind::NoEffect),
        ("sh:class <#Local>", DiagnosticKind::Iri),
        ("sh:in ( 1 <#local> )", DiagnosticKind::Iri),
        ("sh:path ( :p [ sh:oneOrMorePath <#local> ] )", DiagnosticKind::Iri),
    ] {
        assert_eq!(kinds(&strictly(text).unwrap()), [kind], "{text}");
    }
}

#[test]
fn repeated_warnings_are_one_line() {
    let document = shape("sh:dataType :T . :T sh:dataType :T . :U sh:dataType :T");
    let groups = group_diagnostics(&document.diagnostics);
    let line = "a.ttl:2:24: :S: sh:dataType is not a SHACL property, so it constrains nothing; \
                did you mean sh:datatype? (and 2 more like it)";
    assert_eq!(groups.iter().map(|group| group.display(&document)).collect::<Vec<_>>(), [line]);
}

#[test]
fn a_document_without_shapes_or_targets_is_named() {
    for (text, kind) in
        [(":a :p :b .", DiagnosticKind::NoShapes), (":S sh:class :C .", DiagnosticKind::NoTargets)]
    {
        let document = try_load(text, true).unwrap();
        assert_eq!(kinds(&document), [kind]);
        assert_eq!(document.diagnostics[0].locations[0].to_string(), "a.ttl");
    }
}
