"""A sheet may hold several funds, accounts or days. Rows are added up only within one book."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pandas as pd

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import listed, names, quoted
from ...holdings.holding import Holding
from ..cells.date_forms import date_parts
from ..cells.dates import parse_dates
from ..cells.vocabulary import plain, says
from .arithmetic import is_whole
from .table import Column, Table, first

ALL = "all"
_OF_A_TRADE = """trade transaction activity process settle purchase purchased acquired acquisition
    open opened buy bought entry settlement accrual expiry expiration ex pay dividend earnings
    effective issue price quote last added inception"""
_OF_THE_BOOK = "as_of asof report reporting holding holdings position valuation snapshot stichtag"


def accounts(table: Table) -> list[Hashable]:
    """For each row, the group within which its weight may be a share."""
    columns = [column.texts for column in table.having("account", "fund") if _is_grouping(column)]
    whole = _each_whole(table, [str(row.part) for row in table.rows])
    return list(zip([row.part * whole for row in table.rows], *columns, strict=True))


def one_fund(
    table: Table, name: Column, titles: dict[int, str], wanted: str | None, notes: list[Note]
) -> Table:
    labels, must_choose = _funds(table, name, titles)
    choices = list(dict.fromkeys(filter(None, labels)))
    if wanted is None and len(choices) > 1 and not must_choose:
        shown = names(choices)
        notes.append(Note("accounts", f"The accounts {shown} were added up."))
        return table
    if wanted is not None and not choices:
        labels = table.texts(first(table.having("fund", "account")))
    return _chosen(table, labels, wanted, "fund", "funds", notes)


def _funds(table: Table, name: Column, titles: dict[int, str]) -> tuple[list[str], bool]:
    """Each row's fund or account, and whether to add them up would be a guess."""
    in_money = bool(table.numeric("amount", "quantity"))
    for column in table.having("fund", "account"):
        if column is name or not _is_grouping(column) or says("family house manager", column.words):
            continue
        labels = _labels(column)
        if len(set(zip(labels, name.texts, strict=True))) == len(set(labels)):
            continue  # It is each holding's own name.
        are_funds = all(
            label.isalpha() and label.isupper() and len(label) < 6 for label in column.counts
        )
        whole = _each_whole(table, column.texts)
        # A fund's weights need not add up to everything, as when it has swaps.
        weights = [c for c in table.numeric("weight") if not says("account acct", c.words)]
        apart = are_funds and bool(weights) and not is_whole(float(np.nansum(weights[0].numbers)))
        return labels, column.role == "fund" or apart or (whole and (are_funds or not in_money))
    for column in table.text("", "ticker", "code", "name"):
        if column is not name and _is_grouping(column) and _each_whole(table, column.texts):
            return column.texts, True
    repeats = Counter(titles.values())
    parts = [
        title if (title := titles[row.part]) and repeats[title] == 1 else f"Table {row.part + 1}"
        for row in table.rows
    ]
    for labels in (parts, [row.section for row in table.rows]):
        if _each_whole(table, labels):
            weight = table.numeric("weight")[0]
            return labels, not (in_money and says("account acct", weight.words))
    return table.texts(None), False


def _labels(column: Column) -> list[str]:
    """Each fund in one spelling. The word for a total names none."""
    spelling: dict[str, str] = {}
    labels = {text: spelling.setdefault(plain(text.casefold()), text) for text in column.counts}
    labels |= {text: "" for text in labels if plain(text) in ("total", "totals", "grand total")}
    return [labels.get(text, "") for text in column.texts]


def _is_grouping(column: Column) -> bool:
    return 1 < len(column.counts) < len(column.cells)


def _each_whole(table: Table, labels: Sequence[str]) -> bool:
    """Whether there are several groups, and the weights of each add up to everything."""
    weight = first(table.numeric("weight"))
    if weight is None or len(set(filter(None, labels))) < 2:
        return False
    sums: dict[str, float] = defaultdict(float)
    for row, label, share in zip(
        table.rows, labels, np.nan_to_num(weight.numbers).tolist(), strict=True
    ):
        if label and not (is_whole(share) and says("total", plain(" ".join(row.cells[:4])))):
            sums[label] += share
    totals = list(sums.values())
    return len(totals) > 1 and all(map(is_whole, totals)) and max(totals) < 2 * min(totals)


