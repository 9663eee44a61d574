"""rdflib's graphs, going in and coming out."""

from __future__ import annotations

import pytest
import rdflib
from rdflib import RDF, SH, BNode, Literal, URIRef

import shapeproof
from support import EX, file, graph, python

XSD = rdflib.Namespace(str(rdflib.XSD))

# As Turtle has it after `sh:hasValue`, and its text, datatype and language.
LITERALS = [
    ('"01"^^xsd:integer', "01", XSD.integer, None),
    ("+1.50", "+1.50", XSD.decimal, None),
    ("1.23456789012E0", "1.23456789012E0", XSD.double, None),
    ('"1"^^xsd:boolean', "1", XSD.boolean, None),
    ('"2020-01-01T00:00:00.0Z"^^xsd:dateTime', "2020-01-01T00:00:00.0Z", XSD.dateTime, None),
    ('"no number"^^xsd:integer', "no number", XSD.integer, None),
    ('" a\\t b "^^xsd:token', " a\t b ", XSD.token, None),
    ('"colour"@en-gb', "colour", None, "en-gb"),
    ('""', "", None, None),
    (
        '"\\"\\\\\\r\\n\\u0000\\u2028\\u0085 \\\\u0041 😀"',
        '"\\\r\n\0\u2028\x85 \\u0041 😀',
        None,
        None,
    ),
]


@pytest.mark.parametrize(("turtle", "text", "datatype", "language"), LITERALS)
def test_a_literal_survives_the_trip(
    turtle: str, text: str, datatype: URIRef | None, language: str | None
) -> None:
    shapes = file("s.ttl", f"ex:S sh:targetNode ex:a ; sh:path ex:p ; sh:hasValue {turtle} .")
    example = shapeproof.example(shapes).example
    [literal] = example.objects()
    assert (str(literal), literal.datatype, literal.language) == (text, datatype, language)
    assert shapeproof.validate(example, shapes=shapes).conforms is True

    as_graph = graph("ex:S sh:targetNode ex:a ; sh:path ex:p .").add((EX.S, SH.hasValue, literal))
    assert shapeproof.equiv(shapes, as_graph).holds is True


def test_a_counterexample_is_valid_under_one_graph_and_not_the_other() -> None:
    v1, v2 = rdflib.Graph().parse("v1.ttl"), rdflib.Graph().parse("v2.ttl")
    assert shapeproof.implies(v2, v1).holds is True
    result = shapeproof.implies(v1, v2)
    assert (result.holds, result.violation.constraint) == (False, "sh:maxCount 1")
    assert (URIRef(result.node), RDF.type, EX.Person) in result.counterexample
    assert "ex:Person" in result.counterexample.serialize()
    assert shapeproof.validate(result.counterexample, shapes=v1).conforms is True
    assert shapeproof.validate(result.counterexample, shapes=v2).conforms is False
    assert shapeproof.diff(v1, v2).changes[0].key == shapeproof.diff("v1.ttl", v2).changes[0].key


def test_flags_take_graphs_and_terms() -> None:
    person, other = BNode(), BNode("not a label")
    data = rdflib.Graph().add((person, RDF.type, EX.Pupil)).add((other, RDF.type, EX.Pupil))
    ontology = graph("ex:Pupil rdfs:subClassOf ex:Person .")
    assert len(shapeproof.validate(data, shapes="v1.ttl", ontology=ontology).results) == 2
    chosen = shapeproof.validate(data, shapes="v1.ttl", ontology=ontology, focus=person)
    assert [it.focus_node for it in chosen.results] == [person.n3()]
    for node, conforms in [(Literal("a"), True), (Literal("a", lang="en"), False), (EX.a, False)]:
        shapes = graph("ex:S sh:datatype xsd:string .")
        assert (
            shapeproof.validate(data, shapes=shapes, shape=EX.S, focus=node, quiet=True).holds
            is conforms
        )


def test_two_graphs_share_no_blank_node() -> None:
    node = BNode("same")
    typed = rdflib.Graph().add((node, RDF.type, EX.Person))
    named = rdflib.Graph().add((node, EX.name, Literal("Ada")))
    assert shapeproof.validate([typed, named], shapes="v1.ttl").conforms is False


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("kind", [rdflib.Dataset, rdflib.ConjunctiveGraph])
def test_all_graphs_of_a_dataset_are_merged(kind: type[rdflib.ConjunctiveGraph]) -> None:
    data = kind()
    data.add((EX.ada, RDF.type, EX.Person))
    assert shapeproof.validate(data, shapes="v1.ttl").conforms is False
    data.add((EX.ada, EX.name, Literal("Ada"), EX.names))
    result = shapeproof.validate(data, shapes="v1.ttl")
    assert (result.conforms, result.focus_nodes) == (True, 1)


def test_an_iri_cannot_add_triples() -> None:
    sly = URIRef(f"{EX.ada}> <{EX.name}> 'Ada' . <{EX.ada}")
    data = rdflib.Graph().add((sly, RDF.type, EX.Person))
    with pytest.raises(shapeproof.InputError, match="an IRI cannot hold"):
        shapeproof.validate(data, shapes="v1.ttl")


def test_what_is_no_rdf_is_refused() -> None:
    with pytest.raises(TypeError, match="Variable"):
        shapeproof.sat(rdflib.Graph().add((EX.S, SH.targetNode, rdflib.Variable("x"))))


def test_rdflib_is_needed_only_for_a_graph() -> None:
    script = """if True:
        import sys, shapeproof
        result = shapeproof.implies("v1.ttl", "v2.ttl")
        assert "rdflib" not in sys.modules
        print(result.json["counterexample"], repr(result))
        sys.modules["rdflib"] = None
        result.counterexample
    """
    ended = python("-c", script)
    assert "ex:person a ex:Person" in ended.stdout
    assert "ImportError: a graph needs rdflib" in ended.stderr
