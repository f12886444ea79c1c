"""A portfolio's positions, and its worst days."""

from dar_core.basics.markup import table
from dar_core.holdings.analytics.contributions import Breakdown
from dar_core.holdings.analytics.groups import Grouping
from dar_core.holdings.book import Portfolio

from ..text import portfolio
from ..text.formats import day
from ..text.units import ShownUnits


def contributions_table(found: Breakdown, units: ShownUnits) -> str:
    return table(portfolio.HEADER, portfolio.rows(found, units), "summed")


def groups_table(found: Grouping, units: ShownUnits) -> str:
    return table(portfolio.group_header(found), portfolio.group_rows(found, units), "summed")


def worst_days_table(book: Portfolio, units: ShownUnits) -> str:
    header = [book.pnl.frequency.period.title(), "Loss", "Largest loser", "Its loss"]
    rows = [
        [day(when), units.show(-pnl), asset, units.show(-part)]
        for when, pnl, asset, part in book.worst_days().itertuples()
    ]
    return table(header, rows)
