"""The positions that some trades leave. Each trade has a cash leg, so none changes the NAV."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol, TypeAlias

import pandas as pd

from ..basics.errors import DataError
from ..basics.phrases import listed, quoted
from ..market.returns import ReturnData
from .assembly import PortfolioInputs, Valued, valued
from .factors.labels import Labels
from .factors.lookup import Factors
from .factors.types import names_a_yield
from .holding import Holding
from .instruments import NetHolding, Position
from .instruments.share import Share
from .positions import Positions, added_up
from .valuation import Exposures

CASH_LEG = "Cash from trades"
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Quantity:
    """The size of a trade in shares, contracts or a bond's face value, negative for a sale."""

    units: float


Trades: TypeAlias = tuple[tuple[str, float | Quantity], ...]
"""Names, each with money in the base or with a quantity."""

TradesInMoney: TypeAlias = tuple[tuple[str, float], ...]


class Book(Protocol):
    """What a trade needs of a `Portfolio`."""

    @property
    def amounts(self) -> pd.Series: ...
    @property
    def pnl(self) -> ReturnData: ...
    @property
    def exposures(self) -> Exposures | None: ...
    @property
    def left_out(self) -> Mapping[str, str]: ...
    @property
    def recipe(self) -> PortfolioInputs | None: ...


def as_trades(given: Any) -> Trades:
    """Names with their net sizes, from a mapping or from pairs. The trades in money come first."""
    pairs = list(given.items()) if isinstance(given, Mapping | pd.Series) else given
    if not isinstance(pairs, list | tuple) or not all(
        isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs
    ):
        raise DataError('Give the trades as amounts by name, such as {"SPY": -200_000} for a sale.')
    amounts, _ = added_up((name, size) for name, size in pairs if not isinstance(size, Quantity))
    counts, _ = added_up((name, size.units) for name, size in pairs if isinstance(size, Quantity))
    return (*amounts.items(), *((name, Quantity(units)) for name, units in counts.items()))


def recipe_of(book: Book) -> PortfolioInputs:
    if book.recipe is None:
        raise DataError("This Portfolio was put together by hand. Make it with portfolio().")
    return book.recipe


def held_as(book: Book, name: str) -> str | None:
    """The key of the position that has this name, or else this symbol. None if it is not held."""
    keys = [*book.amounts.index, *book.left_out]
    if name in keys:
        return name
    if (key := Labels(keys, {}).find(name)) is not None:
        return str(key)
    positions, wanted = recipe_of(book).positions, name.casefold()
    fits = [
        held.key
        for held in positions.lines
        if held.key in positions.sizes
        and wanted in (held.row.name.casefold(), (held.row.symbol or "").casefold())
        and held.key in keys
    ]
    if len(fits) > 1:
        names = listed([quoted(key) for key in fits], last="or")
        raise DataError(f"{quoted(name)} is held more than once. Trade {names}.")
    return fits[0] if fits else None


def require_modelled(left_out: Mapping[str, str], key: str) -> None:
    if key in left_out:
        raise DataError(f"A trade in {quoted(key)} cannot be tried. {left_out[key]}")


def on_its_own(book: Book, name: str) -> Positions:
    """A name that is not held, as a sheet of one row."""
    return Positions({name: 1.0}, holdings=(_new_row(recipe_of(book).positions, name, 1.0),))


def one_unit(book: Book, name: str, base: str | None) -> PortfolioInputs:
    """The inputs of a portfolio with one unit of money in a name that is not held."""
    _require_tradable(book, name)
    inputs = replace(recipe_of(book), positions=on_its_own(book, name), value=None, base=base)
    inputs = inputs.with_all_prices()
    if reason := " ".join(Factors(inputs.prices, inputs.positions.needs, {}).lacking.values()):
        raise DataError(f"A trade in {quoted(name)} cannot be tried. {reason}")
    return inputs


