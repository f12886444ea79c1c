"""Tell totals from holdings: a total is what other rows add up to."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...basics.notes import DOUBT, Note
from ...basics.phrases import listed, quoted
from ..cells.vocabulary import plain, says

_TOTAL = """total totals subtotal subtotals summe gesamt gesamtwert zwischensumme totaal totale totalt
    summa yhteensä razem 合计 合計 總計 합계"""
_PLAIN_TOTAL = re.compile(
    r"((grand|sub|account|portfolio|positions?|fund|net|gross|long|short|assets?|holdings|market|value"
    r"|equity|equities|stocks|bonds|cash|investments|of|all|general|total|totals|subtotals?) ?)+|\w+"
)
_ALSO_TICKERS = ("sum", "net", "gross", "all", "nav", "portfolio", "net assets", "net asset value")
_COMPANY = re.compile(r".* (se|sa|s a|ag|nv|plc|inc|corp|co|ltd|adr|etf|tbk|admiral|shares)")
_LEVELS = 12


class Entry(NamedTuple):
    """A row ``is_bare`` if it has none of a holding's marks.

    ``price`` is NaN where there is none, and so is ``ratio``: the value over quantity times price.
    """

    line: int
    label: str
    size: float
    is_cash: bool
    has_id: bool
    is_bare: bool
    price: float
    ratio: float

    @property
    def is_backed(self) -> bool:
        return self.has_id or self.price > 0


class _Sums:
    """Running sums, net, gross and without cash, between the rows that may be totals."""

    def __init__(self, entries: Sequence[Entry], suspects: list[int], step: float) -> None:
        held = np.ones(len(entries), bool)
        held[suspects] = False
        sizes = np.array([entry.size for entry in entries]) * held
        invested = sizes * [not entry.is_cash for entry in entries]
        parts = np.c_[sizes, np.abs(sizes), invested, held]
        self.running = np.vstack([np.zeros(4), parts.cumsum(axis=0)])
        self.edges, self.step = [0, *suspects, len(entries)], step

    def match(self, i: int, size: float, tolerance: float, fewest: int = 1) -> bool:
        at = bisect_left(self.edges, i)
        nearby = [0, *self.edges[max(at - _LEVELS, 0) : at + _LEVELS + 1], self.edges[-1]]
        sums = np.abs(np.vstack([self.running[nearby] - self.running[i], self.running[-1]]))
        slack = tolerance * abs(size) + self.step * np.sqrt(sums[:, 3:]) * (sums[:, 3:] > 1)
        return bool(((np.abs(sums[:, :3] - abs(size)) <= slack) & (sums[:, 3:] >= fewest)).any())


def find_totals(entries: Sequence[Entry], step: float, notes: list[Note]) -> set[int]:
    """The places of the rows that are no holdings. ``step`` is the rounding of the sizes."""
    words = [plain(entry.label) for entry in entries]
    entries = _without_prices_of_totals(entries, words, step, notes)
    worded = [i for i, entry in enumerate(entries) if _is_worded(entry, words[i])]
    totals = _group_rows(entries, worded, step) | _last_word(entries, words, worded, notes)
    sums = _Sums(entries, sorted({*worded, *totals}), step)
    # A fund with "Total" in its name sums nothing, and counts towards the true totals.
    worded = [
        i
        for i in worded
        if not words[i]
        or entries[i].is_bare
        or _PLAIN_TOTAL.fullmatch(words[i])
        or sums.match(i, entries[i].size, 0.005, 1 if words[i].startswith(("total", "sub")) else 2)
        or (_only_names_a_total(words[i]) and sums.match(i, entries[i].size, 1e-6))
    ]
    sums = _Sums(entries, sorted({*worded, *totals}), step)
    differing, nameless = [], []
    for i in worded:
        entry = entries[i]
        if sums.match(i, entry.size, 0.005):
            totals.add(i)
        elif not words[i]:
            nameless.append(i)
        else:
            differing.append(i)
    for places, code, one, many in (
        (
            sorted(totals),
            "total-row",
            "is a total, and was left out.",
            "are totals, and were left out.",
        ),
        (
            nameless,
            "total-differs",
            "has a size but no ticker, and was left out.",
            "have a size but no ticker, and were left out.",
        ),
        (
            differing,
            "total-differs",
            "was left out as a total, but the rows do not add up to it.",
            "were left out as totals, but the rows do not add up to them.",
        ),
    ):
        if places:
            text = f"{_lines([entries[i] for i in places])} {one if len(places) == 1 else many}"
            names = [entries[i].label for i in places if entries[i].label]
            doubt = Note(code, f"{text} Check that no position is missing.", DOUBT, positions=names)
            notes.append(Note(code, text, positions=names) if code == "total-row" else doubt)
    return {*totals, *nameless, *differing}


def _without_prices_of_totals(
    entries: Sequence[Entry], words: list[str], step: float, notes: list[Note]
) -> list[Entry]:
    """A total may have a price too, where every column was summed or averaged.

    That price backs no holding if the row is named like a total, and its size is the sum of others.
    """
    named = [i for i, e in enumerate(entries) if is_total_label(e.label) or words[i] in _ALSO_TICKERS]
    priced = [i for i in named if entries[i].price > 0 and not entries[i].has_id]
    if not priced:
        return list(entries)
    # A fund with "Total" in its name is among those named, but counts towards the true totals.
    plainly = [i for i in named if not entries[i].is_backed or _only_names_a_total(words[i])]
    prices = [entry._replace(size=float(np.nan_to_num(entry.price))) for entry in entries]
    readings = [(_Sums(entries, rows, step), _Sums(prices, rows, 0.0)) for rows in (named, plainly)]
    found = list(entries)
    for i in priced:
        entry, is_plain = entries[i], _only_names_a_total(words[i])
        fewest = 1 if is_plain and (words[i] != "total" or _repeats_the_only_row(entries)) else 2
        if not any(sizes.match(i, entry.size, 1e-6, fewest) for sizes, _ in readings):
            continue
        is_summed = any(sums.match(i, entry.price, 1e-3, fewest) for _, sums in readings)
        is_no_price = is_summed or abs(entry.ratio - 1) > 0.25
        if is_no_price or is_plain:
            found[i] = entry._replace(price=np.nan)
        if not is_no_price and words[i] == "total":
            text = (
                f"{_lines([entry])} is the sum of other rows, but has a price as a company would. It "
                "counts as a total. If it is held, give its ticker."
            )
            notes.append(Note("total-or-ticker", text, DOUBT, positions=[entry.label]))
    return found


def _repeats_the_only_row(entries: Sequence[Entry]) -> bool:
    return len(entries) == 2 and entries[0].price == entries[1].price


def _only_names_a_total(words: str) -> bool:
    """As "Grand total" and "Energy total" do. "Total Bond Market" may be a fund."""
    return says(_TOTAL, words.rpartition(" ")[2]) or words.startswith(("subtotal", "sub total"))


def _is_worded(entry: Entry, words: str) -> bool:
    """Whether a row has no name, or is named like a total."""
    return not words or (not entry.is_backed and is_total_label(entry.label))


def is_total_label(label: str) -> bool:
    return says(_TOTAL, words := plain(label)) and not _COMPANY.fullmatch(words)


def _group_rows(entries: Sequence[Entry], worded: list[int], step: float) -> set[int]:
    """Rows such as a sector's, which have no word for a total but sum the holdings next to them."""
    named = set(worded)
    bare = [i for i, entry in enumerate(entries) if entry.is_bare and i not in named]
    for _ in range(2):  # A bare row that is a holding counts in the sums of the second round.
        suspects = [i for i in bare if not entries[i].is_cash or _heads_cash(entries, i)]
        sums = _Sums(entries, sorted([*worded, *suspects]), step)
        several = {i for i in suspects if sums.match(i, entries[i].size, 1e-6, 2)}
        single = {i for i in suspects if several and sums.match(i, entries[i].size, 1e-6)}
        found = several | single
        # Where few bare rows are sums, they are holdings with no ticker, and a match is chance.
        if 2 * len(found) >= len(suspects):
            return found
        bare = [i for i in bare if i in (0, len(entries) - 1)]
    return set()


