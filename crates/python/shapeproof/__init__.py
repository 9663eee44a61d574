"""Proves things about SHACL shapes without any data.

Each command of `shapeproof` is a function. A document is a path, `REV:PATH` from git, an rdflib
graph, or a list of those. Flags are keyword arguments, and the fields of the JSON report are the
attributes of the result, in snake case.

    result = shapeproof.diff("v1.ttl", "v2.ttl")
    assert result, str(result)
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _native, results
from ._call import call
from ._errors import Error, InputError, InputWarning, NoSuchShapeError, UsageError

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from . import _flags
    from ._flags import Document, Path

__version__ = _native.VERSION
__all__ = [
    "Error",
    "InputError",
    "InputWarning",
    "NoSuchShapeError",
    "UsageError",
    "check",
    "diff",
    "equiv",
    "example",
    "implies",
    "preserves",
    "results",
    "sat",
    "translate",
    "validate",
    "verify",
]


def diff(old: Document, new: Document, **flags: Unpack[_flags.DiffFlags]) -> results.Diff:
    """Every change in meaning, each with a graph that shows it. It holds if none is breaking."""
    return call(results.Diff, "diff", {"old": old, "new": new}, flags)


def check(shapes: Document, **flags: Unpack[_flags.CheckFlags]) -> results.Check:
    """What can never be satisfied, and other mistakes. It holds if none is an error."""
    return call(results.Check, "check", {"shapes": shapes}, flags)


def example(shapes: Document, **flags: Unpack[_flags.ExampleFlags]) -> results.Example:
    """A small valid graph with a focus node for each target."""
    return call(results.Example, "example", {"shapes": shapes}, flags)


def implies(a: Document, b: Document, **flags: Unpack[_flags.ImpliesFlags]) -> results.Implication:
    """Is every graph that is valid under `a` valid under `b`?"""
    return call(results.Implication, "implies", {"a": a, "b": b}, flags)


def equiv(a: Document, b: Document, **flags: Unpack[_flags.EquivFlags]) -> results.Equivalence:
    """Are the same graphs valid under `a` and `b`?"""
    return call(results.Equivalence, "equiv", {"a": a, "b": b}, flags)


def sat(shapes: Document, **flags: Unpack[_flags.SatFlags]) -> results.Satisfiability:
    """Is any graph valid under `shapes`?"""
    return call(results.Satisfiability, "sat", {"shapes": shapes}, flags)


def validate(
    data: Document | None = None, *, shapes: Document, **flags: Unpack[_flags.ValidateFlags]
) -> results.Validation:
    """Is `data`, or else what is behind `endpoint=`, valid under `shapes`?"""
    documents = {} if data is None else {"data": data}
    return call(results.Validation, "validate", documents, {"shapes": shapes, **flags})


def preserves(shapes: Document, **flags: Unpack[_flags.PreservesFlags]) -> results.Preservation:
    """Is every valid graph still valid after the document's `sh:rule` have run?"""
    return call(results.Preservation, "preserves", {"shapes": shapes}, flags)


def verify(
    certificate: Path, a: Document, b: Document | None = None, **flags: Unpack[_flags.VerifyFlags]
) -> results.Verification:
    """Does the file that `certificate=` wrote prove its claim about these documents?"""
    documents = {"certificate": certificate, "a": a, **({} if b is None else {"b": b})}
    return call(results.Verification, "verify", documents, flags)


def translate(
    a: Document, b: Document | None = None, *, to: str, **flags: Unpack[_flags.TranslateFlags]
) -> results.Translation:
    """A stage of the procedure, for whether any graph is valid under `a`, or `a` implies `b`."""
    documents = {"a": a} if b is None else {"a": a, "b": b}
    return call(results.Translation, "translate", documents, {"to": to, **flags})
