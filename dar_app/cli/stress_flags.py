"""The flags of a stress test."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from dar_core.basics.errors import DataError
from dar_core.basics.phrases import quoted
from dar_core.readers.scenarios import scenarios_in

from . import values


def add_to(command: ArgumentParser) -> None:
    group = command.add_argument_group("stress")
    group.add_argument(
        "--shock",
        action="append",
        default=[],
        metavar="WORDS",
        help='such as "S&P 500 -20%%, ten-year yield +100 bp"; once for each scenario',
    )
    group.add_argument("--shocks", metavar="FILE", help="a text file of such scenarios")
    group.add_argument("--still", action="store_true", help="what a shock does not name stays still")
    group.add_argument(
        "--replay", nargs=2, type=values.date, metavar="DATE", help="replay from one close to another"
    )


def settings(options: Namespace) -> dict[str, Any]:
    """The Spec's fields."""
    shocks = tuple(options.shock)
    if options.shocks is not None:
        if not (kept := scenarios_in(Path(options.shocks).read_bytes())):
            raise DataError(f"{quoted(options.shocks)} holds no shock. Write one, as in SPY -20%.")
        shocks += kept
    if options.still and not shocks:
        raise DataError("--still is for a shock. Give one with --shock or --shocks.")
    return {"shocks": shocks, "follow": not options.still, "replay": options.replay}
