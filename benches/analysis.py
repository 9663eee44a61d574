"""Times the analysis, and prints the tables of docs/benchmarks.md.

    cargo build --release
    SHAPEPROOF_DATA=path/to/data python benches/analysis.py [SECTION...]

A wrong answer or an error ends the benchmark.
"""

import csv
import os
import platform
import re
import shutil
import signal
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import lwb
from families import FAMILIES
from process import Command, Run, medians, run
from sections import SectionParser

# Releases of schemas, and single commits to them.
PUBLISHED = ("real", "commits")
LWB_SECONDS = 2
YES, NO, ERROR, UNKNOWN = range(4)
VERDICTS = {YES: "implied", NO: "not-implied", UNKNOWN: "unknown"}


@dataclass(frozen=True)
class Bench:
    binary: Path
    data: Path | None
    # Where generated files go.
    folder: Path
    only: str
    runs: int
    limit: float

    def command(self, *arguments: str | Path) -> Command:
        return [self.binary, *arguments, "--quiet", "--timeout", f"{self.limit:g}"]

    def time(self, *commands: Command) -> list[Run]:
        # The product keeps its own limit. One that overruns it is killed, and shows as slower.
        return medians(commands, self.runs, self.limit + 5)

    def pairs(self, name: str) -> Iterator[tuple[str, Path, Path]]:
        folder = self.outside(name)
        with (folder / "pairs.tsv").open() as file:
            for pair in csv.DictReader(file, delimiter="\t"):
                if self.only in pair["name"]:
                    yield pair["name"], folder / pair["old"], folder / pair["new"]

    def lwb_families(self) -> list[Path]:
        return [it for it in sorted(self.outside("lwb-k").glob("k_*.txt")) if self.only in it.stem]

    def outside(self, name: str) -> Path:
        if self.data is None or not (self.data / name).is_dir():
            raise MissingDataError(f"there is no folder `{name}` in `SHAPEPROOF_DATA`")
        return self.data / name


class MissingDataError(Exception):
    pass


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(labels: Sequence[str], figures: Sequence[str]) -> None:
    row(*labels, *figures)
    print("|" + "---|" * len(labels) + "--:|" * len(figures))


def answer(result: Run, subject: str) -> int:
    """The exit code of a run that did not fail."""
    if result.code == -signal.SIGKILL:
        return UNKNOWN
    if result.code not in VERDICTS:
        sys.exit(f"{subject}: exit code {result.code}\n{result.output}")
    return result.code


def published_pairs(bench: Bench) -> None:
    pairs = {folder: list(bench.pairs(folder)) for folder in PUBLISHED}
    print("`implies` is asked in both directions, and `check` of the newer side. Times are CPU.\n")
    header(["pairs", "command", "slowest"], ["runs", "exit code 3", "median, s", "most, s", "MB"])
    for folder in (folder for folder in PUBLISHED if pairs[folder]):
        results: dict[str, list[tuple[str, Run]]] = {}
        for name, old, new in pairs[folder]:
            asked = ("implies", old, new), ("implies", new, old), ("diff", old, new), ("check", new)
            runs = bench.time(*(bench.command(*arguments) for arguments in asked))
            for arguments, result in zip(asked, runs, strict=True):
                results.setdefault(str(arguments[0]), []).append((name, result))
        for command, each in results.items():
            row(f"`{folder}`", f"`{command}`", *summary(each))


def summary(results: Sequence[tuple[str, Run]]) -> list[object]:
    name, slowest = max(results, key=lambda it: it[1].cpu_seconds)
    unknown = sum(answer(it, name) == UNKNOWN for name, it in results)
    median = statistics.median(it.cpu_seconds for _, it in results)
    memory = max(it.megabytes for _, it in results)
    times = f"{median:.2f}", f"{slowest.cpu_seconds:.2f}"
    return [name, len(results), unknown, *times, f"{memory:.0f}"]


def cost_of_checking(bench: Bench) -> None:
    print("The runs on published pairs that have a proof to check. Times are medians, of CPU.\n")
    header(["command"], ["runs", "with `--no-check`, s", "checked, s", "ratio", "highest ratio"])
    pairs = [it[1:] for folder in PUBLISHED for it in bench.pairs(folder)]
    for name, asked in ("implies", [*pairs, *(it[::-1] for it in pairs)]), ("diff", pairs):
        commands = [bench.command(name, *it) for it in asked]
        proofs = [it for it in commands if " is checked" in run(it, bench.limit + 5).output]
        runs = (bench.time([*it, "--no-check"], it) for it in proofs)
        times = [[it.cpu_seconds for it in both] for both in runs]
        if times:
            plain, checked = (statistics.median(it) for it in zip(*times, strict=True))
            ratios = checked / plain, max(slow / fast for fast, slow in times)
            cells = f"{plain:.3f}", f"{checked:.3f}", *(f"{it:.2f}" for it in ratios)
            row(f"`{name}`", len(times), *cells)


