"""The prices of many assets, from one wide or long file or from the sample."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.phrases import listed, quoted
from ...market.returns import Date, ReturnData, as_day
from ...market.sample import sample_prices
from .reader import SeriesFile

SAMPLE = "the bundled sample"
YAHOO = "Yahoo's prices"


def read_prices(
    path_or_file: Any,
    names: Iterable[str] | None = None,
    kind: str | None = None,
    unit: str | None = None,
    dayfirst: bool | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
) -> dict[str, ReturnData | DataError]:
    """What `read_returns` gives for each name, or the error that says why it gave nothing.

    The file has a column for each asset, or a row for each asset and day. Without ``names``, all its
    series are read. The other arguments are those of `read_returns`.
    """
    file = SeriesFile(path_or_file, dayfirst, sheet, decimal)
    return prices_in(file, file.series if names is None else names, kind, unit)


def prices_in_sample(names: Iterable[str], start: Date, end: Date) -> dict[str, pd.Series | DataError]:
    table = sample_prices()
    lacking = DataError(f"The sample has only {listed(list(table), len(table))}.")
    table = table.loc[as_day(start) : as_day(end, last=True)]
    return {name: table.get(name.upper(), lacking) for name in names}


def prices_in(
    file: SeriesFile,
    names: Iterable[str],
    kind: str | None = None,
    unit: str | None = None,
    start: Date = None,
    end: Date = None,
) -> dict[str, ReturnData | DataError]:
    """A question on how to read the file is raised, since its answer may rescue every series."""
    wanted = list(dict.fromkeys([names] if isinstance(names, str) else names))
    found: dict[str, ReturnData | DataError] = {}
    for name in wanted:
        try:
            found[name] = file.read(name, kind, unit).between(start, end)
        except ChoiceNeeded as error:
            if error.option != "column":
                raise ChoiceNeeded(f"{quoted(name)}: {error}", error.option, error.choices) from None
            found[name] = DataError("The prices have no single series of that name.")
        except DataError as error:
            found[name] = error
    return found
