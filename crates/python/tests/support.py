from __future__ import annotations

import subprocess
import sys
import sysconfig
from pathlib import Path

import rdflib

EX = rdflib.Namespace("http://example.org/")
PREFIXES = """
PREFIX ex: <http://example.org/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX sh: <http://www.w3.org/ns/shacl#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
"""
COMMAND = str(Path(sysconfig.get_path("scripts"), "shapeproof"))


def graph(turtle: str) -> rdflib.Graph:
    return rdflib.Graph().parse(data=PREFIXES + turtle, format="turtle")


def file(name: str, turtle: str) -> str:
    Path(name).write_text(PREFIXES + turtle, encoding="utf-8")
    return name


def command(*arguments: str, stdin: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run([COMMAND, *arguments], input=stdin, capture_output=True, encoding="utf-8")


def python(*arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.executable, *arguments], capture_output=True, encoding="utf-8")


def endless() -> tuple[str, str]:
    """Shapes and data whose validation goes through 300 ** 6 rows."""
    rows = " ".join(f"?s{n} ex:p ?o{n} ." for n in range(6)).replace("ex:p", f"<{EX.p}>")
    total = " + ".join(f"?o{n}" for n in range(6))
    query = f"SELECT $this {{ {rows} FILTER({total} < 0) }}"
    shapes = file("endless.ttl", f"ex:S sh:targetNode ex:a ; sh:sparql [ sh:select '{query}' ] .")
    return shapes, file("numbers.ttl", " ".join(f"ex:n{n} ex:p {n} ." for n in range(300)))
