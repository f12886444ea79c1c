"""The commands and their flags."""

import argparse
from pathlib import Path
from typing import NoReturn

from dar_core import __version__
from dar_core.risk.models import MODELS, OWN_MODELS, WITHOUT_RANGES

from . import daily_flags, flag_groups, stress_flags, values


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def parser() -> argparse.ArgumentParser:
    top = _Parser(prog="dar-risk", description="Forecast and backtest Value at Risk with DAR models.")
    top.add_argument("--version", action="version", version=__version__)
    commands = top.add_subparsers(dest="command", required=True)

    app = commands.add_parser("app", help="open the dashboard")
    daily_flags.add_folder(app)
    app.add_argument(
        "--port", type=values.port, metavar="N", help="8501, or the next free one, by default"
    )

    _add_var(commands.add_parser("var", help="the next VaR and ES, from the best set-up"))

    fit = commands.add_parser("fit", help="fit a model and print its parameters")
    fit.add_argument(
        "file", nargs="?", metavar="FILE", help="with no file or ticker, the bundled sample"
    )
    flag_groups.add_data(fit)
    flag_groups.add_model(fit, list(OWN_MODELS))
    fit.add_argument(
        "--choose", action="store_true", help="also compare K from 1 to 15, and p from 1 to 10"
    )
    fit.add_argument(
        "--out", type=Path, metavar="DIR", help="write the tables as CSV and LaTeX, and the JSON"
    )
    fit.add_argument("--json", action="store_true", help="print JSON")

    backtest = commands.add_parser("backtest", help="forecast each day, and test the forecasts")
    backtest.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="files, folders or patterns; with no file or ticker, the bundled sample",
    )
    flag_groups.add_data(backtest)
    flag_groups.add_trades(backtest).add_argument(
        "--by", metavar="COLUMN", help="group the risk by a column of the sheet, or by currency"
    )
    flag_groups.add_model(backtest, list(MODELS))
    flag_groups.add_schedule(backtest)
    flag_groups.add_tests(backtest)
    stress_flags.add_to(backtest)
    backtest.add_argument("--json", action="store_true", help="print JSON")
    backtest.add_argument(
        "--out", type=Path, metavar="DIR", help="write the report, forecasts and results"
    )
    backtest.add_argument(
        "--reports", action="store_true", help="with many series, write a report for each too"
    )
    flag_groups.add_workers(backtest)

    _add_stress(commands.add_parser("stress", help="what a crisis would cost, past or imagined"))

    daily = commands.add_parser("daily", help="run every fund, check its limits, and keep the record")
    daily_flags.add_to(daily)
    flag_groups.add_workers(daily)

    _add_validate(commands.add_parser("validate", help="test a desk's own VaR, with no model fitted"))

    study = commands.add_parser("study", help="rerun the paper's simulation tables")
    study.add_argument(
        "--tables",
        type=int,
        nargs="+",
        choices=range(1, 7),
        default=range(1, 7),
        metavar="N",
        help="1 to 6; all by default",
    )
    study.add_argument(
        "--replications",
        type=values.positive,
        metavar="N",
        help="default: the paper's 1,000, or 100 in Tables 5 and 6",
    )
    study.add_argument(
        "--length",
        type=values.positive,
        default=1000,
        metavar="N",
        help="of each sample; default: 1,000",
    )
    study.add_argument(
        "--laws", nargs="+", default=[], metavar="LAW", help='only these, such as "t(5)"'
    )
    flag_groups.add_ceiling(study)
    study.add_argument("--seed", type=int, default=0, help="default: 0")
    study.add_argument("--out", type=Path, metavar="DIR", help="write each table as CSV and LaTeX")
    study.add_argument("--json", action="store_true", help="print JSON")
    flag_groups.add_workers(study)
    return top


def _add_var(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "file", nargs="?", metavar="FILE", help="with no file or ticker, the bundled sample"
    )
    flag_groups.add_data(command)
    group = command.add_argument_group("forecast")
    group.add_argument("--model", choices=list(MODELS), default="pooled", help="default: pooled")
    group.add_argument(
        "--calibrate",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="correct VaR and ES from the model's past exceptions; on by default",
    )
    group.add_argument(
        "--refit-every",
        type=values.positive,
        metavar="N",
        help="periods between fits; default: 1, or 20 for GARCH. More is quicker on a long history",
    )
    flag_groups.add_levels(group)
    flag_groups.add_question(group)
    command.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument(
        "--jobs", type=values.positive, metavar="N", help="cores to use; all by default"
    )


def _add_stress(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "file", nargs="?", metavar="FILE", help="with no file or ticker, the bundled sample"
    )
    flag_groups.add_data(command)
    stress_flags.add_to(command)
    flag_groups.add_trades(command)
    flag_groups.add_position(command)
    command.add_argument(
        "--level", type=values.level, default=0.01, metavar="L", help="of the VaR and ES; default: 0.01"
    )
    command.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument(
        "--jobs", type=values.positive, metavar="N", help="cores to use; all by default"
    )


def _add_validate(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "file", nargs="?", metavar="FILE", help="P&L or returns beside VaR, and ES; or a workspace"
    )
    command.add_argument("--fund", metavar="NAME", help="test this fund's record in the workspace")
    command.add_argument("--template", action="store_true", help="print an example of such a file")
    group = command.add_argument_group("data")
    group.add_argument("--outcome", metavar="HEADER", help="the column of P&L, returns or prices")
    group.add_argument(
        "--var",
        action="append",
        default=[],
        metavar="HEADER=LEVEL",
        help="a VaR column and its level, once for each; or a level alone, for all that state none",
    )
    group.add_argument(
        "--losses",
        action=argparse.BooleanOptionalAction,
        help="whether the outcome is positive for a loss",
    )
    group.add_argument(
        "--from", dest="since", type=values.day, metavar="D", help="the first day tested"
    )
    group.add_argument("--to", dest="until", type=values.day, metavar="D", help="the last day tested")
    flag_groups.add_reading(group)
    flag_groups.add_tests(command)
    group = command.add_argument_group("ranking")
    group.add_argument(
        "--compare",
        nargs="*",
        choices=list(WITHOUT_RANGES),
        metavar="MODEL",
        help="rank beside our models on the same outcomes: %(choices)s; all by default",
    )
    group.add_argument("--level", type=values.level, metavar="L", help="default: the file's lowest")
    group.add_argument(
        "--refit-every", type=values.positive, default=20, metavar="N", help="default: 20"
    )
    group.add_argument("--jobs", type=values.positive, metavar="N", help="cores to use; all by default")
    command.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument(
        "--out", type=Path, metavar="DIR", help="write the report, forecasts and results"
    )
    command.add_argument(
        "--reports", action="store_true", help="with many models, write a report for each too"
    )
