"""Life inside an interpreter, and the command that the wheel installs."""

from __future__ import annotations

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import shapeproof
from support import COMMAND, command, endless, python

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

# Only a test that fails waits this long.
PATIENCE = 120


def is_working(process: int | str = "self") -> bool:
    """Whether the process has threads of the engine, apart from a first one of that name."""
    tasks = sorted(Path(f"/proc/{process}/task").iterdir(), key=lambda task: int(task.name))
    try:
        return any((task / "comm").read_text() == "shapeproof\n" for task in tasks[1:])
    except OSError:
        return is_working(process)


def wait_until_working_is(expected: bool, process: int | str = "self") -> None:
    deadline = time.monotonic() + PATIENCE
    while is_working(process) != expected:
        assert time.monotonic() < deadline
        time.sleep(0.01)


@linux
def test_other_threads_run_meanwhile_and_ctrl_c_ends_the_work() -> None:
    def interrupt() -> None:
        wait_until_working_is(True)
        os.kill(os.getpid(), signal.SIGINT)

    shapes, data = endless()
    wait_until_working_is(False)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        shapeproof.validate(data, shapes=shapes, output="report.txt", timeout=2 * PATIENCE)
    signal.signal(signal.SIGINT, handler)
    wait_until_working_is(False)
    assert not Path("report.txt").exists()
    assert shapeproof.sat("v1.ttl")


@linux
def test_the_hosts_memory_does_not_count() -> None:
    shapes, data = endless()
    ballast = b"x" * (400 << 20)
    result = shapeproof.validate(data, shapes=shapes, memory="200M", timeout=1)
    assert (result.holds, result.reason) == (None, "the time limit was reached")
    del ballast


def test_calls_can_run_side_by_side() -> None:
    pairs = [("v1.ttl", "v2.ttl"), ("v2.ttl", "v1.ttl")] * 4
    with ThreadPoolExecutor(4) as pool:
        answers = pool.map(lambda pair: shapeproof.implies(*pair).holds, pairs)
    assert list(answers) == [False, True] * 4


@linux
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_answers_and_its_result_comes_back() -> None:
    here = shapeproof.diff("v1.ttl", "v2.ttl")
    wait_until_working_is(False)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        there = pool.apply_async(shapeproof.diff, ("v1.ttl", "v2.ttl")).get(PATIENCE)
    assert (there, there.holds, str(there)) == (here, False, str(here))


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("implies v2.ttl v1.ttl", 0, "implied"),
        ("diff v1.ttl -", 1, "ex:email may now have at most 1 value"),
        ("sat missing.ttl", 2, "error: missing.ttl"),
        ("sat", 2, "Usage: shapeproof sat"),
        ("diff v1.ttl v2.ttl --timeout 0", 3, "time limit"),
        ("--version", 0, f"shapeproof {shapeproof.__version__}"),
    ],
)
def test_the_command_has_its_exit_codes(line: str, code: int, words: str) -> None:
    ended = command(*line.split(), stdin=Path("v2.ttl").read_text())
    assert ended.returncode == code
    assert words in ended.stdout + ended.stderr


def test_the_module_is_the_command_too() -> None:
    assert python("-m", "shapeproof", "implies", "v1.ttl", "v2.ttl").returncode == 1


@linux
def test_ctrl_c_kills_the_command() -> None:
    shapes, data = endless()
    with subprocess.Popen(
        [COMMAND, "validate", "--shapes", shapes, data, f"--timeout={2 * PATIENCE}"],
        stderr=subprocess.PIPE,
        # A shell makes its background jobs ignore the signal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        wait_until_working_is(True, process.pid)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=PATIENCE)[1] == b""
        assert process.returncode == -signal.SIGINT
