"""To and from rdflib's graphs, with every literal as it is written.

rdflib's own writers and parsers turn `"01"^^xsd:integer` into `1`, which `sh:pattern`, `sh:in`
and `sh:maxLength` can tell apart.
"""

from __future__ import annotations

import re
import sys
from typing import TYPE_CHECKING

from . import _native

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.term import Node
    from typing_extensions import TypeGuard

_PREFIX = re.compile(r"([A-Za-z][\w-]*)?", re.ASCII)
_LOCAL_NAME = re.compile(r"(.*[#/:])(\w[\w-]*)", re.ASCII)
_LABEL = re.compile(r"[A-Za-z0-9]+")
_IN_STRING = {ord("\\"): "\\\\", ord('"'): '\\"', **{c: f"\\u{c:04X}" for c in range(0x20)}}
_IN_IRI = {c: f"\\u{c:04X}" for c in [*range(0x21), *b'<>"{}|^`\\']}


def is_graph(value: object) -> TypeGuard[Graph]:
    """Imports nothing: whoever has a graph has imported rdflib."""
    return "rdflib" in sys.modules and isinstance(value, sys.modules["rdflib"].Graph)


def is_term(value: object) -> TypeGuard[Node]:
    return "rdflib" in sys.modules and isinstance(value, sys.modules["rdflib"].term.Identifier)


class TermWriter:
    """Writes terms as in Turtle, with the prefix that each namespace has here."""

    def __init__(self, prefixes: dict[str, str]) -> None:
        import rdflib

        self._rdflib = rdflib
        self._prefixes = prefixes
        self._iris: dict[str, str] = {}

    def __call__(self, term: Node) -> str:
        text = str(term)
        if isinstance(term, self._rdflib.URIRef):
            return self._iris.get(text) or self._iris.setdefault(text, self._iri(text))
        if isinstance(term, self._rdflib.BNode):
            return f"_:{text}" if _LABEL.fullmatch(text) else f"_:x_{text.encode().hex()}"
        if not isinstance(term, self._rdflib.Literal):
            raise TypeError(f"{term!r} is no IRI, blank node or literal")
        quoted = f'"{text.translate(_IN_STRING)}"'
        if term.language:
            return f"{quoted}@{term.language}"
        return f"{quoted}^^{self(term.datatype)}" if term.datatype else quoted

    def _iri(self, iri: str) -> str:
        parts = _LOCAL_NAME.fullmatch(iri)
        if parts and parts[1] in self._prefixes:
            return f"{self._prefixes[parts[1]]}:{parts[2]}"
        return _bracketed(iri)


def _bracketed(iri: str) -> str:
    return f"<{iri.translate(_IN_IRI)}>"


def to_trig(graph: Graph, base: str) -> str:
    """A line for each triple, in an order that does not depend on Python's hashing."""
    import rdflib

    prefixes = {name: str(iri) for name, iri in graph.namespaces() if _PREFIX.fullmatch(name)}
    write = TermWriter({iri: name for name, iri in prefixes.items()})

    def line(subject: Node, predicate: Node, value: Node, part: object = None) -> str:
        triple = f"{write(subject)} {write(predicate)} {write(value)} ."
        name = part.identifier if isinstance(part, rdflib.Graph) else part
        if is_term(name) and name != rdflib.graph.DATASET_DEFAULT_GRAPH_ID:
            return f"{write(name)} {{ {triple} }}"
        return triple

    # A dataset goes whole, as a file with named graphs does.
    statements = graph.quads((None, None, None)) if hasattr(graph, "quads") else graph
    head = [f"@base {_bracketed(base)} ."]
    head += [f"@prefix {name}: {_bracketed(iri)} ." for name, iri in prefixes.items()]
    return "\n".join(head + sorted(line(*statement) for statement in statements))


def from_turtle(text: str) -> Graph:
    try:
        import rdflib
    except ImportError as error:
        advice = "a graph needs rdflib: `pip install rdflib`, or take its Turtle from `.json`"
        raise ImportError(advice) from error

    def term(kind: str, text: str, datatype: str | None, language: str | None) -> Node:
        if kind != "literal":
            return rdflib.URIRef(text) if kind == "iri" else rdflib.BNode(text)
        literal = rdflib.Literal(text, language, datatype, normalize=False)
        if str(literal) != text:
            # Whatever it is told, rdflib tidies the white space of an xsd:token and its like.
            tidied, literal = literal, rdflib.Literal(text)
            literal._datatype = tidied.datatype
        return literal

    prefixes, triples = _native.parse_turtle(text)
    graph = rdflib.Graph()
    for name, iri in prefixes:
        graph.bind(name, iri, replace=True)
    for subject, predicate, value in triples:
        graph.add((term(*subject), term(*predicate), term(*value)))
    return graph
