"""From the arguments of a function to those of the command."""

from __future__ import annotations

import json
import os
import re
import warnings
from collections.abc import Mapping
from typing import TypeVar

from . import _graphs, _native
from ._errors import InputWarning, UsageError
from .results import Result

R = TypeVar("R", bound=Result)

_SEVERAL = (list, tuple, set, frozenset)


def call(
    kind: type[R], command: str, documents: Mapping[str, object], flags: Mapping[str, object]
) -> R:
    """Runs a command on documents, each of which is given under the name of its parameter."""
    names = _Names(str(flags.get("base") or "file:///"))
    arguments = [command]
    for keyword, value in flags.items():
        arguments += names.flag(keyword, value)
    arguments += ["--", *(names.document(role, value) for role, value in documents.items())]
    holds, text, fields, html = _native.invoke(arguments, names.texts, names.unions)
    result = kind(json.loads(fields), holds, text, html)
    if not flags.get("quiet"):
        for warning in result.warnings:
            warnings.warn(warning, InputWarning, stacklevel=3)
    return result


class _Names:
    """Gives values their text on a command line, and keeps what the made-up names stand for."""

    def __init__(self, base: str) -> None:
        self.base = base
        self.texts: dict[str, str] = {}
        self.unions: dict[str, list[str]] = {}

    def flag(self, keyword: str, value: object) -> list[str]:
        role = keyword.rstrip("_")
        flag = "--" + role.replace("_", "-")
        if value is None:
            return [f"{flag}=none"] if role in ("timeout", "memory") else []
        if isinstance(value, bool):
            return [flag] if value else []
        if isinstance(value, Mapping):
            return [f"{flag}={key}={self._value(role, each)}" for key, each in value.items()]
        return [f"{flag}={self._value(role, each)}" for each in _members(value)]

    def document(self, role: str, value: object) -> str:
        if isinstance(value, _SEVERAL):
            parts = [self.document(role, part) for part in _members(value)]
            if len(parts) == 1:
                return parts[0]
            # A colon would make it look like REV:PATH.
            name = self._fresh(", ".join(re.split(r"[:/\\]", part)[-1] for part in parts) or role)
            self.unions[name] = parts
            return name
        if _graphs.is_graph(value):
            name = self._fresh(role)
            self.texts[name] = _graphs.to_trig(value, self.base)
            return name
        if not isinstance(value, (str, os.PathLike)):
            kind = type(value).__name__
            raise TypeError(f"{role} must be a path, an rdflib graph or a list of them, not {kind}")
        if "\n" in os.fsdecode(value):
            raise UsageError(f"{role} is text and not a path; parse it into an rdflib graph")
        return os.fsdecode(value)

    def _value(self, role: str, value: object) -> str:
        if role == "focus" and _graphs.is_term(value):
            return _graphs.TermWriter({})(value)
        if isinstance(value, (str, int, float)):
            return str(value)
        if isinstance(value, os.PathLike) or _graphs.is_graph(value):
            return self.document(role, value)
        raise TypeError(f"{role} cannot be of type {type(value).__name__}")

    def _fresh(self, role: str) -> str:
        name, number = f"<{role}>", 1
        while name in self.texts or name in self.unions:
            number += 1
            name = f"<{role} {number}>"
        return name


def _members(value: object) -> list[object]:
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=str)
    return list(value) if isinstance(value, (list, tuple)) else [value]
