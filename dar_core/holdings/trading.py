"""The positions that some trades leave. A trade is money in the base, paid from cash."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Protocol, TypeAlias, TypeVar

import pandas as pd

from ..basics.errors import DataError
from ..basics.phrases import listed, quoted
from .assembly import PortfolioInputs
from .factors.labels import Labels
from .factors.lookup import Factors
from .holding import Holding
from .instruments.contracts import names_a_yield
from .positions import PRICED, Positions, added_up

Trades: TypeAlias = tuple[tuple[str, float], ...]

_ROUNDING = 1e-9


class Book(Protocol):
    """What a trade needs of a `Portfolio`."""

    @property
    def amounts(self) -> pd.Series: ...
    @property
    def left_out(self) -> Mapping[str, str]: ...
    @property
    def recipe(self) -> PortfolioInputs | None: ...


B = TypeVar("B", bound=Book)


def as_trades(given: Any) -> Trades:
    """Names with their net amounts, from a mapping or from pairs."""
    pairs = list(given.items()) if isinstance(given, Mapping | pd.Series) else given
    if not isinstance(pairs, list | tuple) or not all(
        isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs
    ):
        raise DataError('Give the trades as amounts by name, such as {"SPY": -200_000} for a sale.')
    return tuple(added_up(pairs)[0].items())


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
    lines, wanted = recipe_of(book).positions.lines, name.casefold()
    fits = [
        line.key
        for line in lines
        if line.row.kind in PRICED
        and wanted in (line.row.name.casefold(), (line.row.symbol or "").casefold())
        and line.key in keys
    ]
    if len(fits) > 1:
        names = listed([quoted(key) for key in fits], last="or")
        raise DataError(f"{quoted(name)} is held more than once. Trade {names}.")
    return fits[0] if fits else None


def require_modelled(book: Book, key: str) -> None:
    if key in book.left_out:
        raise DataError(f"A trade in {quoted(key)} cannot be tried. {book.left_out[key]}")


def on_its_own(book: Book, name: str) -> Positions:
    """A name that is not held, as a sheet of one row."""
    row = _new_row(recipe_of(book).positions, name, 1.0)
    return Positions({name: 1.0}, holdings=(row,))


def _new_row(positions: Positions, name: str, size: float) -> Holding:
    """A security that the sheet lists with no size keeps its symbol, its terms and its groups."""
    for row in positions.holdings:
        is_listed = row.kind == "security" and not row.asset and not row.duration
        if is_listed and row.name.casefold() == name.casefold():
            return replace(row, name=name, size=size, asset=name)
    return Holding(name, name, "security", size, asset=name)


def one_unit(book: Book, name: str, base: str | None) -> PortfolioInputs:
    """The recipe of one unit of money in a name that is not held."""
    recipe = replace(recipe_of(book), positions=on_its_own(book, name), value=None, base=base)
    _require_tradable(book, name)
    if reason := " ".join(Factors(recipe.prices, recipe.positions, {}).lacking.values()):
        raise DataError(f"A trade in {quoted(name)} cannot be tried. {reason}")
    return recipe


def _require_tradable(book: Book, name: str) -> None:
    yields = {series.casefold() for series in recipe_of(book).positions.yields}
    if name.casefold() in yields or names_a_yield(name):
        raise DataError(f"{quoted(name)} is a yield, which cannot be bought. Name a bond or a fund.")


def after(book: B, trades: Trades, build: Callable[[PortfolioInputs], B]) -> B:
    """The sheet's own rows are resized, so that they keep their terms and their groups."""
    recipe = recipe_of(book)
    lines = {line.key: line.row for line in recipe.positions.lines}
    cash = {key.casefold() for key, row in lines.items() if row.kind == "cash"}
    sizes: dict[str, float] = {}
    new: dict[str, float] = {}
    for name, amount in trades:
        if (key := held_as(book, name)) is not None:
            require_modelled(book, key)
            size = lines[key].size
            sizes[key] = sizes.get(key, size) + amount / (float(book.amounts[key]) / size)
        elif name.casefold() not in cash:
            _require_tradable(book, name)
            new[name] = amount
    sizes = {key: size * (abs(size / lines[key].size) > _ROUNDING) for key, size in sizes.items()}
    if not new and all(sizes.get(key) == 0 for key in book.amounts.index):
        raise DataError("These trades close every position, and leave no risk to estimate.")
    made = build(replace(recipe, positions=resized(recipe.positions, sizes, new)))
    for name in new:
        require_modelled(made, name)
    # Only now is it known what one unit of a new name is worth.
    scales = {name: amount / float(made.amounts[name]) for name, amount in new.items()}
    if all(math.isclose(scale, 1.0, rel_tol=1e-12) for scale in scales.values()):
        return made
    new = {name: amount * scales[name] for name, amount in new.items()}
    return build(replace(recipe_of(made), positions=resized(recipe.positions, sizes, new)))


def resized(positions: Positions, sizes: Mapping[str, float], new: Mapping[str, float]) -> Positions:
    was = {line.key: line.row.size for line in positions.lines}
    rows = [
        replace(row, size=row.size / was[key] * sizes[key]) if key in sizes else row
        for key, row in zip(positions.row_keys, positions.listing, strict=True)
        if sizes.get(key) != 0
    ]
    rows += [_new_row(positions, name, size) for name, size in new.items()]
    kept = {key: now for key, size in positions.sizes.items() if (now := sizes.get(key, size))}
    return replace(positions, sizes=kept | dict(new), holdings=tuple(rows))
