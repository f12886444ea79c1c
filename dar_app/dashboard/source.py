"""What any choice of data leads to."""

import datetime
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from dar_core.holdings.book import Portfolio
from dar_core.market.returns import ReturnData
from dar_core.readers.forecasts.records import DeskRecord


class Source(NamedTuple):
    """The whole of the data, or the ``problem`` that stands in its way."""

    data: ReturnData | None = None
    problem: str = ""
    notice: str = ""
    default_start: datetime.date | None = None
    can_retry: bool = False
    asks: bool = False  # The problem is a question.
    preview: pd.DataFrame | None = None
    controls: Callable[[], None] | None = None  # It draws, on the page, choices or a better way.
    desk: tuple[DeskRecord, ...] = ()  # A desk's own forecasts; the first are those chosen.
    book: Portfolio | None = None  # The portfolio whose profit and loss the data are.
