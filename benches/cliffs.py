"""Looks for schemas on which `diff`, `check` or `example` costs more than their size explains.

    cargo build --release
    python benches/cliffs.py [SECTION...]

Times are CPU times, which a busy machine changes little. An error or an unknown ends the benchmark.
"""

import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from analysis import NO, YES, header, row
from dimensions import DIMENSIONS, Dimension, Schema
from process import Run, run, within_cpu
from sections import SectionParser

COMMANDS = ("diff", "check", "example")
# Ten times the size may cost this many times as much, or more if the output grows faster.
MOST_GROWTH = 20
# A run that sleeps uses no CPU time, so the clock has a limit too, this many times as long.
PATIENCE = 20


@dataclass(frozen=True)
class Work:
    command: str
    dimension: str
    size: int
    description: str
    code: int


LARGE = [
    Work("diff", "closed", 1000, "a closed shape with 1,000 properties, 100 tightened", NO),
    Work("example", "target-nodes", 2000, "2,000 target nodes with a required property", YES),
    Work("check", "shared-list", 8000, "60 shapes that share a list of 8,000 IRIs", YES),
    Work("example", "classes", 3000, "a tree of 3,000 classes under `--ontology`", YES),
    Work("diff", "classes", 3000, "the same, with 30 of their shapes tightened", NO),
    Work("diff", "changes", 20_000, "20,000 shapes that all change", NO),
]


@dataclass(frozen=True)
class Sweep:
    binary: Path
    folder: Path
    only: str
    limit: int

    def run(self, command: str, schema: Schema) -> Run:
        documents = [schema.old, schema.new] if command == "diff" else [schema.new]
        # Text folds changes that are alike, which would hide how much there is to write.
        options = [*schema.options, "--format", "json", "--quiet", "--timeout", "none"]
        line = within_cpu([self.binary, command, *documents, *options], self.limit)
        result = run(line, PATIENCE * self.limit)
        if result.code not in (YES, NO) and not self.is_cut_short(result):
            sys.exit(f"{command} {schema.new.name}: exit code {result.code}\n{result.output}")
        return result

    def is_cut_short(self, result: Run) -> bool:
        return result.code < 0 and result.cpu_seconds > 0.8 * self.limit

    def seconds(self, result: Run) -> str:
        return f"over {self.limit}" if self.is_cut_short(result) else f"{result.cpu_seconds:.2f}"


def large_schemas(sweep: Sweep) -> None:
    header(["command", "schema"], ["seconds", "MB"])
    for work in (work for work in LARGE if sweep.only in work.dimension):
        result = sweep.run(work.command, DIMENSIONS[work.dimension].write(work.size, sweep.folder))
        if result.code != work.code and not sweep.is_cut_short(result):
            sys.exit(f"{work.command} {work.dimension}: a wrong answer")
        row(f"`{work.command}`", work.description, sweep.seconds(result), f"{result.megabytes:.0f}")


def growth(sweep: Sweep) -> None:
    print("The seconds at the full size, and how many times those at a tenth of it they are.")
    print(f"Bold is more than {MOST_GROWTH} times, and more than the output has grown.\n")
    header(["dimension"], ["size", *(f"`{command}`" for command in COMMANDS)])
    for dimension in (it for it in DIMENSIONS.values() if sweep.only in it.name):
        row(dimension.name, f"{dimension.size:,}", *growth_of_each_command(sweep, dimension))


def growth_of_each_command(sweep: Sweep, dimension: Dimension) -> list[str]:
    sizes = dimension.size // 10, dimension.size
    schemas = [dimension.write(size, sweep.folder) for size in sizes]
    cells = []
    for command in COMMANDS:
        small, full = (sweep.run(command, schema) for schema in schemas)
        ratio = full.cpu_seconds / small.cpu_seconds
        is_cliff = ratio > max(MOST_GROWTH, full.printed / max(small.printed, 1))
        cell = f"{sweep.seconds(full)}, × {ratio:.0f}"
        cells.append(f"**{cell}**" if is_cliff or sweep.is_cut_short(full) else cell)
    return cells


SECTIONS: dict[str, tuple[str, Callable[[Sweep], None]]] = {
    "large": ("Large schemas", large_schemas),
    "growth": ("Tenfold growth", growth),
}


def main() -> None:
    parser = SectionParser(__doc__, SECTIONS, rows="dimensions")
    add = parser.add_argument
    add("--limit", type=int, default=30, help="the CPU seconds that one run may take")
    add("--keep", type=Path, metavar="FOLDER", help="write the generated shapes there")
    options = parser.options()
    if options.limit < 1:
        parser.error("--limit must be at least 1")
    parser.require(options.binary)

    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        sweep = Sweep(options.binary.resolve(), folder, options.only, options.limit)
        for section in options.sections:
            title, print_table = SECTIONS[section]
            print(f"\n### {title}\n")
            print_table(sweep)


if __name__ == "__main__":
    main()
