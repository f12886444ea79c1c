"""The commands and their flags."""

import argparse
from pathlib import Path
from typing import NoReturn

from dar_core import __version__
from dar_core.holdings.positions import MEASURES
from dar_core.readers.series.kinds import KINDS
from dar_core.risk.models import MODELS, OWN_MODELS, WITHOUT_RANGES

from . import daily_flags, stress_flags, values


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
    _add_data(fit)
    _add_model(fit, list(OWN_MODELS))
    fit.add_argument("--json", action="store_true", help="print JSON")

    backtest = commands.add_parser("backtest", help="forecast each day, and test the forecasts")
    backtest.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="files, folders or patterns; with no file or ticker, the bundled sample",
    )
    _add_data(backtest)
    _add_trades(backtest).add_argument(
        "--by", metavar="COLUMN", help="group the risk by a column of the sheet, or by currency"
    )
    _add_model(backtest, list(MODELS))
    _add_schedule(backtest)
    _add_tests(backtest)
    stress_flags.add_to(backtest)
    backtest.add_argument("--json", action="store_true", help="print JSON")
    backtest.add_argument(
        "--out", type=Path, metavar="DIR", help="write the report, forecasts and results"
    )
    backtest.add_argument(
        "--reports", action="store_true", help="with many series, write a report for each too"
    )
    _add_workers(backtest)

    _add_stress(commands.add_parser("stress", help="what a crisis would cost, past or imagined"))

    daily = commands.add_parser("daily", help="run every fund, check its limits, and keep the record")
    daily_flags.add_to(daily)
    _add_workers(daily)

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
    _add_ceiling(study)
    study.add_argument("--seed", type=int, default=0, help="default: 0")
    study.add_argument("--json", action="store_true", help="print JSON")
    _add_workers(study)
    return top


