"""The result of each command, and its parts. docs/json.md says what the fields mean."""

from __future__ import annotations

import html
from typing import TYPE_CHECKING, Any, Literal

from ._record import Record

if TYPE_CHECKING:
    from rdflib import Graph


class Location(Record):
    file: str
    line: int | None
    column: int | None


class Label(Location):
    text: str | None


class LeftOut(Location):
    kind: str | None
    message: str | None
    ignored: bool | None
    reached: bool | None


class Proof(Record):
    checked: bool
    assumed: list[str]


class Result(Record):
    """The answer of a command. It is true only if the answer is yes, and `str` is its report."""

    warnings: list[str]
    left_out: list[LeftOut]
    proof: Proof | None

    def __init__(
        self, json: dict[str, Any], holds: bool | None, text: str, html: str | None
    ) -> None:
        super().__init__(json)
        self.holds = holds
        """True where the command has exit code 0, False for 1, and None for 3, unknown."""
        self.html = html
        """The report as a page that stands alone, if the command has that format."""
        self._text = text

    def __bool__(self) -> bool:
        return self.holds is True

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]} holds={self.holds}>"

    def _repr_html_(self) -> str:
        if self.html is None:
            return f"<pre>{html.escape(self._text)}</pre>"
        # A frame keeps the page's styles from the notebook's, and cannot ask for its height.
        height = "34rem" if "<article" in self.html else "11rem"
        return (
            f'<iframe sandbox srcdoc="{html.escape(self.html)}" title="shapeproof report" '
            f'style="width: 100%; height: {height}; border: 0; resize: vertical"></iframe>'
        )


class Violation(Record):
    shape: str
    path: str | None
    constraint: str
    component: str
    location: Location
    focus_node: str
    value: str | None
    undefined: bool
    cause: Violation | None


class Repeat(Record):
    node: str
    original: str


class Evidence(Record):
    """The fields that come with a graph, or with the lack of one."""

    node: str | None
    violation: Violation | None
    conditional: bool | None
    left_out: list[LeftOut] | None
    infinite: bool | None
    model: Graph | None
    repeats: list[Repeat] | None
    reason: str | None
    locations: list[Label] | None


class Remark(Record):
    """Something that is said about a place in the shapes."""

    shape: str | None
    path: str | None
    message: str
    locations: list[Label]


class Change(Remark, Evidence):
    kind: Literal["breaking", "extension", "relaxing", "unknown"]
    locations: list[Label]
    component: str | None
    severity: str | None
    targets: list[str]
    more_targets: int
    counterexample: Graph | None
    rename: int | None
    affected: int | None
    affected_nodes: list[str] | None
    key: str
    accepted: bool | None


class RenamedTerm(Record):
    from_: str
    to: str


class Rename(RenamedTerm):
    terms: list[RenamedTerm]
    message: str
    locations: list[Label]
    key: str
    accepted: bool


class Note(Remark):
    kind: str


class FocusNodes(Record):
    old: int
    new: int


class Diff(Result):
    bump: Literal["major", "minor", "none", "unknown"]
    changes: list[Change]
    renames: list[Rename]
    notes: list[Note]
    compatible: int
    focus_nodes: FocusNodes | None


class Finding(Remark, Evidence):
    rule: str
    level: Literal["error", "warning", "note"]
    locations: list[Label]
    help: str | None
    cause: int | None
    example: Graph | None
    key: str
    accepted: bool


class Check(Result):
    findings: list[Finding]
    undecided: list[Finding]


class Direction(Evidence):
    verdict: Literal["implied", "not-implied", "unknown"]
    counterexample: Graph | None


class Constraint(Record):
    constraint: str
    location: Location


class Assurance(Constraint):
    ensured_by: list[Constraint]


class Implication(Result, Direction):
    left_out: list[LeftOut]
    failures: list[Change] | None
    causes: list[Assurance] | None


class Equivalence(Result):
    verdict: Literal["equivalent", "not-equivalent", "unknown"]
    forward: Direction
    backward: Direction


class Satisfiability(Result, Evidence):
    verdict: Literal["satisfiable", "unsatisfiable", "unknown"]
    left_out: list[LeftOut]
    example: Graph | None


class Gap(Remark):
    reason: str | None


class Breach(Remark, Evidence):
    locations: list[Label]
    component: str
    alone: bool
    example: Graph | None


class Example(Satisfiability):
    missing: list[Gap] | None
    partial: Graph | None
    forbidden: list[Gap] | None
    invalid: list[Breach] | None


class Cause(Record):
    focus_node: str
    path: str | None
    value: str | None
    source_shape: str
    component: str


class ValidationResult(Cause):
    severity: str
    message: str
    description: str | None
    location: Location
    data_location: Location | None
    undefined: bool
    cause: Cause | None
    explanation: list[str]


class Truth(Record):
    shape: str
    node: str
    value: Literal["true", "false", "undefined"]


class Validation(Result):
    conforms: bool | None
    results: list[ValidationResult]
    focus_nodes: int | None
    assignment: list[Truth] | None
    reason: str | None


class BrokenConstraint(Change):
    inferred: Graph | None


class Preservation(Result):
    verdict: Literal["preserved", "not-preserved", "unknown"]
    broken: list[BrokenConstraint]
    unknown: list[BrokenConstraint]
    safe: list[Remark]
    reason: str | None


class Verification(Result):
    verdict: Literal["verified", "rejected", "unknown"]
    question: str | None
    claim: str | None
    reason: str | None


class Translation(Result):
    stage: str
    text: str | None
    reason: str | None
