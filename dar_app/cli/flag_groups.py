"""The groups of flags that several commands take."""

import argparse

from dar_core.holdings.positions import MEASURES
from dar_core.readers.series.kinds import KINDS

from . import values


def add_data(command: argparse.ArgumentParser) -> None:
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
    group.add_argument(
        "--without",
        action="append",
        default=[],
        metavar="DAY",
        help="leave out a day, a stretch DAY..DAY, or one asset's day NAME:DAY; once for each",
    )
    group.add_argument("--column", metavar="NAME", help="which series of the file")
    add_reading(group)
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


def add_trades(command: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = command.add_argument_group("questions on a portfolio")
    group.add_argument(
        "--trades", metavar="FILE", help="tickers with amounts or quantities to try, a sale negative"
    )
    group.add_argument("--hedge", metavar="NAME", help="try the best hedge in this instrument")
    return group


def add_reading(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--sheet", metavar="NAME", help="which sheet of a workbook")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument(
        "--kind",
        choices=KINDS,
        help="what the file holds: pnl is money, levels are rates or spreads, and cumulative is a "
        "running total of returns",
    )
    group.add_argument("--unit", choices=["decimal", "percent"], help="the unit of the file's returns")
    group.add_argument(
        "--dayfirst", action=argparse.BooleanOptionalAction, help="whether 01/02 is 1 February"
    )


def add_model(command: argparse.ArgumentParser, names: list[str]) -> None:
    group = command.add_argument_group("model")
    group.add_argument("--model", choices=names, default="dar", help="default: dar, the paper's")
    group.add_argument("--order", type=int, default=1, metavar="P", help="default: 1")
    group.add_argument("--components", type=int, default=2, metavar="K", help="default: 2")
    group.add_argument("--estimator", choices=["nm-qmle", "gaussian", "three-step"], default="nm-qmle")
    add_ceiling(group)


def add_position(place: argparse._ActionsContainer) -> None:
    place.add_argument(
        "--position",
        type=values.amount,
        metavar="AMOUNT",
        help="give losses in money; negative for a short. With weights, the portfolio's value",
    )


def add_ceiling(place: argparse._ActionsContainer) -> None:
    place.add_argument(
        "--max-alpha",
        type=float,
        metavar="A",
        help="a ceiling on each alpha, such as 1.5; default: none",
    )


def add_schedule(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("backtest")
    group.add_argument(
        "--start", type=values.day, metavar="D", help="the first day forecast: a date or a position"
    )
    add_levels(group)
    group.add_argument(
        "--window", type=int, metavar="N", help="roll a window of N returns; it expands by default"
    )
    group.add_argument("--refit-every", type=values.positive, default=1, metavar="N", help="default: 1")
    group.add_argument("--quantile", choices=["residuals", "mixture"], default="residuals")
    group.add_argument(
        "--calibrate", action="store_true", help="correct VaR and ES from the model's past exceptions"
    )
    add_question(group)


def add_levels(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--levels", type=values.level, nargs="+", default=[0.01, 0.025, 0.05], metavar="L"
    )


def add_question(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--horizon",
        type=values.positive,
        default=1,
        metavar="N",
        help="periods that a forecast spans; default: 1",
    )
    add_position(group)
    group.add_argument(
        "--interval", type=values.interval, metavar="P", help="add bootstrap intervals, such as 0.9"
    )


def add_tests(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("tests")
    group.add_argument(
        "--size", type=values.size, default=0.05, help="the size of the tests; default: 0.05"
    )
    group.add_argument("--rules", action="store_true", help="add the counts of FRTB and UCITS")


def add_workers(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--jobs", type=values.positive, metavar="N", help="cores to use; all by default"
    )
    command.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers instead"
    )