def one_day(table: Table, name: Column, wanted: str | None, notes: list[Note]) -> Table:
    dated = [c for c in table.having("date", "other", "") if c.role == "date" or _holds_days(c)]
    dated = [c for c in dated if not says(_OF_A_TRADE, c.words) or _each_whole(table, c.texts)]
    for column in sorted(dated, key=lambda column: not says(_OF_THE_BOOK, column.words)):
        if len(column.counts) < 2 or column.words == "time":
            continue
        recur = _carried_over(name, column)
        if recur or _each_whole(table, column.texts) or says(_OF_THE_BOOK, column.words) or wanted:
            return _chosen(table, column.texts, _spelled(column, wanted), "day", "days", notes)
        if column.words == "date" and not table.numeric("price"):
            text = (
                "The rows have different dates, and all were taken as held today. If they are the "
                "holdings of several days, keep only the latest, or the VaR is too large."
            )
            notes.append(Note("several-dates", text, DOUBT))
    if wanted is None:
        return table
    only = first(dated)
    return _chosen(
        table, table.texts(only), _spelled(only, wanted) if only else wanted, "day", "days", []
    )


def stated_day(holdings: Sequence[Holding]) -> pd.Timestamp | None:
    """The day that a sheet is as of, where a column gives the same one in every row."""
    for header, text in holdings[0].details if holdings else ():
        words = plain(header)
        is_of_book = (words == "date" or says(_OF_THE_BOOK, words)) and not says(_OF_A_TRADE, words)
        if is_of_book and date_parts(text) and all((header, text) in row.details for row in holdings):
            with suppress(DataError):
                return pd.Timestamp(parse_dates([text], None).times[0]).normalize()
    return None


def _carried_over(name: Column, dates: Column) -> bool:
    """Whether one day's names are mostly there on the next. Lots are bought on days of their own."""
    held: dict[str, set[str]] = defaultdict(set)
    for label, day in zip(name.texts, dates.texts, strict=True):
        if label and day:
            held[day].add(label)
    days = list(held.values())
    if len(days) < 2 or (len(name.counts) > 1 and sum(map(len, days)) < 1.5 * len(days)):
        return False
    kept = sum(len(one & other) for one, other in pairwise(days))
    return 3 * kept >= sum(min(len(one), len(other)) for one, other in pairwise(days))


def _holds_days(column: Column) -> bool:
    is_open = not column.role or column.words in ("day", "period", "report period")
    return is_open and _is_grouping(column) and all(map(date_parts, list(column.counts)[:20]))


def _spelled(column: Column, day: str | None) -> str | None:
    """A day such as 2024-06-03 in the sheet's own spelling."""
    if day is None or day in column.counts:
        return day
    try:
        days = parse_dates(list(column.counts), None).times.astype("M8[D]").astype(str)
    except DataError:
        return day
    return dict(zip(days, column.counts, strict=True)).get(day.removesuffix(" 00:00:00"), day)


def _chosen(
    table: Table, labels: list[str], wanted: str | None, option: str, plural: str, notes: list[Note]
) -> Table:
    choices = list(dict.fromkeys(filter(None, labels)))
    if wanted is None and len(choices) < 2:
        return table
    matches = [c for c in choices if wanted is not None and c.casefold() == wanted.strip().casefold()]
    if matches:
        label = wanted if wanted in choices else matches[0]
        notes.append(Note(option, f"Only the rows of the {option} {quoted(label)} were read."))
        return table.only([own == label for own in _filled_down(labels)])
    if wanted is not None and wanted.casefold() == ALL:
        notes.append(Note(option, f"The rows of all {plural} were added up."))
        return table
    if not choices:
        raise DataError(f"The positions name no {option}, so leave out {quoted(wanted)}.")
    problem = f"The sheet has the holdings of several {plural}"
    if wanted is not None:
        problem = f"The sheet has no {option} {quoted(wanted)}"
    shown = listed([quoted(choice) for choice in choices], 10, "or")
    raise ChoiceNeeded(
        f"{problem}. Choose {shown}, or “{ALL}” to add them up.", option, [*choices, ALL]
    )


def _filled_down(labels: list[str]) -> list[str]:
    """A label may stand only in the first row of its group."""
    last = ""
    return [last := label or last for label in labels]
