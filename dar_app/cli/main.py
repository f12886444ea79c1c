"""The ``dar-risk`` command."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from .arguments import parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        getattr(stream, "reconfigure", lambda **_: None)(errors="replace")
    try:
        # Each command imports only what it needs.
        return int(import_module(f"{__package__}.{options.command}").run(options))
    except KeyboardInterrupt:
        resume = " Give the same command to go on." if getattr(options, "out", None) else ""
        print(f"dar-risk: stopped.{resume}", file=sys.stderr)
        return 130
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
