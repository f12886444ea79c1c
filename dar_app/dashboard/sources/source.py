"""What any choice of data leads to."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from dar_core.basics.errors import DataError
from dar_core.market.returns import ReturnData
from dar_core.record.entry import Entry
from dar_core.runs.loader import Loader
from dar_core.runs.sources import FromPositions, Source
from dar_core.runs.spec import Spec
from dar_core.runs.subject import Subject

from ..shell import link


class Loaded(NamedTuple):
    """The ``subject`` of the pages, or the ``problem`` that stands in its way."""

    subject: Subject | None = None
    problem: str = ""
    can_retry: bool = False
    asks: bool = False  # The problem is a question.
    preview: pd.DataFrame | None = None
    controls: Callable[[], None] | None = None  # It draws, on the page, choices or a better way.
    entry: Entry | None = None  # Where the subject is a fund's positions, what was recorded with them.

    def by(self, loader: Loader, spec: Spec) -> "Loaded":
        """With the Spec's subject, unless there is a problem already."""
        if self.problem:
            return self
        try:
            return self._replace(subject=loader.subject(spec))
        except DataError as error:
            return Loaded(problem=str(error))


class Picked(NamedTuple):
    """What the sidebar's choice of data says, before the rest of the Spec is known.

    ``upload`` is the whole of an uploaded series. ``owner`` changes when that is another file's,
    and ``prices_owner`` when a portfolio's file of prices does.
    ``recorded`` is the ``fund``'s own Spec, whose model and period the link cannot change.
    """

    source: Source
    load: Callable[[Spec], Loaded]
    upload: ReturnData | None = None
    owner: str = "market"
    fund: str | None = None
    prices_owner: str = link.AWAITED
    recorded: Spec | None = None

    @property
    def series(self) -> str:
        """It changes with the series itself: with a ticker, a column or a portfolio's prices."""
        if self.owner == link.AWAITED or link.is_upload(self.owner):
            return link.upload_named(self.upload.checksum.encode()) if self.upload else link.AWAITED
        if isinstance(self.source, FromPositions):
            prices = self.source.prices
            return prices if isinstance(prices, str) else self.prices_owner
        return repr(self.source).upper()
