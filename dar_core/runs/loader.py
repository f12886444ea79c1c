"""Fetch and read what a Spec names."""

import io
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from datetime import date
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar, cast

import pandas as pd

from ..basics.errors import ChoiceNeeded, DataError
from ..basics.notes import Note
from ..basics.phrases import legible, listed, quoted
from ..holdings.assembly import PortfolioInputs
from ..holdings.book import build
from ..holdings.stress.wording import Shock
from ..market.frequency import label
from ..market.omissions import as_omissions
from ..market.rates import Rates, ecb_rates
from ..market.returns import ReturnData, as_day
from ..market.sample import sample_prices, sample_returns
from ..market.yahoo import DEFAULT_START, LIVE, YahooError, fetch_returns
from ..market.yahoo.failures import is_unreachable
from ..market.yahoo.many import one_by_one
from ..readers.forecasts.reader import ForecastFile
from ..readers.forecasts.records import DeskRecord
from ..readers.series.prices import SAMPLE, YAHOO, Symbols, prices_in, prices_in_sample
from ..readers.series.rates import rates_in
from ..readers.series.reader import SeriesFile
from ..record.reported import reported_in
from ..runtime.progress import Progress
from . import outside
from .sources import FromDesk, FromFile, FromPositions, FromRecord, FromSample, FromYahoo
from .spec import Spec
from .subject import Subject, record_names
from .trying import tried

T = TypeVar("T")

Watch = Callable[[str], AbstractContextManager[Progress]]
"""Given the name of some long work, it gives the place to report its progress."""


class _Series(NamedTuple):
    """The key of some prices. Yahoo's go by their symbol, whatever a sheet calls them."""

    name: str
    symbol: str | None
    is_yield: bool


def unwatched(label: str) -> AbstractContextManager[Progress]:
    return nullcontext(lambda done, total: None)


