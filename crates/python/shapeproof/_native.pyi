from typing import Literal

from typing_extensions import TypeAlias

TermParts: TypeAlias = tuple[Literal["iri", "blank", "literal"], str, str | None, str | None]

VERSION: str

def command(arguments: list[str]) -> int: ...
def invoke(
    arguments: list[str], texts: dict[str, str], unions: dict[str, list[str]]
) -> tuple[bool | None, str, str, str | None]: ...
def parse_turtle(text: str) -> tuple[list[tuple[str, str]], list[list[TermParts]]]: ...
