"""The flags of ``dar-risk daily``, and the workspace that it shares with ``dar-risk app``."""

import argparse

from . import values


def add_folder(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "folder",
        nargs="?",
        metavar="FOLDER",
        help="the workspace, with its funds.toml; default: DAR_RISK_WORKSPACE, or your own data folder",
    )


def add_to(command: argparse.ArgumentParser) -> None:
    command.epilog = (
        "The exit status is 0, or 3 for a breach, or else 1 if a fund failed or is incomplete. It is 2 "
        "for bad input, or where the record cannot be written."
    )
    add_folder(command)
    command.add_argument(
        "--date",
        type=values.date,
        metavar="DAY",
        help="use no close after it; default: the last finished day",
    )
    command.add_argument(
        "--catch-up", action="store_true", help="first run the days that the record lacks"
    )
    command.add_argument(
        "--from", dest="since", type=values.date, metavar="DAY", help="catch up from this day on"
    )
    command.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument(
        "--example", action="store_true", help="make a workspace of made-up funds, with a record"
    )
    command.add_argument(
        "--comment",
        nargs=3,
        metavar=("FUND", "DAY", "TEXT"),
        help="explain an exception, and run nothing",
    )
