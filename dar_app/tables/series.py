"""The tables of a series and of the file that it came from."""

import pandas as pd

from dar_core.basics.figures import percent
from dar_core.basics.markup import Cell, Row, table
from dar_core.market.returns import ReturnData
from dar_core.market.summary import statistics

from ..text.formats import capitalised, day, significant
from ..text.units import units_of_data


def statistics_table(data: ReturnData) -> str:
    figures, returns = statistics(data), data.returns
    units = units_of_data(data)
    rows: list[Row] = [
        [capitalised(units.plural), f"{len(returns):,}"],
        ["Mean", units.show(figures["mean"], 1)],
        ["Standard deviation", units.show(figures["sd"])],
    ]
    if per_year := data.frequency.per_year:
        tooltip = f"The standard deviation times the square root of {per_year}."
        rows.append([Cell("Annualised volatility", tooltip=tooltip), units.show(figures["annual_sd"])])
    skewed = "Below 0, the large moves tend to be falls."
    heavy = "0 for the normal; the higher, the heavier the tails."
    rows += [
        [Cell("Skewness", tooltip=skewed), significant(figures["skewness"], 3)],
        [Cell("Excess kurtosis", tooltip=heavy), significant(figures["kurtosis"], 3)],
        [Cell("Worst", day(returns.idxmin())), units.show(figures["worst"])],
        [Cell("Best", day(returns.idxmax())), units.show(figures["best"])],
        ["Exactly zero", percent(figures["zeros"], 1)],
    ]
    return table([], rows)


def preview_table(preview: pd.DataFrame) -> str:
    rows = [[cell[:40] for cell in row] for row in preview.to_numpy().tolist()]
    return table([name[:40] for name in preview.columns], rows, "raw")
