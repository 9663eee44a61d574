"""Holds `shapeproof validate --rules` against pySHACL's advanced mode, on graphs from `example`.

    cargo build --release
    pip install pyshacl
    python benches/rules.py Brick.ttl

pySHACL makes one pass, whose result depends on the order in which it happens to take the shapes.
So it is run until nothing is new. Then the inferred triples and the results must be the same.
"""

import argparse
import importlib
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from process import RELEASE_BINARY

pyshacl: Any = importlib.import_module("pyshacl")
rdflib: Any = importlib.import_module("rdflib")
SH, OWL = rdflib.SH, rdflib.OWL
MOST_PASSES = 10

Row = tuple[str, ...]


def rows(tuples: Iterable[Iterable[Any]]) -> Counter[Row]:
    """Without the names of blank nodes, which differ between the two."""
    return Counter(
        tuple("[]" if isinstance(term, rdflib.BNode) else str(term) for term in terms)
        for terms in tuples
    )


def results(report: Any) -> Counter[Row]:
    fields = [SH.focusNode, SH.resultPath, SH.sourceConstraintComponent, SH.value]
    found = report.objects(None, SH.result)
    return rows([report.value(result, field) for field in fields] for result in found)


def make_strings_plain(graph: Any) -> None:
    """To rdflib, and not to RDF, "a" and "a"^^xsd:string are two terms."""
    for subject, predicate, value in list(graph):
        if getattr(value, "datatype", None) == rdflib.XSD.string:
            graph.remove((subject, predicate, value))
            graph.add((subject, predicate, rdflib.Literal(str(value))))


def graphs(binary: Path, file: Path, shapes: Any) -> Iterator[tuple[str, Any]]:
    """The example, and parts of it that have the axioms which rules read."""
    command = [str(binary), "example", str(file), "--quiet", "--format", "turtle"]
    command += ["--timeout", "none"]
    turtle = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    example = rdflib.Graph().parse(data=turtle, format="turtle")
    if not example:
        sys.exit("`example` gave no graph")
    yield "example", example
    for seed in range(2):
        rng, part = random.Random(seed), rdflib.Graph()
        part += [triple for triple in sorted(example) if rng.random() < 0.1]
        for kind in set(part.objects(None, rdflib.RDF.type)):
            for above in shapes.transitive_objects(kind, rdflib.RDFS.subClassOf):
                part += shapes.triples((above, rdflib.RDFS.subClassOf, None))
                part += shapes.triples((above, OWL.equivalentClass, None))
        part += shapes.triples((None, OWL.inverseOf, None))
        part += shapes.triples((None, OWL.equivalentProperty, None))
        yield f"part {seed} with axioms", part


def ours(binary: Path, file: Path, data: Any) -> list[Counter[Row]]:
    with tempfile.TemporaryDirectory() as folder:
        given, inferred = Path(folder, "data.nt"), Path(folder, "inferred.nt")
        data.serialize(given, format="nt", encoding="utf-8")
        command = [binary, "validate", "--shapes", file, given, "--quiet", "--format", "turtle"]
        command += ["--rules", "--inferred", inferred]
        report = subprocess.run(list(map(str, command)), capture_output=True, check=False).stdout
        return [rows(rdflib.Graph().parse(inferred)), results(rdflib.Graph().parse(data=report))]


def theirs(shapes: Any, data: Any) -> tuple[list[Counter[Row]], int]:
    """Also how many triples its first pass infers."""
    closed, sizes = rdflib.Graph() + data, [len(data)]
    for _ in range(MOST_PASSES):
        report = pyshacl.validate(closed, shacl_graph=shapes, advanced=True, inplace=True)[1]
        make_strings_plain(closed)
        sizes.append(len(closed))
        if sizes[-1] == sizes[-2]:
            break
    return [rows(closed - data), results(report)], sizes[1] - sizes[0]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", type=Path)
    parser.add_argument("--binary", type=Path, default=RELEASE_BINARY)
    arguments = parser.parse_args()
    shapes, agree = rdflib.Graph().parse(arguments.shapes), True
    make_strings_plain(shapes)
    for name, data in graphs(arguments.binary, arguments.shapes, shapes):
        own = ours(arguments.binary, arguments.shapes, data)
        other, first_pass = theirs(shapes, data)
        print(f"{name}: {len(data)} triples; pySHACL's first pass infers {first_pass}")
        for what, one, two in zip(["inferred", "results"], own, other, strict=True):
            print(f"  {what}: {one.total()} here, {two.total()} there", flush=True)
            for side, extra in [("here", one - two), ("there", two - one)]:
                agree &= not extra
                for row in sorted(extra)[:5]:
                    print(f"    only {side}: {json.dumps(row)}")
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