def _add_data(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("data")
    group.add_argument("--ticker", metavar="T", help="a Yahoo symbol")
    group.add_argument(
        "--sample",
        choices=["closes", "ranges", "stocks"],
        help="the S&P 500's closes to 2022, or with highs and lows for 1999-2018, or eight stocks "
        "for --positions; default: closes",
    )
    group.add_argument(
        "--from",
        dest="since",
        type=values.date,
        metavar="DATE",
        help="market data starts in 2005 by default",
    )
    group.add_argument(
        "--to", dest="until", type=values.date, metavar="DATE", help="the last day of data"
    )
    group.add_argument("--column", metavar="NAME", help="which series of the file")
    _add_reading(group)
    group = command.add_argument_group("portfolio")
    group.add_argument(
        "--positions",
        metavar="FILE",
        help="tickers and their sizes; the prices come from FILE, --sample stocks, or else Yahoo",
    )
    group.add_argument("--measure", choices=MEASURES, help="what the sizes are, if no header says")
    group.add_argument("--positions-column", metavar="NAME", help="which column has the sizes")
    group.add_argument("--positions-sheet", metavar="NAME", help="which sheet has the positions")
    group.add_argument("--fund", metavar="NAME", help="which fund or account, of several, or all")
    group.add_argument(
        "--positions-day", metavar="DATE", help="which day's holdings, of several, or all"
    )
    group.add_argument("--shorts", metavar="HEADER=VALUE", help="what marks a short, or none")
    group.add_argument("--base", metavar="CODE", help="the currency to count in; default: the sheet's")
    group.add_argument("--rates", metavar="FILE", help="your own exchange rates, over the ECB's")
    group.add_argument(
        "--fill-history",
        action=argparse.BooleanOptionalAction,
        help="make up young holdings' past from the others'; var and stress do so by default",
    )


def _add_var(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "file", nargs="?", metavar="FILE", help="with no file or ticker, the bundled sample"
    )
    _add_data(command)
    group = command.add_argument_group("forecast")
    group.add_argument("--model", choices=list(MODELS), default="pooled", help="default: pooled")
    group.add_argument(
        "--calibrate",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="correct VaR and ES from the model's past exceptions; on by default",
    )
    _add_levels(group)
    _add_question(group)
    command.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument(
        "--jobs", type=values.positive, metavar="N", help="cores to use; all by default"
    )


def _add_stress(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "file", nargs="?", metavar="FILE", help="with no file or ticker, the bundled sample"
    )
    _add_data(command)
    stress_flags.add_to(command)
    _add_trades(command)
    _add_position(command)
    command.add_argument(
        "--level", type=values.level, default=0.01, metavar="L", help="of the VaR and ES; default: 0.01"
    )
    command.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument(
        "--jobs", type=values.positive, metavar="N", help="cores to use; all by default"
    )


def _add_trades(command: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = command.add_argument_group("questions on a portfolio")
    group.add_argument("--trades", metavar="FILE", help="tickers and amounts to try, a sale negative")
    group.add_argument("--hedge", metavar="NAME", help="try the best hedge in this instrument")
    return group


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
    _add_reading(group)
    _add_tests(command)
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


def _add_reading(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--sheet", metavar="NAME", help="which sheet of a workbook")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument(
        "--kind",
        choices=KINDS,
        help="what the file holds: pnl is money, and levels are rates or spreads",
    )
    group.add_argument("--unit", choices=["decimal", "percent"], help="the unit of the file's returns")
    group.add_argument(
        "--dayfirst", action=argparse.BooleanOptionalAction, help="whether 01/02 is 1 February"
    )


def _add_model(command: argparse.ArgumentParser, names: list[str]) -> None:
    group = command.add_argument_group("model")
    group.add_argument("--model", choices=names, default="dar", help="default: dar, the paper's")
    group.add_argument("--order", type=int, default=1, metavar="P", help="default: 1")
    group.add_argument("--components", type=int, default=2, metavar="K", help="default: 2")
    group.add_argument("--estimator", choices=["nm-qmle", "gaussian", "three-step"], default="nm-qmle")
    _add_ceiling(group)


def _add_position(place: argparse._ActionsContainer) -> None:
    place.add_argument(
        "--position",
        type=values.amount,
        metavar="AMOUNT",
        help="give losses in money; negative for a short. With weights, the portfolio's value",
    )


def _add_ceiling(place: argparse._ActionsContainer) -> None:
    place.add_argument(
        "--max-alpha",
        type=float,
        metavar="A",
        help="a ceiling on each alpha, such as 1.5; default: none",
    )


def _add_schedule(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("backtest")
    group.add_argument(
        "--start", type=values.day, metavar="D", help="the first day forecast: a date or a position"
    )
    _add_levels(group)
    group.add_argument(
        "--window", type=int, metavar="N", help="roll a window of N returns; it expands by default"
    )
    group.add_argument("--refit-every", type=values.positive, default=1, metavar="N", help="default: 1")
    group.add_argument("--quantile", choices=["residuals", "mixture"], default="residuals")
    group.add_argument(
        "--calibrate", action="store_true", help="correct VaR and ES from the model's past exceptions"
    )
    _add_question(group)


def _add_levels(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--levels", type=values.level, nargs="+", default=[0.01, 0.025, 0.05], metavar="L"
    )


def _add_question(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--horizon",
        type=values.positive,
        default=1,
        metavar="N",
        help="periods that a forecast spans; default: 1",
    )
    _add_position(group)
    group.add_argument(
        "--interval", type=values.interval, metavar="P", help="add bootstrap intervals, such as 0.9"
    )


def _add_tests(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("tests")
    group.add_argument(
        "--size", type=values.size, default=0.05, help="the size of the tests; default: 0.05"
    )
    group.add_argument("--rules", action="store_true", help="add the counts of FRTB and UCITS")


def _add_workers(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--jobs", type=values.positive, metavar="N", help="cores to use; all by default"
    )
    command.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers instead"
    )