class Loader:
    """It remembers the last result of each step, so a Spec that differs a little costs little.

    Given ``uploads``, the contents of some files by their names, it opens no other file.
    """

    def __init__(self, watch: Watch = unwatched, uploads: Mapping[str, bytes] | None = None) -> None:
        self._watch, self._uploads = watch, uploads
        self._last: dict[str, tuple[Any, Any]] = {}

    def subject(self, spec: Spec) -> Subject:
        own = self._subject(spec)
        if not spec.shocks:
            return own
        return self._once("shocks", (own, spec.shocks), lambda: self._with_shocked(own, spec))

    def _with_shocked(self, own: Subject, spec: Spec) -> Subject:
        shocks = outside.not_held(spec, own)
        return replace(own, outside=self.shocked(shocks, spec, own.data.source))

    def shocked(self, shocks: list[Shock], spec: Spec, origin: str = "") -> dict[str, Any]:
        """The prices of these shocks' series, by their symbols. ``origin`` is that of the data."""
        place = outside.file_of(spec)
        known: dict[Any, Any] = self._once("outside", (place, origin, spec.since, spec.until), dict)
        with self._watch("Getting the shocked series") as progress:
            for done, shock in enumerate(shocks):
                if (key := (shock.name, shock.in_points)) not in known:
                    progress(done, len(shocks))
                    file = self.series_file(place) if place else None
                    known[key] = outside.prices_of(shock, spec, file)
        return {one.symbol: known[one.name, one.in_points] for one in shocks}

    def _subject(self, spec: Spec) -> Subject:
        match source := spec.source:
            case FromYahoo():
                return self._in_period(self.ticker(source, spec), spec, from_2005=True)
            case FromSample():
                whole = self._once(
                    "sample", source, lambda: Subject(sample_returns(ranges=source.ranges))
                )
                return self._in_period(whole, spec, from_2005=not source.ranges)
            case FromFile():
                return self._in_period(self.series(source), spec, state_cut=True)
            case FromDesk():
                return self._once("desk", source, lambda: self._desk(source))
            case FromRecord():
                record = reported_in(source.folder, source.fund)
                return Subject(record.data, records=(record,))
            case FromPositions():
                request = source, spec.since, spec.until, spec.without
                held = self._once("book", request, lambda: self._book(source, spec))
                return self._traded(held, source, spec) if spec.trades or spec.hedge else held

    def ticker(self, source: FromYahoo, spec: Spec) -> Subject:
        """At least the Spec's period."""
        return Subject(fetch_returns(source.ticker, spec.since, spec.until))

    def series(self, source: FromFile) -> Subject:
        """The whole of one series of a file."""
        reading = source.column, source.kind, source.unit
        return self._once("series", source, lambda: Subject(self.series_file(source).read(*reading)))

    def series_file(self, source: FromFile) -> SeriesFile:
        return self._parsed(SeriesFile, source)

    def forecast_file(self, source: FromFile) -> ForecastFile:
        return self._parsed(ForecastFile, source)

    def records(self, source: FromDesk) -> tuple[DeskRecord, ...]:
        file = source.file
        reading = file.column, source.var, source.losses, file.kind, file.unit
        return self._once("records", (file, reading), lambda: self.forecast_file(file).read(*reading))

    def open(self, path: str) -> str | io.BytesIO:
        if self._uploads is None:
            return path
        if path not in self._uploads:
            raise DataError(f"There is no file {quoted(path)}. Upload it.")
        stream = io.BytesIO(self._uploads[path])
        stream.name = path
        return stream

    def not_live(self) -> list[str]:
        """The symbols for which Yahoo was asked, and failed."""
        _, prices = self._last.get("prices", (None, {}))
        return [key.name for key, found in prices.items() if _not_live(found)]

    def retry(self) -> None:
        """Forget what did not come live from Yahoo, and the ECB's rates, so that they are asked for."""
        _, prices = self._last.get("prices", (None, {}))
        for key in [key for key, found in prices.items() if _not_live(found)]:
            del prices[key]
        self._last.pop("book", None)
        for step in "ecb", "outside", "shocks":
            self._last.pop(step, None)

    def _once(self, step: str, request: Any, work: Callable[[], T]) -> T:
        """A refusal is remembered too, or a bad file would be read again at every click."""
        if step not in self._last or self._last[step][0] != request:
            self._last.pop(step, None)
            try:
                self._last[step] = request, work()
            except DataError as error:
                self._last[step] = request, error
        found = self._last[step][1]
        if isinstance(found, DataError):
            raise found.with_traceback(None)
        return cast(T, found)

    def _parsed(self, kind: type[T], source: FromFile) -> T:
        notation, parse = (source.dayfirst, source.sheet, source.decimal), cast(Any, kind)
        request = kind, source.path, notation
        return cast(T, self._once("file", request, lambda: parse(self.open(source.path), *notation)))

    def _in_period(
        self, whole: Subject, spec: Spec, from_2005: bool = False, state_cut: bool = False
    ) -> Subject:
        since: Any = spec.since
        until = as_day(spec.until, last=True)
        if from_2005 and since is None and (until is None or until >= DEFAULT_START):
            since = DEFAULT_START

        def cut() -> Subject:
            omissions = as_omissions(spec.without)
            days = [str(own) for own in omissions if not own.is_outside(as_day(since), until)]
            kept = whole.data.without(days)
            data = kept.between(since, spec.until)
            return replace(whole, data=_with_cut_stated(data, kept) if state_cut else data)

        return self._once("period", (whole, since, spec.until, spec.without), cut)

    def _desk(self, source: FromDesk) -> Subject:
        records = self.records(source)
        subject, names = Subject(records[0].data, records=records), record_names(records)
        if source.name is None:
            return subject
        if source.name not in names:
            offered = listed([quoted(name) for name in names], last="or")
            text = f"The file has no forecasts named {quoted(source.name)}. Choose {offered}."
            raise ChoiceNeeded(text, "name", names)
        return subject.with_first(records[names.index(source.name)])

    def _traded(self, held: Subject, source: FromPositions, spec: Spec) -> Subject:
        def fetch(symbols: Symbols) -> dict[str, Any]:
            return self.prices(source, symbols, spec)[1]

        return self._once("after", (held, spec.trades, spec.hedge), lambda: tried(held, spec, fetch))

    def prices(self, source: FromPositions, symbols: Symbols, spec: Spec) -> tuple[str, dict[str, Any]]:
        """Where a portfolio's prices come from, and those of these names. None is got twice."""
        known: dict[_Series, Any] = self._once("prices", (source.prices, spec.since, spec.until), dict)
        yields = source.positions.yields if isinstance(source.prices, FromFile) else set()
        keys = {
            name: _Series(
                symbol if symbol and source.prices == "yahoo" else name, symbol, name in yields
            )
            for name, symbol in symbols.items()
        }
        missing = {key: name for name, key in keys.items() if key not in known}
        origin, work, each = self._prices(source, {n: symbols[n] for n in missing.values()}, spec)
        with self._watch(work) as progress:
            if missing:
                progress(0, len(missing))
            # Each series is kept as it comes, so that a caller who is interrupted loses none.
            for done, (name, found) in enumerate(each):
                known[keys[name]] = found
                progress(done + 1, len(missing))
        return origin, {name: known[key] for name, key in keys.items()}

    def recipe(self, source: FromPositions, spec: Spec) -> PortfolioInputs:
        """All that a portfolio is built from, but the ECB's rates, which it may not need."""
        symbols, rates = source.positions.series, self._own_rates(source.rates)
        origin, held = self.prices(source, symbols, spec)
        asked = [held[name] for name, symbol in symbols.items() if symbol]
        if asked and all(map(is_unreachable, asked)):
            raise YahooError(f"No position has prices. {asked[0]}", "network")
        in_dollars = source.prices == "sample" and bool(source.base or source.positions.base)
        return PortfolioInputs(
            held,
            source.positions,
            source.value,
            origin,
            source.base,
            dict.fromkeys([*held, *_sample_names()], "USD") if in_dollars else {},
            rates,
            source.fill_history,
            period=(spec.since, spec.until),
            without=spec.without,
        )

    def ecb(self) -> Rates:
        def fetch() -> Rates:
            with self._watch("Getting exchange rates") as progress:
                return ecb_rates(progress)

        return self._once("ecb", date.today(), fetch)

    def _book(self, source: FromPositions, spec: Spec) -> Subject:
        inputs = self.recipe(source, spec)
        if self._uploads is None:
            inputs = replace(inputs, more_prices=partial(_more_prices, source, spec))
        book = build(inputs, self.ecb)
        return Subject(book.pnl, book)

    def _own_rates(self, file: FromFile | None) -> pd.DataFrame | None:
        if file is None:
            return None
        notation = file.dayfirst, file.sheet, file.decimal
        return self._once("rates", file, lambda: rates_in(self.open(file.path), None, *notation))

    def _prices(
        self, source: FromPositions, symbols: Symbols, spec: Spec
    ) -> tuple[str, str, Iterator[tuple[str, Any]]]:
        """Where the prices come from, what getting them is called, and each name with its own."""
        period, place = (spec.since, spec.until), source.prices
        if isinstance(place, FromFile):
            file = self.series_file(place)
            each = prices_in(file, symbols, place.kind, place.unit, *period, source.positions.yields)
            return quoted(legible(file.name)), "Reading the prices", each
        if place == "sample":
            return SAMPLE, "Reading the prices", prices_in_sample(symbols, *period)
        return YAHOO, "Asking Yahoo", one_by_one(symbols, *period)


def _more_prices(source: FromPositions, spec: Spec, symbols: Symbols) -> dict[str, Any]:
    """A portfolio keeps this for later trades. With a loader of its own, it can be pickled."""
    return Loader().prices(source, symbols, spec)[1]


@cache
def _sample_names() -> list[str]:
    return list(sample_prices())


def _not_live(found: Any) -> bool:
    return isinstance(found, YahooError) or (isinstance(found, ReturnData) and found.source != LIVE)


def _with_cut_stated(data: ReturnData, whole: ReturnData) -> ReturnData:
    days, kept = whole.returns.index, len(data.returns)
    if kept == len(days):
        return data
    text = (
        f"The period chosen leaves out {len(days) - kept:,} of the file's {len(days):,} values, which "
        f"run from {label(days[0])} to {label(days[-1])}."
    )
    return data.with_note(Note("period-cut", text))
