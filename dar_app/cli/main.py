"""The ``dar-risk`` command."""

import gc
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from .interrupt import STATUS, Interrupt
from .streams import plain_output


def main(arguments: Sequence[str] | None = None) -> int:
    """With no arguments, this is the whole program: it reads ``sys.argv``, and Ctrl-C ends it."""
    interrupt = Interrupt()
    if arguments is None:
        interrupt.watch()
        gc.disable()  # The libraries stay to the end, so the collector need not search them.
    try:
        from .arguments import parser  # This takes long enough to be interrupted.

        if arguments is None:
            gc.freeze()
            gc.enable()
        options = parser().parse_args(arguments)
        if options.command == "app":
            interrupt.release()
            return _run(options)  # Streamlit writes its own colours.
        if options.command == "backtest" and options.out:
            interrupt.advice = "Give the same command to go on."
        with plain_output():
            return _run(options)
    except (KeyboardInterrupt, Exception) as error:
        # Compiled code that is interrupted may raise some other error in its place.
        if not (interrupt.heard or isinstance(error, KeyboardInterrupt)):
            raise
        interrupt.announce()
        return STATUS


def _run(options: Namespace) -> int:
    for stream in (sys.stdout, sys.stderr):
        getattr(stream, "reconfigure", lambda **_: None)(errors="replace")
    try:
        # Each command imports only what it needs.
        return int(import_module(f"{__package__}.{options.command}").run(options))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        place = f": {error.filename}" if error.filename else ""
        print(f"dar-risk: {error.strerror or error}{place}", file=sys.stderr)
        return 2
    except ValueError as error:
        from dar_core import DataError

        if not isinstance(error, DataError):
            raise
        from .inputs import explained

        print(f"dar-risk: {explained(error)}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
