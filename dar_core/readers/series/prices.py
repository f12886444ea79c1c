"""The prices of many assets, from one wide or long file or from the sample."""

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.phrases import listed, quoted
from ...holdings.factors.labels import Labels, candidates
from ...holdings.positions import Positions
from ...market.returns import Date, ReturnData, as_day
from ...market.sample import sample_prices
from .reader import SeriesFile

SAMPLE = "the bundled sample"
YAHOO = "Yahoo's prices"

Symbols: TypeAlias = Mapping[str, str | None]
"""The names that are wanted, each with the symbol under which it may stand instead."""


def read_prices(
    path_or_file: Any,
    names: Iterable[str] | Positions | None = None,
    kind: str | None = None,
    unit: str | None = None,
    dayfirst: bool | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
) -> dict[str, ReturnData | DataError]:
    """What `read_returns` gives for each name, or the error that says why it gave nothing.

    The file has a column for each asset, or a row for each asset and day. Without ``names``, all its
    series are read. `Positions` bring their symbols, proxies and yields. The other arguments are
    those of `read_returns`.
    """
    file = SeriesFile(path_or_file, dayfirst, sheet, decimal)
    if isinstance(names, Positions):
        return dict(prices_in(file, names.series, kind, unit, yields=names.yields))
    wanted = file.series if names is None else [names] if isinstance(names, str) else names
    return dict(prices_in(file, dict.fromkeys(map(str, wanted)), kind, unit))


def prices_in_sample(symbols: Symbols, start: Date, end: Date) -> Iterator[tuple[str, Any]]:
    if not symbols:
        return
    table = sample_prices().loc[as_day(start) : as_day(end, last=True)]
    known, lacking = Labels(table, symbols), f"The sample has only {listed(list(table), len(table))}."
    for name, symbol in symbols.items():
        label = known.find(name, symbol)
        yield name, DataError(known.lacks(name, lacking)) if label is None else table[label]


def prices_in(
    file: SeriesFile,
    symbols: Symbols,
    kind: str | None = None,
    unit: str | None = None,
    start: Date = None,
    end: Date = None,
    yields: Container[str] = (),
) -> Iterator[tuple[str, ReturnData | DataError]]:
    """A question on how to read the file is raised, since its answer may rescue every series."""
    known = Labels(file.series, symbols)

    def column_of(name: str, symbol: str | None) -> str:
        label = known.find(name, symbol)
        # The file knows more names than its labels, such as the ids in its other columns.
        for column in candidates(name, symbol) if label is None else [label]:
            if file.has(column):
                return str(column)
        raise DataError(known.lacks(name))

    def read(name: str, symbol: str | None) -> ReturnData:
        column = column_of(name, symbol)
        # As prices, a yield's days at or below zero would be lost.
        data = file.read(column, "levels") if name in yields else file.read(column, kind, unit)
        # A file's only series is named after the file, which would hide that its header is the symbol.
        is_hidden = column != name and data.name == file.name
        return replace(data, name=f"{column}, {file.name}") if is_hidden else data

    for name, symbol in symbols.items():
        try:
            yield name, read(name, symbol).between(start, end)
        except ChoiceNeeded as error:
            if error.option != "column":
                raise ChoiceNeeded(f"{quoted(name)}: {error}", error.option, error.choices) from None
            yield name, DataError("The prices have no single series of that name.")
        except DataError as error:
            yield name, error
