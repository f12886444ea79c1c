"""A Spec's trades and its hedge, tried on its portfolio."""

from collections import ChainMap
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ..basics.errors import DataError
from ..basics.notes import Failure
from ..holdings import trading
from ..holdings.book import Portfolio, build
from ..readers.series.prices import Symbols
from .spec import Spec
from .subject import Subject


def tried(subject: Subject, spec: Spec, fetch: Callable[[Symbols], Mapping[str, Any]]) -> Subject:
    """``fetch`` gives the prices of names that are not held. A refusal keeps the portfolio."""
    assert subject.book is not None
    names = [*(name for name, _ in spec.trades), *filter(None, [spec.hedge])]
    try:
        new = [name for name in names if trading.held_as(subject.book, name) is None]
        series = [trading.on_its_own(subject.book, name).series for name in new]
        book = subject.book.with_prices(fetch(dict(ChainMap(*series))))
        after, trades = _after(book, spec.trades)
        hedge = after.hedge(spec.hedge) if spec.hedge else None
        if hedge:
            after, trades = _after(book, trading.as_trades([*spec.trades, hedge[:2]]))
        quantities = {
            name: size.units
            for name, size in spec.trades
            if isinstance(size, trading.Quantity) and names.count(name) == 1
        }
        return replace(subject, after=after, trades=trades, hedge=hedge, quantities=quantities)
    except DataError as error:
        return replace(subject, no_after=Failure("trades-refused", str(error)))


def _after(book: Portfolio, trades: trading.Trades) -> tuple[Portfolio, trading.TradesInMoney]:
    if not trades:
        return book, ()
    inputs, in_money = trading.after(book, trades)
    return build(inputs), in_money
