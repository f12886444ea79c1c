"""Files for other programs. No user's text reaches a spreadsheet as a formula."""

import hashlib
import math
import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dar_core import EWMA, backtest, sample_returns
from dar_core.basics.phrases import as_file_name
from dar_core.readers.forecasts.layout import OTHER_OUTCOME
from dar_core.readers.grid.formats import ENDINGS
from dar_core.risk.result import Backtest
from dar_core.validation.forecasts import Forecasts

_OUTCOME_HEADERS = {"pnl": "pnl", "levels": "change"}
_LONGEST_STEM = 50


def forecasts_csv(forecasts: Forecasts) -> str:
    """A row for each day, with every digit. Quantiles are negative for a loss.

    All figures are in the units of the first column: a ``return`` as a decimal, or else an amount.
    A missing day keeps its row, with blanks, since FRTB counts it.
    """
    columns = {_OUTCOME_HEADERS.get(forecasts.kind or "", "return"): forecasts.outcomes}
    exceptions, quantiles = forecasts.exceptions.astype(int), forecasts.quantiles
    if (beside := forecasts.beside) is not None:
        quantiles = quantiles.combine_first(beside.quantiles)
    for level in forecasts.levels:
        columns[f"quantile_{level:g}"] = quantiles[level]
        if forecasts.shortfalls is not None:
            columns[f"shortfall_{level:g}"] = forecasts.shortfalls[level]
        columns[f"exception_{level:g}"] = exceptions[level][forecasts.quantiles[level].notna()]
    if isinstance(forecasts, Backtest):
        columns["volatility"] = forecasts.volatility
        columns |= {name: forecasts.fits[name] for name in ("converged", "window_end")}
        if forecasts.corrections is not None:
            columns["correction"] = forecasts.corrections["factor"]
    if forecasts.horizon > 1:
        columns["horizon"] = forecasts.horizon
    if beside is not None:
        columns[OTHER_OUTCOME] = beside.outcomes
    table = pd.DataFrame(columns)
    if len(forecasts.missing):
        table = table.reindex(table.index.union(forecasts.missing))
    flags = [name for name in table if name.startswith("exception_") and table[name].isna().any()]
    for name in flags:
        table[name] = table[name].map({0: "0", 1: "1"}).fillna("")
    if forecasts.comments:
        table["comment"] = [_text_cell(forecasts.comments.get(day, "")) for day in table.index]
    dated = isinstance(table.index, pd.DatetimeIndex)
    return figures_csv(table.rename_axis("date" if dated else "position").reset_index())


def _text_cell(text: str) -> str:
    return '"' + spreadsheet_text(text).replace('"', '""') + '"' if text else ""


def figures_csv(table: pd.DataFrame) -> str:
    """What ``to_csv`` writes for numbers, dates and flags, but faster. Nothing is quoted."""
    rows = pc.binary_join_element_wise(*(_cells(column) for _, column in table.items()), ",")
    return "\n".join([",".join(table.columns), *rows.to_pylist(), ""])


def _cells(column: pd.Series) -> pa.Array:
    if column.dtype == bool:
        return pc.if_else(column.to_numpy(), "True", "False")
    if column.dtype == np.int64:
        return pa.array(column.to_numpy()).cast(pa.string())
    if column.dtype.kind == "M" and column.dt.tz is None:
        days = column.to_numpy().astype("M8[D]")
        if (days == column.to_numpy()).all():
            return pa.array(days).cast(pa.string())
    if column.dtype != np.float64:
        return pa.array(column.astype(str).fillna("").tolist(), pa.string())
    # Arrow finds the same digits as Python, but writes whole, tiny and huge numbers in its own way.
    values = column.to_numpy()
    unusual = ~((np.abs(values) >= 1e-4) & (np.abs(values) < 1e9)) | (values == np.round(values))
    texts = ["" if math.isnan(value) else repr(value) for value in values[unusual].tolist()]
    cells = pa.array(values).cast(pa.string())
    return pc.replace_with_mask(cells, unusual, pa.array(texts, pa.string()))


def template_csv() -> str:
    """A file to copy the layout from: the last four years of the sample."""
    prices = sample_returns(start="2019-01-01").prices
    assert prices is not None
    return prices.rename("Close").to_csv(index_label="Date", lineterminator="\n")


def forecasts_template_csv() -> str:
    """A desk's file to copy the layout from: a million in the sample, with EWMA's VaR and ES."""
    run = backtest(sample_returns(start="2017-01-01"), EWMA(), "2019-01-01")
    columns = {
        "P&L": run.outcomes,
        "VaR 99%": -run.quantiles[0.01],
        "VaR 97.5%": -run.quantiles[0.025],
        "ES 97.5%": -run.shortfalls[0.025],
    }
    amounts = (1e6 * pd.DataFrame(columns)).round().astype(int)
    return amounts.to_csv(index_label="Date", lineterminator="\n")


def spreadsheet_text(text: str) -> str:
    """An apostrophe goes before whatever a spreadsheet could take for a formula, in a cell or after a
    separator that another locale would split on."""
    line = "".join(c if c.isprintable() else " " for c in text)
    return re.sub(r"""(^|;)(?=[\s"]*[=+\-@＝＋－＠])""", r"\1'", line)


def file_stem(name: str) -> str:
    """A series' name as a safe file name. One that is cut short ends in a digest of the whole."""
    bare = name.replace("&", "")
    if bare.lower().endswith(ENDINGS):
        bare = bare.rpartition(".")[0]
    stem = as_file_name(bare) or "series"
    if len(stem) <= _LONGEST_STEM:
        return stem
    return f"{stem[: _LONGEST_STEM - 7]}-{hashlib.sha256(stem.encode()).hexdigest()[:6]}"
