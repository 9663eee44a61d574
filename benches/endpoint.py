"""Times `shapeproof validate --endpoint` on the generated people, in Oxigraph and in Virtuoso.

    cargo build --release
    python benches/endpoint.py

`oxigraph`, `virtuoso-t` and `isql-vt` must be on the path. Each server is started on the loopback
interface, and stopped. Its report must be the one that the file gives.
"""

import argparse
import json
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from process import RELEASE_BINARY, Command, medians
from validate import LIMIT_SECONDS, SHAPES, TRIPLES_PER_PERSON, n_triples, people

GRAPH = "urn:people"
# The row limit and the compression are those of Debian's settings.
VIRTUOSO_SETTINGS = """
[Database]
DatabaseFile = virtuoso.db
[Parameters]
ServerPort = 127.0.0.1:{sql}
DisableUnixSocket = 1
DirsAllowed = .
NumberOfBuffers = 40000
[HTTPServer]
ServerPort = 127.0.0.1:{http}
ServerThreads = 4
EnabledGzipContent = 1
[SPARQL]
ResultSetMaxRows = 10000
"""


def free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        held = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [it.getsockname()[1] for it in held]


@contextmanager
def running(command: Command, directory: Path, ports: list[int]) -> Iterator[None]:
    """Runs a server, from the moment at which it listens on all its ports."""
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, cwd=directory, stdout=quiet, stderr=quiet) as server:
        try:
            while not all(map(is_open, ports)):
                if server.poll() is not None:
                    sys.exit(f"{command[0]} has ended")
                time.sleep(0.1)
            yield
        finally:
            server.kill()


def is_open(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def oxigraph(data: Path) -> Iterator[str]:
    load = ["oxigraph", "load", "--location", "store", "--graph", GRAPH, "--file", data.name]
    for command in (load, ["oxigraph", "optimize", "--location", "store"]):
        subprocess.run(command, cwd=data.parent, check=True, capture_output=True)
    [port] = free_ports(1)
    serve = ["oxigraph", "serve-read-only", "--location", "store", "--bind", f"127.0.0.1:{port}"]
    with running(serve, data.parent, [port]):
        yield f"http://127.0.0.1:{port}/query"


@contextmanager
def virtuoso(data: Path) -> Iterator[str]:
    http, sql = free_ports(2)
    (data.parent / "virtuoso.ini").write_text(VIRTUOSO_SETTINGS.format(http=http, sql=sql))
    with running(["virtuoso-t", "+foreground"], data.parent, [http, sql]):
        load = f"exec=DB.DBA.TTLP_MT(file_to_string_output('{data.name}'), '', '{GRAPH}');"
        # A new database has this account.
        isql = ["isql-vt", f"127.0.0.1:{sql}", "dba", "dba", load]
        subprocess.run(isql, check=True, capture_output=True)
        yield f"http://127.0.0.1:{http}/sparql"


def essence(report: Path) -> tuple[int, list[str]]:
    """The focus nodes and the results, apart from their order and their places in a file."""
    fields = json.loads(report.read_text())
    results = [json.dumps({**it, "dataLocation": None}) for it in fields["results"]]
    return fields["focusNodes"], sorted(results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=RELEASE_BINARY)
    parser.add_argument("--triples", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as directory:
        data, report = Path(directory, "people.nt"), Path(directory, "report.json")
        with data.open("w") as file:
            file.writelines(n_triples(people(options.triples // TRIPLES_PER_PERSON)))
        shapes = SHAPES / "people.ttl"
        validate = [options.binary, "validate", "-s", shapes, "--format", "json", "-o", report]
        subprocess.run([*validate, data], check=False)
        expected = essence(report)
        print(f"{data.stat().st_size / 1e6:.0f} MB of N-Triples, {len(expected[1])} results\n")
        print("| store | seconds | own CPU seconds | requests | MB sent | MB received |")
        print("|---|--:|--:|--:|--:|--:|")
        for name, server in (("Oxigraph", oxigraph), ("Virtuoso", virtuoso)):
            report.unlink()
            with server(data) as url:
                command = [*validate, "--endpoint", url, "--graph", GRAPH, "--stats"]
                [it] = medians([command], options.runs, LIMIT_SECONDS)
            if it.code != 1 or essence(report) != expected:
                sys.exit(f"{name} did not give the report of the file: {it.output}")
            counts = re.findall(r"^(?:requests|bytes \w+) +(\d+)$", it.output, re.MULTILINE)
            requests, sent, received = map(int, counts)
            times = f"{it.seconds:.1f} | {it.cpu_seconds:.2f}"
            print(f"| {name} | {times} | {requests} | {sent / 1e6:.2f} | {received / 1e6:.2f} |")


if __name__ == "__main__":
    main()
