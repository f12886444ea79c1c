"""The tables of a series and of the file that it came from."""

import pandas as pd

from dar_core.data.returns import ReturnData
from dar_core.data.summary import statistics

from ..text.formats import day, percent, significant
from .markup import Cell, Row, table


def statistics_table(data: ReturnData) -> str:
    figures, returns = statistics(data), data.returns
    rows: list[Row] = [
        ["Returns", f"{len(returns):,}"],
        ["Mean", percent(figures["mean"], 3)],
        ["Standard deviation", percent(figures["sd"])],
    ]
    if per_year := data.frequency.per_year:
        tooltip = f"The standard deviation times the square root of {per_year}."
        rows.append([Cell("Annualised volatility", tooltip=tooltip), percent(figures["annual_sd"], 1)])
    skewed = "Below 0, the large moves tend to be falls."
    heavy = "0 for the normal; the higher, the heavier the tails."
    rows += [
        [Cell("Skewness", tooltip=skewed), significant(figures["skewness"], 3)],
        [Cell("Excess kurtosis", tooltip=heavy), significant(figures["kurtosis"], 3)],
        [Cell("Worst", day(returns.idxmin())), percent(returns.min())],
        [Cell("Best", day(returns.idxmax())), percent(returns.max())],
        ["Exactly zero", percent(figures["zeros"], 1)],
    ]
    return table([], rows)


def preview_table(preview: pd.DataFrame) -> str:
    rows = [[cell[:40] for cell in row] for row in preview.to_numpy().tolist()]
    return table([name[:40] for name in preview.columns], rows, "raw")
