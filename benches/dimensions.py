"""Ordinary schemas, each of which grows in one dimension.

Each generator writes the old document, or the new one if `new` is set.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from string import ascii_lowercase

from connectives import PREFIXES

MORE_PREFIXES = (
    "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n"
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
    "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n\n"
)
SHAPES_WITH_THE_LIST = 60
SUBCLASSES = 3


def shape(n: int, *parts: str) -> str:
    return f"ex:S{n} a sh:NodeShape ; sh:targetClass ex:C{n} ;\n  " + " ;\n  ".join(parts) + " .\n"


def on(path: str, *constraints: str) -> str:
    return f"sh:property [ sh:path {path} ; {' ; '.join(constraints)} ]"


def name(longest: int = 100) -> str:
    return on("ex:name", "sh:minCount 1", "sh:datatype xsd:string", f"sh:maxLength {longest}")


def listed(pattern: str, size: int) -> str:
    return "( " + " ".join(pattern.format(n) for n in range(size)) + " )"


def shapes(size: int, new: bool) -> Iterator[str]:
    """One of them is tightened."""
    for n in range(size):
        link = on(f"ex:p{n}", f"sh:class ex:C{(7 * n + 1) % size}", "sh:maxCount 1")
        yield shape(n, name(100 - (new and n == 0)), link)


def changes(size: int, new: bool) -> Iterator[str]:
    """Every shape is tightened."""
    for n in range(size):
        yield shape(n, on(f"ex:p{n}", "sh:datatype xsd:string", f"sh:maxCount {2 - new}"))


def additions(size: int, new: bool) -> Iterator[str]:
    """The new document has twice the shapes."""
    for n in range(size * (1 + new)):
        yield shape(n, on(f"ex:p{n}", "sh:minCount 1"))


def renames(size: int, new: bool) -> Iterator[str]:
    """Every shape and every predicate has another name."""
    for n in range(size):
        path = on(f"ex:{'q' if new else 'p'}{n}", "sh:minCount 1")
        yield f"ex:{'T' if new else 'S'}{n} sh:targetClass ex:C{n} ; {path} .\n"


def fields(size: int, new: bool) -> Iterator[str]:
    """A fifth are required, and a tenth are tightened."""
    for n in range(size):
        most = f"sh:maxCount {2 - (new and n % 10 == 1)}"
        yield on(f"ex:p{n}", "sh:datatype xsd:string", most, *["sh:minCount 1"] * (n % 5 == 0))


def properties(size: int, new: bool) -> Iterator[str]:
    yield shape(0, *fields(size, new))


def closed(size: int, new: bool) -> Iterator[str]:
    yield shape(0, "sh:closed true", "sh:ignoredProperties ( rdf:type )", *fields(size, new))


def closed_shapes(size: int, new: bool) -> Iterator[str]:
    """A tenth lose a property."""
    for n in range(size):
        own = (on(f"ex:p{n}_{k}", "sh:maxCount 1") for k in range(3 - (new and n % 10 == 0)))
        yield shape(n, "sh:closed true", "sh:ignoredProperties ( rdf:type )", name(), *own)


def targets(kind: str) -> Callable[[int, bool], Iterator[str]]:
    """One shape has them all, and is tightened."""

    def document(size: int, new: bool) -> Iterator[str]:
        yield f"ex:S0 a sh:NodeShape ; {name(100 - new)} .\n"
        yield from (f"ex:S0 sh:{kind} ex:t{n} .\n" for n in range(size))

    return document


def members(size: int, new: bool) -> Iterator[str]:
    """The list loses one."""
    yield shape(0, on("ex:p", "sh:minCount 1", f"sh:in {listed('ex:code{}', size - new)}"))


def shared_list(size: int, new: bool) -> Iterator[str]:
    """Many shapes have the same list, which loses a member."""
    for n in range(SHAPES_WITH_THE_LIST):
        yield shape(n, on(f"ex:p{n}", "sh:minCount 1", "sh:nodeKind sh:IRI", "sh:in ex:list0"))
    for n in range(size - new):
        rest = f"ex:list{n + 1}" if n + 1 < size - new else "rdf:nil"
        yield f"ex:list{n} rdf:first ex:code{n} ; rdf:rest {rest} .\n"


def required_values(size: int, new: bool) -> Iterator[str]:
    yield shape(0, on("ex:p", *(f"sh:hasValue ex:v{n}" for n in range(size + new))))


def depth(size: int, new: bool) -> Iterator[str]:
    """Each shape requires a value that conforms to the next. The last is tightened."""
    yield shape(0, name())
    for n in range(size):
        yield f"ex:S{n} {on(f'ex:p{n}', 'sh:minCount 1', f'sh:node ex:S{n + 1}')} .\n"
    yield f"ex:S{size} {name(100 - new)} .\n"


def inheritance(size: int, new: bool) -> Iterator[str]:
    """Shapes extend each other in a tree, whose root is tightened."""
    yield shape(0, name(100 - new))
    for n in range(1, size):
        yield shape(n, f"sh:node ex:S{(n - 1) // SUBCLASSES}", on(f"ex:p{n}", "sh:minCount 1"))


def recursion(size: int, new: bool) -> Iterator[str]:
    """Shapes refer to each other, and a tenth are tightened."""
    for n in range(size):
        link = on(f"ex:p{n}", f"sh:node ex:S{(n + 1) % size}")
        yield shape(n, name(100 - (new and n % 10 == 0)), link)


def alternatives(kind: str) -> Callable[[int, bool], Iterator[str]]:
    """The last one goes."""

    def document(size: int, new: bool) -> Iterator[str]:
        choice = listed("[ sh:class ex:A{} ]", size - new)
        yield shape(0, on("ex:p", "sh:minCount 1", f"sh:{kind} {choice}"))

    return document


def qualified(size: int, new: bool) -> Iterator[str]:
    """One predicate needs a value of each class."""
    least = "sh:qualifiedMinCount 1"
    each = (f"sh:qualifiedValueShape [ sh:class ex:A{n} ]" for n in range(size + new))
    yield shape(0, *(on("ex:p", values, least) for values in each))


def classes(size: int, new: bool) -> Iterator[str]:
    """A shape for each class of the ontology. A hundredth are tightened."""
    for n in range(size):
        most = f"sh:maxCount {2 - (new and n % 100 == 1)}"
        yield shape(n, on(f"ex:p{n}", "sh:minCount 1", "sh:datatype xsd:string", most))


def class_tree(size: int) -> Iterator[str]:
    return (f"ex:C{n} rdfs:subClassOf ex:C{(n - 1) // SUBCLASSES} .\n" for n in range(1, size))


def ranges(size: int, new: bool) -> Iterator[str]:
    """The same, with values that belong to other classes of the ontology."""
    for n in range(size):
        most = f"sh:maxCount {2 - (new and n % 100 == 1)}"
        yield shape(n, on(f"ex:p{n}", f"sh:class ex:C{(7 * n + 1) % size}", most))


def languages(size: int, new: bool) -> Iterator[str]:
    """The last one goes."""
    tags = [f'"{"".join(tag)}"' for tag in product(ascii_lowercase, repeat=3)][: size - new]
    allowed = f"sh:languageIn ( {' '.join(tags)} )"
    yield shape(0, on("ex:label", "sh:minCount 2", "sh:uniqueLang true", allowed))


def patterns(size: int, new: bool) -> Iterator[str]:
    """Each shape has its own for the same predicate. A tenth are tightened."""
    for n in range(size):
        pattern = f'sh:pattern "^K{n}-[0-9]{{2,{5 - (new and n % 10 == 0)}}}$"'
        yield shape(n, on("ex:code", "sh:minCount 1", "sh:datatype xsd:string", pattern))


def bounds(size: int, new: bool) -> Iterator[str]:
    """Each shape has its own for the same predicate. A tenth are tightened."""
    for n in range(size):
        between = f"sh:minInclusive {n}", f"sh:maxInclusive {n + 9 - (new and n % 10 == 0)}"
        yield shape(n, on("ex:size", "sh:minCount 1", "sh:datatype xsd:integer", *between))


def orders(size: int, new: bool) -> Iterator[str]:
    """Each shape compares two dates. A tenth are tightened."""
    for n in range(size):
        order = f"sh:lessThan{'' if new and n % 10 == 0 else 'OrEquals'} ex:end{n}"
        dates = "sh:minCount 1", "sh:datatype xsd:date"
        yield shape(n, on(f"ex:start{n}", *dates, order), on(f"ex:end{n}", *dates))


def queries(size: int, new: bool) -> Iterator[str]:
    """Each shape has one. A tenth are tightened."""
    for n in range(size):
        most = 100 - (new and n % 10 == 0)
        body = f"$this <http://example.org/p{n}> ?value . FILTER (?value > {most})"
        yield shape(n, name(), f'sh:sparql [ sh:select "SELECT $this WHERE {{ {body} }}" ]')


def counts(size: int, new: bool) -> Iterator[str]:
    yield shape(0, on("ex:p", f"sh:minCount {size}", f"sh:maxCount {2 * size - new}"))


def path_length(size: int, new: bool) -> Iterator[str]:
    yield shape(0, on(listed("ex:p{}", size), "sh:minCount 1", f"sh:maxLength {100 - new}"))


def path_choices(size: int, new: bool) -> Iterator[str]:
    yield shape(0, on(f"[ sh:alternativePath {listed('ex:p{}', size - new)} ]", "sh:minCount 1"))


def mistakes(size: int, new: bool) -> Iterator[str]:
    """A tenth of the new shapes cannot be met."""
    for n in range(size):
        least = f"sh:minCount {1 + (new and n % 10 == 0)}"
        yield shape(n, name(), on(f"ex:p{n}", least, "sh:maxCount 1"))


@dataclass(frozen=True)
class Schema:
    old: Path
    new: Path
    options: list[str | Path]


@dataclass(frozen=True)
class Dimension:
    name: str
    document: Callable[[int, bool], Iterator[str]]
    # The larger of the two sizes that are compared.
    size: int
    ontology: Callable[[int], Iterator[str]] | None = None
    # Whether a document is a directory, with a file for each shape.
    is_split: bool = False

    def write(self, size: int, folder: Path) -> Schema:
        def file(path: Path, text: str) -> Path:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(PREFIXES.rstrip() + "\n" + MORE_PREFIXES + text)
            return path

        def document(side: str) -> Path:
            path, parts = folder / f"{self.name}-{size}-{side}", self.document(size, side == "new")
            if not self.is_split:
                return file(path.with_suffix(".ttl"), "".join(parts))
            for n, part in enumerate(parts):
                file(path / f"{n}.ttl", part)
            return path

        options: list[str | Path] = []
        if self.ontology:
            path = folder / f"{self.name}-{size}-ontology.ttl"
            options = ["--ontology", file(path, "".join(self.ontology(size)))]
        return Schema(document("old"), document("new"), options)


DIMENSIONS = {
    it.name: it
    for it in [
        Dimension("shapes", shapes, 2000),
        Dimension("files", shapes, 2000, is_split=True),
        Dimension("changes", changes, 2000),
        Dimension("additions", additions, 1000),
        Dimension("renames", renames, 1000),
        Dimension("mistakes", mistakes, 1000),
        Dimension("properties", properties, 1000),
        Dimension("closed", closed, 1000),
        Dimension("closed-shapes", closed_shapes, 500),
        Dimension("target-classes", targets("targetClass"), 2000),
        Dimension("target-nodes", targets("targetNode"), 2000),
        Dimension("target-subjects", targets("targetSubjectsOf"), 2000),
        Dimension("members", members, 10_000),
        Dimension("shared-list", shared_list, 8000),
        Dimension("required-values", required_values, 300),
        Dimension("depth", depth, 200),
        Dimension("inheritance", inheritance, 1000),
        Dimension("recursion", recursion, 500),
        Dimension("or", alternatives("or"), 500),
        Dimension("xone", alternatives("xone"), 200),
        Dimension("qualified", qualified, 100),
        Dimension("classes", classes, 3000, class_tree),
        Dimension("ranges", ranges, 3000, class_tree),
        Dimension("languages", languages, 200),
        Dimension("patterns", patterns, 500),
        Dimension("bounds", bounds, 1000),
        Dimension("orders", orders, 300),
        Dimension("queries", queries, 300),
        Dimension("counts", counts, 1000),
        Dimension("path-length", path_length, 100),
        Dimension("path-choices", path_choices, 300),
    ]
}