def after(book: Book, trades: Trades) -> tuple[PortfolioInputs, TradesInMoney]:
    """The inputs of the portfolio that the trades leave, and each trade's exposure in the base.

    The sheet's own rows are resized, so that they keep their terms and their groups.
    """
    inputs, held = recipe_of(book), book.exposures
    assert held is not None
    if book.pnl.dated:  # A new name with later prices must not revalue the rest.
        inputs = replace(inputs, rates_day=inputs.rates_day or book.pnl.returns.index[-1])
    holdings = {holding.key: holding for holding in inputs.positions.lines}
    cash = {key.casefold() for key, holding in holdings.items() if holding.instrument.is_cash}
    keys = {name: held_as(book, name) for name, _ in trades}
    new = [name for name, key in keys.items() if key is None and name.casefold() not in cash]
    added = held
    if new:
        trial = _valued_alone(book, inputs, new)
        inputs = replace(inputs, prices=trial.inputs.prices, ecb=trial.inputs.ecb)
        added, holdings = trial.exposures, holdings | trial.holdings
    changes: dict[str, float] = {}
    in_money, cost = [], 0.0
    for name, size in trades:
        if (key := name if name in new else keys[name]) is None:  # Cash that pays for itself.
            continue
        require_modelled(book.left_out, key)
        exposures = added if name in new else held
        instrument = exposures.positions[key].instrument
        money = _money_in(size, exposures.positions[key], holdings[key])
        change = money / instrument.exposure(exposures.today)
        changes[key] = changes.get(key, 0.0) + change
        cost += change * instrument.value(exposures.today).item()
        in_money.append((name, money))
    bought = {name: size for name in new if (size := changes.pop(name))}
    sizes = {key: _sum(holdings[key].row.size, change) for key, change in changes.items()}
    if not bought and all(sizes.get(key) == 0 for key in book.amounts.index):
        raise DataError("These trades close every position, and leave no risk to estimate.")
    positions = _paying(resized(inputs.positions, sizes, bought), cost / held.cash_per_size)
    return replace(inputs, positions=positions), tuple(added_up(in_money)[0].items())


def _valued_alone(book: Book, inputs: PortfolioInputs, new: list[str]) -> Valued:
    """A size of 1 in each of these names, in the book's measure and at its exchange rates."""
    for name in new:
        _require_tradable(book, name)
    rows = tuple(_new_row(inputs.positions, name, 1.0) for name in new)
    positions = replace(inputs.positions, sizes=dict.fromkeys(new, 1.0), holdings=rows)
    trial = valued(replace(inputs, positions=positions).with_all_prices())
    for name in new:
        require_modelled({key: gap.reason for key, gap in trial.gaps.items()}, name)
    return trial


def resized(positions: Positions, sizes: Mapping[str, float], new: Mapping[str, float]) -> Positions:
    """The positions with other ``sizes`` by key, and with ``new`` names. A size of 0 removes one."""
    was = {held.key: held.row.size for held in positions.lines}
    rows = [
        row.resized(row.size / was[key] * sizes[key]) if key in sizes else row
        for key, row in zip(positions.row_keys, positions.listing, strict=True)
        if sizes.get(key) != 0
    ]
    rows += [_new_row(positions, name, size) for name, size in new.items()]
    kept = {key: now for key, size in positions.sizes.items() if (now := sizes.get(key, size))}
    return replace(positions, sizes=kept | dict(new), holdings=tuple(rows))


def _money_in(size: float | Quantity, position: Position, holding: NetHolding) -> float:
    if not isinstance(size, Quantity):
        return size
    if math.isnan(money := size.units * position.unit_price * (holding.row.contract_size or 1.0)):
        raise DataError(
            f"What one unit of {quoted(holding.key)} is worth is not known. Give the trade in money, "
            "or give the position a Price and, for a future or an option, a Multiplier."
        )
    return money


def _sum(size: float, change: float) -> float:
    """A sale of all that is held leaves nothing, whatever the rounding."""
    return size + change if abs(size + change) > _ROUNDING * abs(size) else 0.0


def _paying(positions: Positions, cost: float) -> Positions:
    """The positions with the cash leg of trades that cost this much, in the measure of the sizes."""
    if not cost:
        return positions
    currency = positions.base if positions.measure == "amount" else None
    leg = Holding(CASH_LEG, None, "cash", -cost, currency, hedged=True)
    return replace(positions, holdings=(*positions.holdings, leg))


def _new_row(positions: Positions, name: str, size: float) -> Holding:
    """A share that the sheet lists with no size keeps its symbol, its terms and its groups."""
    for held in positions.lines:
        is_listed = held.instrument is Share and not held.gross and not held.row.duration
        if is_listed and held.row.name.casefold() == name.casefold():
            return replace(held.row, name=name, size=size, asset=name)
    return Holding(name, name, Share.kind, size, asset=name)


def _require_tradable(book: Book, name: str) -> None:
    yields = {series.casefold() for series in recipe_of(book).positions.yields}
    if name.casefold() in yields or names_a_yield(name):
        raise DataError(f"{quoted(name)} is a yield, which cannot be bought. Name a bond or a fund.")
