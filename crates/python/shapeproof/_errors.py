"""What the command says on standard error."""

from __future__ import annotations


class Error(Exception):
    """A call has no result, where the command has exit code 2. Unknown is a result."""


class UsageError(Error, ValueError):
    """The arguments, the settings or the baseline make no sense."""


class NoSuchShapeError(Error, LookupError):
    """A name is not that of a shape."""


class InputError(Error):
    """Shapes or data cannot be read. `file`, `line` and `column` tell where, if that is known."""

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(message)
        self.file, self.line, self.column = file, line, column


class InputWarning(UserWarning):
    """Something was left out, or was read but perhaps not as its author meant."""
