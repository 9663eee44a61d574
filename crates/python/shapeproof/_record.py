"""An object of a JSON report, whose fields are attributes."""

from __future__ import annotations

import re
import sys
from typing import TYPE_CHECKING, Any

from . import _graphs


class Record:
    """The fields of an object of the JSON, in snake case. `json` is that object itself.

    The annotations of a subclass say which fields it can have, and what each is turned into. One
    that the report does not have is `None`.
    """

    def __init__(self, json: dict[str, Any]) -> None:
        self.json = json

    def _field(self, name: str) -> Any:
        annotation = self._annotations().get(name)
        if annotation is None:
            raise AttributeError(f"{type(self).__name__} has no field {name!r}")
        key = re.sub(r"_(.?)", lambda found: found[1].upper(), name)
        named = re.search(r"\b(?!None|Literal)[A-Z]\w+", annotation)
        value = self.__dict__[name] = self._convert(self.json.get(key), named and named[0])
        return value

    # Hidden from type checkers, which would otherwise accept any attribute.
    if not TYPE_CHECKING:
        __getattr__ = _field

    def _convert(self, value: Any, kind: str | None) -> Any:
        if value is None or kind is None:
            return value
        if isinstance(value, list):
            return [self._convert(member, kind) for member in value]
        if kind == "Graph":
            return _graphs.from_turtle(value)
        return getattr(sys.modules[type(self).__module__], kind)(value)

    @classmethod
    def _annotations(cls) -> dict[str, str]:
        return {
            name: annotation
            for base in reversed(cls.__mro__)
            for name, annotation in vars(base).get("__annotations__", {}).items()
        }

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._annotations()]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.json == other.json

    def __repr__(self) -> str:
        plain = {key: it for key, it in self.json.items() if isinstance(it, (str, int))}
        shown = [f"{key}={it!r}" for key, it in plain.items() if "\n" not in str(it)]
        return f"<{' '.join([type(self).__name__, *shown])}>"