def generated_families(bench: Bench) -> None:
    print("`implies` at two sizes. Growth is the ratio of the times.\n")
    header(["family", "question", "verdict"], ["sizes", "small, s", "full, s", "growth", "MB"])
    for family in (family for family in FAMILIES if bench.only in family.name):
        sizes = (family.small_size, family.size)
        pairs = [family.write(size, bench.folder) for size in sizes]
        directions = zip(("old ⇒ new", "new ⇒ old"), (1, -1), family.verdicts, strict=True)
        for question, order, expected in directions:
            small, full = bench.time(*(bench.command("implies", *it[::order]) for it in pairs))
            verdicts = {VERDICTS[answer(it, family.name)] for it in (small, full)}
            if not verdicts <= {expected, "unknown"}:
                sys.exit(f"{family.name}, {question}: a wrong answer")
            verdict = "unknown" if "unknown" in verdicts else expected
            times = (f"{small.seconds:.3f}", f"{full.seconds:.3f}")
            growth, memory = f"{full.seconds / small.seconds:.1f}", f"{full.megabytes:.0f}"
            row(
                family.name, question, verdict, "{:,} / {:,}".format(*sizes), *times, growth, memory
            )


@dataclass(frozen=True)
class Prover:
    name: str
    language: lwb.Language
    command: Callable[[Path], Command]
    # Whether the run found the document satisfiable, if it says.
    verdict: Callable[[Run], bool | None]

    def solved(self, family: Path, folder: Path) -> int:
        """How many formulas of the family it solves before the first that it does not."""
        count = 0
        for path in lwb.write(family, self.language, folder):
            result = run(self.command(path), LWB_SECONDS)
            verdict = self.verdict(result) if result.seconds < LWB_SECONDS else None
            if verdict is None:
                break
            if verdict != lwb.is_negation_satisfiable(family):
                sys.exit(f"{self.name} is wrong on {path.name}")
            count += 1
        return count


def own_verdict(result: Run) -> bool | None:
    return {YES: True, NO: False}.get(answer(result, "sat"))


def konclude_verdict(result: Run) -> bool | None:
    said = re.search(r" is (in)?consistent\.", result.output)
    return None if said is None else said[1] is None


def cegarbox_verdict(result: Run) -> bool | None:
    return {"Satisfiable": True, "Unsatisfiable": False}.get(result.output.strip())


def modal_logic(bench: Bench) -> None:
    families = bench.lwb_families()

    def own(name: str, *flags: str) -> Prover:
        return Prover(name, lwb.SHACL, lambda it: bench.command("sat", it, *flags), own_verdict)

    provers = [own("shapeproof `--no-check`", "--no-check"), own("shapeproof")]
    if cegarbox := shutil.which("kaleidoscope"):
        provers.append(
            Prover("CEGARBox", lwb.CEGARBOX, lambda it: [cegarbox, "-f", it], cegarbox_verdict)
        )
    if konclude := shutil.which("Konclude"):
        start = [konclude, "consistency", "-w", "2", "-i"]
        provers.append(Prover("Konclude", lwb.OWL, lambda it: [*start, it], konclude_verdict))
    print(f"Formulas solved in {LWB_SECONDS} s each, up to the first that is not.\n")
    header(["family"], ["formulas", *(prover.name for prover in provers)])
    table = []
    for family in families:
        solved = [prover.solved(family, bench.folder) for prover in provers]
        table.append([len(lwb.formulas(family)), *solved])
        row(family.stem, *table[-1])
    row("all", *(sum(column) for column in zip(*table, strict=True)))


SECTIONS: dict[str, tuple[str, Callable[[Bench], None]]] = {
    "published": ("Published pairs", published_pairs),
    "checking": ("The cost of checking", cost_of_checking),
    "families": ("Generated families", generated_families),
    "lwb": ("Modal logic K", modal_logic),
}


def write_files(bench: Bench, section: str) -> None:
    if section == "families":
        for family in (family for family in FAMILIES if bench.only in family.name):
            for size in (family.small_size, family.size):
                print(*family.write(size, bench.folder), sep="\n")
    elif section == "lwb":
        for formulas in bench.lwb_families():
            print(*lwb.write(formulas, lwb.SHACL, bench.folder), sep="\n")


def describe_run(bench: Bench) -> None:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    gigabytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    version = run([bench.binary, "--version"], bench.limit).output.strip()
    print(f"{version} on {platform.system()}, {model[1] if model else platform.machine()},")
    print(f"{os.cpu_count()} cores, {gigabytes:.0f} GB. Times are for the whole process.")
    print(f"Outside modal logic K, each is the median of {bench.runs}, within {bench.limit:g} s.")


def main() -> None:
    parser = SectionParser(__doc__, SECTIONS, rows="pairs or families")
    add = parser.add_argument
    add("--data", type=Path, default=os.environ.get("SHAPEPROOF_DATA"))
    add("--runs", type=int, default=5, help="how often to run each command")
    add("--limit", type=float, default=10, help="the seconds that one run may take")
    add("--write", type=Path, metavar="FOLDER", help="write the generated shapes and time nothing")
    options = parser.options()
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    if not options.write:
        parser.require(options.binary)

    with tempfile.TemporaryDirectory() as scratch:
        folder = options.write or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        binary = options.binary.resolve()
        bench = Bench(binary, options.data, folder, options.only, options.runs, options.limit)
        if not options.write:
            describe_run(bench)
        for section in options.sections:
            title, print_table = SECTIONS[section]
            try:
                if options.write:
                    write_files(bench, section)
                else:
                    print(f"\n### {title}\n")
                    print_table(bench)
            except MissingDataError as error:
                print(f"Skipped: {error}.")


if __name__ == "__main__":
    main()
