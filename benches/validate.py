"""Times `shapeproof validate` on generated data, and the `shacl` package if it is installed.

    cargo build --release
    python benches/validate.py

Each figure is for the whole process, and comes from the median run. That run must report as many
results as the generator planted.
"""

import argparse
import importlib.util
import random
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from process import RELEASE_BINARY, TARGET, medians

SHAPES = Path(__file__).resolve().parent / "shapes"
LIMIT_SECONDS = 600
EX = "http://example.org/"
TRIPLES_PER_PERSON = 10
PEOPLE_PER_FAULT = 100
PEER = """
import shacl, sys
print(len(shacl.Shapes.from_file(sys.argv[1]).validate_file(sys.argv[2])), "results")
"""

# A subject, and its predicates and objects in Turtle.
Description = tuple[str, list[tuple[str, str]]]


def people(count: int) -> Iterator[Description]:
    """People with an address each. Every hundredth has one fault, of four kinds in turn."""
    rng = random.Random(1)
    for n in range(count):
        fault = n // PEOPLE_PER_FAULT % 4 if n % PEOPLE_PER_FAULT == 0 else None
        stranger = "ex:nobody" if fault == 0 else f"ex:person{rng.randrange(count)}"
        yield (
            f"ex:person{n}",
            [
                ("a", "ex:Person"),
                ("ex:name", f'"Person number {n}"'),
                ("ex:email", f'"person{n}{"#" if fault == 1 else "@"}example.org"'),
                ("ex:age", str(200 if fault == 2 else rng.randrange(100))),
                ("ex:knows", f"ex:person{(n + 1) % count}"),
                ("ex:knows", stranger),
                ("ex:address", f"ex:address{n}"),
            ],
        )
        yield (
            f"ex:address{n}",
            [
                ("ex:street", f'"{rng.randrange(1, 500)} Street {rng.randrange(2000)}"'),
                ("ex:postcode", '"none"' if fault == 3 else f'"{rng.randrange(100_000):05}"'),
                ("ex:city", f"ex:city{rng.randrange(1000)}"),
            ],
        )


def chain(count: int) -> Iterator[Description]:
    """Each link is valid only if the next one is, and the last has no label."""
    for n in range(count - 1):
        yield f"ex:n{n}", [("a", "ex:Link"), ("ex:label", '"x"'), ("ex:next", f"ex:n{n + 1}")]
    yield f"ex:n{count - 1}", [("a", "ex:Link")]


def turtle(descriptions: Iterator[Description]) -> Iterator[str]:
    yield f"@prefix ex: <{EX}> .\n"
    for subject, pairs in descriptions:
        yield subject + " " + " ;\n    ".join(" ".join(pair) for pair in pairs) + " .\n"


def n_triples(descriptions: Iterator[Description]) -> Iterator[str]:
    def spell(term: str) -> str:
        if term == "a":
            return "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
        if term.isdigit():
            return f'"{term}"^^<http://www.w3.org/2001/XMLSchema#integer>'
        return f"<{EX}{term[3:]}>" if term.startswith("ex:") else term

    for subject, pairs in descriptions:
        for predicate, value in pairs:
            yield f"{spell(subject)} {spell(predicate)} {spell(value)} .\n"


@dataclass(frozen=True)
class Case:
    name: str
    shapes: str
    lines: Callable[[], Iterator[str]]
    results: int
    has_peer: bool = True


def cases() -> Iterator[Case]:
    def of_people(millions: int, extension: str) -> Case:
        count = millions * 1_000_000 // TRIPLES_PER_PERSON
        write = turtle if extension == "ttl" else n_triples
        name = f"people-{millions}M.{extension}"
        return Case(name, "people.ttl", lambda: write(people(count)), count // PEOPLE_PER_FAULT)

    yield from (of_people(size, extension) for extension in ("ttl", "nt") for size in (1, 10))
    # SHACL leaves recursion undefined, so another validator need not give the same results.
    yield Case("chain-1M.ttl", "chain.ttl", lambda: turtle(chain(10**6)), 10**6, has_peer=False)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="part of the names of cases to run")
    parser.add_argument("--binary", type=Path, default=RELEASE_BINARY)
    parser.add_argument("--data", type=Path, default=TARGET / "bench-data")
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    options.data.mkdir(parents=True, exist_ok=True)

    print("| data | validator | seconds | CPU seconds | MB |\n|---|---|--:|--:|--:|")
    for case in (case for case in cases() if options.only in case.name):
        shapes, data = str(SHAPES / case.shapes), options.data / case.name
        if not data.exists():
            with (partial := data.with_suffix(".partial")).open("w") as file:
                file.writelines(case.lines())
            partial.rename(data)
        commands = {"shapeproof": [str(options.binary), "validate", "--shapes", shapes, str(data)]}
        if case.has_peer and importlib.util.find_spec("shacl"):
            commands["shacl"] = [sys.executable, "-c", PEER, shapes, str(data)]
        runs = medians(list(commands.values()), options.runs, LIMIT_SECONDS)
        for name, it in zip(commands, runs, strict=True):
            summary = it.output.rstrip().rpartition("\n")[2]
            if str(case.results) not in summary.replace(",", "").split():
                sys.exit(f"{name} did not report {case.results} results: {summary}")
            figures = f"{it.seconds:.2f} | {it.cpu_seconds:.2f} | {it.megabytes:.0f}"
            print(f"| {case.name} | {name} | {figures} |")


if __name__ == "__main__":
    main()
