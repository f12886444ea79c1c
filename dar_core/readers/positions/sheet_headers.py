"""What the headers of a sheet of positions mean."""

from typing import NamedTuple

from ...basics.errors import ChoiceNeeded
from ...basics.phrases import listed, quoted
from ..cells.numbers import is_number
from ..cells.vocabulary import plain, says

# Each list runs from the best header to the weakest.
_NAMES = (
    "ticker tickers symbol symbols",
    "ric code isin cusip sedol permno id identifier",
    "asset assets instrument security stock stocks",
    "name holding holdings fund company description",
)
_NOT_A_NAME = "class type currency ccy account portfolio book desk sector country exchange"
_SIZES = (
    ("amount", "exposure market_value mkt_value mkt_val mv marketvalue marktwert"),
    ("amount", "amount amounts value notional usd eur gbp dollars betrag montant"),
    ("weight", "weight weights weighting wgt wt allocation percent pct gewicht poids"),
    ("quantity", "quantity qty shares units anzahl stück quantité"),
    ("", "position positions holding holdings size nominal"),
)
_NOT_A_SIZE = """cost price gain loss pnl p_l profit change chg return yield date book par face per
    dividend income unrealized unrealised target benchmark index type id currency rate"""
_WEIGHT = _SIZES[2][1]
_SIDE = "side direction long_short l_s buy_sell position position_type"


class Headers(NamedTuple):
    """The places of the columns. A ``measure`` that the header leaves open is empty."""

    name: int
    size: int
    measure: str
    side: int | None = None
    quantity: int | None = None
    currency: int | None = None
    date: int | None = None


def read_headers(row: list[str], below: list[list[str]], column: str | None) -> Headers | None:
    """None unless this row heads both the assets and their sizes."""
    words = [plain(cell) for cell in row]
    numeric = [i for i in range(len(row)) if any(is_number(r[i]) for r in below if i < len(r))]
    ranks = {i: rank for i in numeric if (rank := _size_rank(words[i])) is not None}
    named = [
        i
        for known in _NAMES
        for i, text in enumerate(words)
        if says(known, text) and not says(_NOT_A_NAME, text) and i not in ranks
    ]
    if not named or any(is_number(row[i]) for i in numeric[:1]):
        return None
    offered = [i for i in numeric if i != named[0] and row[i]]
    if column is not None:
        best = [i for i in offered if row[i].casefold() == column.strip().casefold()]
    else:
        best = [i for i, rank in ranks.items() if rank == min(ranks.values())]
        best = best or [i for i in offered if len(offered) == 1 and not says(_NOT_A_SIZE, words[i])]
    if not offered:
        return None
    if len(best) != 1:
        choices = [row[i] for i in best or offered]
        raise ChoiceNeeded(
            "It is not clear which column has the sizes of the positions. Choose "
            f"{listed([quoted(choice) for choice in choices], 10, 'or')}.",
            "size_column",
            choices,
        )
    texts = [i for i in range(len(row)) if i not in numeric and i != named[0]]
    return Headers(
        named[0],
        best[0],
        _SIZES[ranks[best[0]]][0] if best[0] in ranks else "",
        next((i for i in texts if says(_SIDE, words[i])), None),
        next((i for i, rank in ranks.items() if _SIZES[rank][0] in ("quantity", "")), None),
        next((i for i in texts if says("currency ccy curr währung devise", words[i])), None),
        next((i for i, text in enumerate(words) if text in ("date", "as of", "as of date")), None),
    )


def _size_rank(words: str) -> int | None:
    if says(_NOT_A_SIZE, words):
        return None
    if says(_WEIGHT, words):  # Such as "% of market value".
        return 2
    return next((rank for rank, (_, known) in enumerate(_SIZES) if says(known, words)), None)
