"""The prices of series that are shocked but not held."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ..basics.errors import DataError
from ..holdings.positions import Positions
from ..holdings.stress.shocked_factors import SP500, held_name, need_of
from ..holdings.stress.wording import Shock, scenario
from ..market.yahoo.many import one_by_one
from ..readers.series.prices import prices_in, prices_in_sample
from ..readers.series.reader import SeriesFile
from .sources import FromFile, FromPositions, FromSample
from .spec import Spec
from .subject import Subject


def not_held(spec: Spec, subject: Subject) -> list[Shock]:
    book, data = subject.book, subject.data
    if book and book.history and book.recipe:
        return list(not_among(spec, list(book.history.assets), book.recipe.positions))
    if data.dated and not data.in_amounts and not subject.records:
        return list(not_among(spec, [data.name], Positions({data.name: 1.0})))
    return []


def not_among(spec: Spec, factors: list[str], positions: Positions) -> Iterator[Shock]:
    """Words that cannot be read are passed over. The stress test says what is wrong with them."""
    for words in spec.shocks:
        with suppress(DataError):
            for shock in scenario(words).shocks:
                if not shock.currency and held_name(shock, factors, positions) is None:
                    yield shock


def file_of(spec: Spec) -> FromFile | None:
    place = spec.source.prices if isinstance(spec.source, FromPositions) else spec.source
    return place if isinstance(place, FromFile) else None


def prices_of(shock: Shock, spec: Spec, file: SeriesFile | None) -> Any:
    """From where the run's own prices are, or else from Yahoo. A failure is given, not raised."""
    source, period, wanted = spec.source, (spec.since, spec.until), {shock.name: shock.symbol}
    if file and (place := file_of(spec)):
        yields = {shock.name} if need_of(shock).kind == "rate" else set()
        try:
            ((_, found),) = prices_in(file, wanted, place.kind, place.unit, *period, yields)
        except DataError as error:
            return error
        if not isinstance(found, DataError):
            return found
    elif isinstance(source, FromSample) or getattr(source, "prices", "") == "sample":
        ((_, found),) = prices_in_sample(wanted, *period)
        if not isinstance(found, DataError) or shock.symbol == SP500:
            return found
    ((_, found),) = one_by_one({shock.name: shock.symbol}, *period)
    return found