def _heads_cash(entries: Sequence[Entry], i: int) -> bool:
    return i + 1 < len(entries) and entries[i + 1].is_cash and entries[i + 1].size == entries[i].size


def _last_word(
    entries: Sequence[Entry], words: list[str], worded: list[int], notes: list[Note]
) -> set[int]:
    """NET, SUM and ALL are tickers too, so such a row is a total only at the end, and if it adds up."""
    found = set()
    skipped = set(worded)
    ends = [i for i in range(max(len(entries) - 3, 2), len(entries)) if words[i] in _ALSO_TICKERS]
    for i in ends:
        entry = entries[i]
        above = [e.size for j, e in enumerate(entries[:i]) if j not in skipped and j not in found]
        if entry.is_backed or any(
            words[j] not in _ALSO_TICKERS and j not in skipped for j in range(i, len(entries))
        ):
            continue
        if not np.isclose([sum(above), sum(map(abs, above))], entry.size, rtol=0.005).any():
            continue
        if entry.label in ("ALL", "NET", "SUM"):
            is_total = entry.label != "ALL" and not any(j > i for j in worded)
            text = (
                f"{_lines([entry])} is the sum of the rows above, and a ticker too. It counts as a "
                + ("total." if is_total else "position.")
            )
            notes.append(Note("total-or-ticker", text, DOUBT, positions=[entry.label]))
            if not is_total:
                continue
        found.add(i)
    return found


def _lines(entries: list[Entry]) -> str:
    if len(entries) > 1:
        return "Lines " + listed([f"{entry.line:,}" for entry in entries[:5]], total=len(entries))
    return f"Line {entries[0].line:,}" + (f", {quoted(entries[0].label)}," if entries[0].label else "")
