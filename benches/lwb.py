"""Writes the formulas of the LWB benchmark for modal logic K as shapes, and for other provers."""

import re
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from connectives import PREFIXES, all_of, any_of, every, has_class, negation, some

# From the loosest to the tightest.
BINARY = ["<->", "->", "v", "&"]
UNARY = ["~", "box", "dia"]
TOKEN = re.compile(r"<->|->|box|dia|true|false|p\d+|\S")
# The formulas nest thousands deep.
sys.setrecursionlimit(100_000)


@dataclass(frozen=True)
class Language:
    extension: str
    variable: Callable[[str], str]
    operators: Mapping[str, Callable[..., str]]
    # A document that is satisfiable if some node meets the formula.
    document: Callable[[str], str]


SHACL = Language(
    "ttl",
    has_class,
    {
        "true": all_of,
        "false": any_of,
        "~": negation,
        "&": all_of,
        "v": any_of,
        "box": lambda a: every("ex:r", a),
        "dia": lambda a: some("ex:r", a),
    },
    lambda formula: f"{PREFIXES}ex:Formula sh:targetNode ex:world ; sh:node {formula} .\n",
)

OWL = Language(
    "ofn",
    ":{}".format,
    {
        "true": "owl:Thing".format,
        "false": "owl:Nothing".format,
        "~": "ObjectComplementOf({})".format,
        "&": "ObjectIntersectionOf({} {})".format,
        "v": "ObjectUnionOf({} {})".format,
        "box": "ObjectAllValuesFrom(:r {})".format,
        "dia": "ObjectSomeValuesFrom(:r {})".format,
    },
    (
        "Prefix(:=<http://example.org/>)\nPrefix(owl:=<http://www.w3.org/2002/07/owl#>)\n"
        "Ontology(<http://example.org/lwb>\nClassAssertion({} :world)\n)\n"
    ).format,
)

CEGARBOX = Language(
    "k",
    str,
    {
        "true": "$true".format,
        "false": "$false".format,
        "~": "(~{})".format,
        "&": "({} & {})".format,
        "v": "({} | {})".format,
        "box": "([]{})".format,
        "dia": "(<>{})".format,
    },
    "{}\n".format,
)


class Translator:
    """Translates operator by operator, with no simplifying and no sharing."""

    def __init__(self, formula: str, language: Language) -> None:
        self.tokens = ["end", *reversed(TOKEN.findall(formula))]
        self.language = language

    def negated_document(self) -> str:
        formula = self.binary(0)
        self.expect("end")
        return self.language.document(self.apply("~", formula))

    def expect(self, token: str) -> None:
        if (found := self.tokens.pop()) != token:
            raise ValueError(f"expected {token} in a formula, and found {found}")

    def apply(self, operator: str, *operands: str) -> str:
        if operator == "->":
            return self.apply("v", self.apply("~", operands[0]), operands[1])
        if operator == "<->":
            return self.apply("&", self.apply("->", *operands), self.apply("->", *operands[::-1]))
        return self.language.operators[operator](*operands)

    def binary(self, level: int) -> str:
        if level == len(BINARY):
            return self.unary()
        left = self.binary(level + 1)
        if self.tokens[-1] != BINARY[level]:
            return left
        return self.apply(self.tokens.pop(), left, self.binary(level))

    def unary(self) -> str:
        token = self.tokens.pop()
        if token in UNARY:
            return self.apply(token, self.unary())
        if token in ("true", "false"):
            return self.apply(token)
        if token.startswith("p"):
            return self.language.variable(token)
        self.tokens.append(token)
        self.expect("(")
        inner = self.binary(0)
        self.expect(")")
        return inner


def formulas(family: Path) -> list[str]:
    return re.findall(r"^\d+: (.*)$", family.read_text(), re.MULTILINE)


def write(family: Path, language: Language, folder: Path) -> Iterator[Path]:
    """Writes the negated formulas of a family one by one, the easiest first."""
    for number, formula in enumerate(formulas(family), start=1):
        path = folder / f"{family.stem}-{number:02}.{language.extension}"
        path.write_text(Translator(formula, language).negated_document())
        yield path


def is_negation_satisfiable(family: Path) -> bool:
    """The formulas of a `_p` family are provable, and those of an `_n` family are not."""
    return family.stem.endswith("_n")
