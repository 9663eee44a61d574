"""The command line of a benchmark that has sections."""

import argparse
from collections.abc import Collection
from pathlib import Path

from process import RELEASE_BINARY


class SectionParser(argparse.ArgumentParser):
    """Takes the sections, `--only` and `--binary`. `rows` says what `--only` chooses among."""

    def __init__(self, description: str | None, sections: Collection[str], rows: str) -> None:
        super().__init__(
            description=description, formatter_class=argparse.RawDescriptionHelpFormatter
        )
        self.sections = sections
        add = self.add_argument
        add("sections", nargs="*", metavar="SECTION", help=f"{', '.join(sections)}; by default all")
        add("--only", default="", help=f"part of the names of the {rows} to run")
        add("--binary", type=Path, default=RELEASE_BINARY)

    def options(self) -> argparse.Namespace:
        """With all sections, if none is named."""
        options = self.parse_args()
        if unknown := set(options.sections) - set(self.sections):
            self.error(f"no such section: {', '.join(sorted(unknown))}")
        options.sections = options.sections or list(self.sections)
        return options

    def require(self, binary: Path) -> None:
        if not binary.is_file():
            self.error(f"{binary} is missing; run `cargo build --release`")
