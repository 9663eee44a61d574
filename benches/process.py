"""Times a whole process."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

TARGET = Path(__file__).resolve().parents[1] / "target"
RELEASE_BINARY = TARGET / "release" / "shapeproof"

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    megabytes: float
    # Negative if a signal ended the process.
    code: int
    # The end of what it printed.
    output: str
    # How many bytes it printed.
    printed: int


def run(command: Command, limit: float) -> Run:
    """Runs a command, and kills it after `limit` seconds."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=output)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        timer.cancel()
        printed = output.seek(0, os.SEEK_END)
        output.seek(max(0, printed - 4096))
        text = output.read().decode(errors="replace")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    cpu_seconds = usage.ru_utime + usage.ru_stime
    return Run(seconds, cpu_seconds, megabytes, process.returncode, text, printed)


def within_cpu(command: Command, seconds: int) -> Command:
    """The command, killed once it has used this much CPU time, however busy the machine is."""
    return ["sh", "-c", f'ulimit -t {seconds} && exec "$@"', "sh", *command]


def medians(commands: Sequence[Command], rounds: int, limit: float) -> list[Run]:
    """The median run of each command. They take turns, so that a busy spell hits them all."""
    runs: list[list[Run]] = [[] for _ in commands]
    for _ in range(rounds):
        for command, earlier in zip(commands, runs, strict=True):
            # What was killed once is not run again.
            if not earlier or earlier[-1].seconds < limit:
                earlier.append(run(command, limit))
    return [sorted(each, key=lambda it: it.seconds)[len(each) // 2] for each in runs]
