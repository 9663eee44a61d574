"""The flags of each command, for type checkers and editors. The command checks their values."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, TypedDict

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from os import PathLike

    from rdflib import Graph
    from typing_extensions import TypeAlias

    Path: TypeAlias = str | PathLike[str]
    Document: TypeAlias = Path | Graph | Sequence[Path | Graph]
    Names: TypeAlias = str | Sequence[str]


class CommonFlags(TypedDict, total=False):
    recursion: Literal[
        "well-founded", "greatest", "kripke-kleene", "stable", "supported", "supported-partial"
    ]
    cautious: bool
    infinite: bool
    severity: Literal["info", "warning", "violation"]
    ontology: Document
    subclasses_in_shapes: bool
    left_out: Literal["unknown", "ignore"]
    base: str
    import_: Mapping[str, Path | Graph]
    strict: bool
    config: Path
    no_config: bool
    timeout: float | None
    memory: str | int | None
    max_nodes: int
    threads: int
    format: str
    output: Path
    color: Literal["always", "never"]
    quiet: bool
    stats: bool


class PairFlags(CommonFlags, total=False):
    with_: Document
    with_old: Document
    with_new: Document


class RenameFlags(PairFlags, total=False):
    rename: Mapping[str, str]


class ListingFlags(CommonFlags, total=False):
    verbose: bool
    baseline: Path
    write_baseline: Path


class ProofFlags(CommonFlags, total=False):
    certificate: Path
    no_check: bool


class DiffFlags(RenameFlags, ListingFlags, ProofFlags, total=False):
    fail_on: Names
    all_shapes: bool
    data: Document


class CheckFlags(ListingFlags, total=False):
    notes: bool
    rule: Mapping[str, Literal["error", "warning", "note", "off"]]
    fail_on: Literal["error", "warning", "note", "never"]


class ExampleFlags(CommonFlags, total=False):
    shape: str
    invalid: bool
    into: Path


class EquivFlags(RenameFlags, ProofFlags, total=False):
    shape: str
    other_shape: str


class ImpliesFlags(EquivFlags, total=False):
    all: bool
    verbose: bool


class SatFlags(ProofFlags, total=False):
    shape: str


class ValidateFlags(CommonFlags, total=False):
    shape: Names
    focus: Names
    background: Document
    assignment: bool
    rules: bool
    one_pass: bool
    max_inferred: int
    inferred: Path
    endpoint: str
    graph: Names
    query_timeout: int


class PreservesFlags(ListingFlags, total=False):
    one_pass: bool
    fixed_classes: bool


class VerifyFlags(RenameFlags, total=False):
    question: Literal["implies", "equiv", "sat", "diff"]
    shape: str
    other_shape: str
    all_shapes: bool


class TranslateFlags(PairFlags, total=False):
    shape: str
    other_shape: str
