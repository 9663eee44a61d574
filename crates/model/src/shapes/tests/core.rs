//! Well-formed SHACL Core.

use super::*;

#[test]
fn every_component_is_read_as_written_and_where_it_stands() {
    let written = [
        "sh:class :D",
        "sh:datatype :T",
        "sh:nodeKind sh:IRIOrLiteral",
        "sh:minCount 1",
        "sh:maxCount 2",
        "sh:minExclusive 1",
        "sh:minInclusive 2.0",
        "sh:maxExclusive \"z\"",
        "sh:maxInclusive 4",
        "sh:minLength 5",
        "sh:maxLength 6",
        "sh:pattern \"a+\"",
        "sh:languageIn ( \"en\" )",
        "sh:uniqueLang true",
        "sh:equals :q",
        "sh:disjoint :q",
        "sh:lessThan :q",
        "sh:lessThanOrEquals :q",
        "sh:not :N",
        "sh:and ( :N :N )",
        "sh:or ( )",
        "sh:xone ( :N [ … ] )",
        "sh:node :N",
        "sh:property :S",
        "sh:closed true",
        "sh:hasValue 1",
        "sh:in ( 1 :a )",
    ];
    let body = written.join(" ;\n  ").replace('…', "");
    let document = shape(&format!("sh:path :p ;\n  {body} . :N a sh:NodeShape"));
    assert_eq!(constraints(&document), written);
    assert_eq!(messages(&document), [""; 0]);
    for (constraint, line) in main_shape(&document).constraints.iter().zip(3..) {
        assert_eq!(constraint.location.to_string(), format!("a.ttl:{line}:3"));
    }
    assert_eq!(main_shape(&document).location.to_string(), "a.ttl:2:1");
}

#[test]
fn paths_keep_their_structure() {
    let document = shape(
        "sh:path ( [ sh:inversePath [ sh:zeroOrMorePath :a ] ] [ sh:oneOrMorePath ( :b :c ) ]
                   [ sh:alternativePath ( :d [ sh:zeroOrOnePath :e ] ) ] )",
    );
    let path = main_shape(&document).path.as_ref().unwrap();
    assert_eq!(path.display(&document.prefixes), "^:a*/(:b/:c)+/(:d|:e?)");
}

#[test]
fn an_iri_is_a_predicate_even_if_it_is_a_list() {
    let document = shape("sh:path :list . :list rdf:first :a ; rdf:rest ( :b )");
    assert_eq!(main_shape(&document).path.as_ref().unwrap().display(&document.prefixes), ":list");
    assert!(messages(&document)[0].starts_with(":list is read as a predicate"));
}

#[test]
fn a_negative_lower_bound_always_holds() {
    let document = shape("sh:path :p ; sh:minCount -1 ; sh:minLength -5");
    assert_eq!(constraints(&document), ["sh:minCount 0", "sh:minLength 0"]);
    assert_eq!(messages(&document), [""; 0]);
}

#[test]
fn a_shape_that_is_a_class_targets_its_instances() {
    let load = |text: &str| try_load(&format!(":S a {text} ."), false).unwrap();
    for types in [
        "sh:NodeShape , rdfs:Class",
        "sh:NodeShape , owl:Class",
        "sh:NodeShape , owl:Class ; sh:targetClass :S",
        ":Both . :Both rdfs:subClassOf sh:NodeShape , rdfs:Class",
    ] {
        let document = load(types);
        let targets = main_shape(&document).targets.iter();
        let targets: Vec<_> = targets.map(|t| t.selector.display(&document.prefixes)).collect();
        assert_eq!(targets, ["sh:targetClass :S"], "{types}");
    }
    let document = load("owl:Class ; sh:property [ sh:path :p ]");
    assert!(main_shape(&document).targets.is_empty());
    assert!(messages(&document)[0].contains("does not target its instances"));
}

#[test]
fn closed_allows_predicate_paths_and_ignored_properties() {
    let document = shape(
        "sh:closed true ; sh:ignoredProperties ( :i ) ;
         sh:property [ sh:path :p ] , [ sh:path [ sh:inversePath :q ] ]",
    );
    let allowed = [":p", ":i"].map(|name| document.prefixes.expand(name).unwrap());
    assert_eq!(main_shape(&document).constraints[0].component, Component::Closed(allowed.into()));
    assert_eq!(constraints(&shape("sh:closed false")), [""; 0]);
}

#[test]
fn siblings_come_from_every_parent() {
    let document = shape(
        "sh:path :p ; sh:qualifiedValueShape :A ; sh:qualifiedMinCount 1 ;
         sh:qualifiedValueShapesDisjoint true .
         :P sh:property :S , [ sh:qualifiedValueShape :B ] , [ sh:qualifiedValueShape :A ] .
         :Q sh:property :S , [ sh:qualifiedValueShape :D ]",
    );
    let [own, b, d] = [":A", ":B", ":D"].map(|name| document.find_shape(name).unwrap());
    let expected = Component::QualifiedMinCount(Qualified { shape: own, siblings: vec![b, d] }, 1);
    assert_eq!(main_shape(&document).constraints[0].component, expected);
}

#[test]
fn shapes_are_found_by_any_spelling_and_named_by_their_owner() {
    let document = shape("sh:property [ sh:path :p ; sh:not [] ]");
    for name in [":S", "http://example.org/S", "<http://example.org/S>"] {
        assert_eq!(document.find_shape(name), Ok(ShapeId(0)));
    }
    let error = document.find_shape("ex:s").unwrap_err().to_string();
    assert_eq!(error, "a.ttl has no shape ex:s; did you mean :S?");
    assert_eq!(document.ids().map(|id| document.shape_name(id)).collect::<Vec<_>>(), [":S"; 3]);
}
