"""Pairs of documents that differ wherever it matters, so that sharing equal shapes cannot answer.

Each generator writes the old document, or the new one if `new` is set.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from connectives import PREFIXES, all_of, any_of, define, every, has_class, negation, some

PROPERTIES = 10
FORWARD, BACKWARD = "ex:p", "[ sh:inversePath ex:p ]"
TARGET = "ex:S0 sh:targetClass ex:Start .\n"


def classes(reference: str, size: int, new: bool) -> Iterator[str]:
    """Each property refers to another class, or to its shape, and may now have one more value."""
    for n in range(size):
        yield f"ex:S{n} a sh:NodeShape ; sh:targetClass ex:C{n}"
        for k in range(PROPERTIES):
            other = (n * 7 + k * 131 + 1) % size
            required = " ; sh:minCount 1" if k == 0 and n % 2 and other % 2 == 0 else ""
            counts = f"sh:maxCount {1 + k % 3 + new}{required}"
            yield f" ;\n  sh:property [ sh:path ex:p{n}_{k} ; {reference}{other} ; {counts} ]"
        yield " .\n"


def ring(size: int, new: bool) -> Iterator[str]:
    """Each shape asks for the next along a predicate. The one halfway round is loosened."""
    yield TARGET
    for n in range(size):
        labels = f"[ sh:path ex:label ; sh:maxCount {1 + (new and n == size // 2)} ]"
        onward = f"[ sh:path ex:p ; sh:node ex:S{(n + 1) % size} ]"
        yield f"ex:S{n} a sh:NodeShape ; sh:property {labels}, {onward} .\n"


def two_way_ring(step: Callable[[str], str], size: int, new: bool) -> Iterator[str]:
    """A class ends the recursion. The shape halfway round gains a second such class."""
    yield TARGET
    for n in range(size):
        ends = [has_class(f"End{n}")] + [has_class("Exit")] * (new and n == size // 2)
        yield define(f"S{n}", any_of(*ends, step(f"ex:S{(n + 1) % size}")))


def either_way(shape: str) -> str:
    return any_of(some(FORWARD, shape), some(BACKWARD, shape))


def both_ways(shape: str) -> str:
    return all_of(some(FORWARD, shape), every(BACKWARD, shape))


def negations(size: int, new: bool) -> Iterator[str]:
    """Each shape negates the next. In the twin, every second shape is its own dual instead."""
    yield TARGET
    for n in range(size):
        here, onward = has_class(f"C{n}"), f"ex:S{(n + 1) % size}"
        if not new:
            body = any_of(negation(here) if n % 2 else here, some(FORWARD, negation(onward)))
        elif n % 2:
            body = all_of(here, every(FORWARD, onward))
        else:
            body = any_of(here, some(FORWARD, onward))
        yield define(f"S{n}", body)


def long_list(size: int, new: bool) -> Iterator[str]:
    """The new list has one more member, and the opposite order."""
    yield TARGET
    yield "ex:S0 a sh:NodeShape ; sh:property [ sh:path ex:p ; sh:minCount 1 ; sh:in (\n"
    yield from (f"  ex:code{n}\n" for n in (range(size, -1, -1) if new else range(size)))
    yield ") ] .\n"


def induction(size: int, new: bool) -> Iterator[str]:
    """Recursion that must end implies a path to the end, whatever is chosen on the way."""
    yield TARGET
    if new:
        yield define("S0", some("[ sh:zeroOrMorePath ex:p ]", has_class("End")))
        return
    yield define("S0", any_of(has_class("End"), some(FORWARD, "ex:S0")))
    for n in range(size):
        yield f"ex:S0 sh:or ( {has_class(f'A{n}')} {some(f'ex:q{n}', has_class(f'B{n}'))} ) .\n"


def counter(bits: int, new: bool) -> Iterator[str]:
    """The old document counts up from zero, a node a step. The new one forbids the last value."""
    ones = [has_class(f"Bit{n}") for n in range(bits)]
    yield "ex:Step sh:targetClass ex:Counter .\n"
    if new:
        yield define("Step", negation(all_of(*ones)))
        return
    yield "ex:Zero sh:targetNode ex:zero .\n"
    yield define("Zero", all_of(has_class("Counter"), *map(negation, ones)))
    rules = [some("ex:next", has_class("Counter"))]
    for n, one in enumerate(ones):
        # The next bit is this bit, flipped if all the lower ones are set.
        yield define(f"Sets{n}", f"[ sh:xone ( {one} {all_of(*ones[:n])} ) ]")
        rules.append(any_of(negation(f"ex:Sets{n}"), every("ex:next", one)))
        rules.append(any_of(f"ex:Sets{n}", every("ex:next", negation(one))))
    yield define("Step", any_of(all_of(*ones), all_of(*rules)))


@dataclass(frozen=True)
class Family:
    name: str
    document: Callable[[int, bool], Iterator[str]]
    size: int
    small_size: int
    # The verdicts of `implies OLD NEW` and `implies NEW OLD`.
    verdicts: tuple[str, str] = ("implied", "not-implied")

    def write(self, size: int, folder: Path) -> tuple[Path, Path]:
        old, new = (folder / f"{self.name}-{size}-{side}.ttl" for side in ("old", "new"))
        for path in (old, new):
            with path.open("w") as file:
                file.write(PREFIXES)
                file.writelines(self.document(size, path == new))
        return old, new


FAMILIES = [
    Family("classes", partial(classes, "sh:class ex:C"), 2000, 200),
    Family("classes-recursive", partial(classes, "sh:node ex:S"), 2000, 200),
    Family("ring", ring, 1000, 100),
    Family("inverse-either", partial(two_way_ring, either_way), 30, 3),
    Family("inverse-both", partial(two_way_ring, both_ways), 30, 3),
    Family("negations", negations, 200, 20, ("implied", "implied")),
    Family("list", long_list, 10_000, 1000),
    Family("induction", induction, 200, 20),
    Family("counter", counter, 8, 5, ("not-implied", "not-implied")),
]
