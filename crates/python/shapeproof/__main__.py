"""The `shapeproof` command."""

import os
import signal
import sys

from . import _native


def main() -> None:
    # Python's handler would wait for the command to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Threads may still be at work, and the answer need not wait for them.
    os._exit(_native.command(["shapeproof", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
