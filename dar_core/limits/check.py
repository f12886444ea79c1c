"""Hold a fund against its limits."""

from collections.abc import Iterable

from ..basics.errors import DataError
from ..basics.notes import FAULT, Note
from .measures import MEASURES, Limit, Measured, Utilisation, limit_name


def check(
    fund: Measured, limits: Iterable[Limit], no_money: str = ""
) -> tuple[tuple[Utilisation, ...], list[Note]]:
    """Each limit's utilisation, and a warning for each that cannot be measured.

    ``no_money`` says why the figures are not in the fund's own money, if they are not. A maximum that
    is money then goes unchecked.
    """
    utilisations, notes = [], []
    for limit in limits:
        measure, figure, maximum = MEASURES[limit.measure], None, None
        try:
            figure = measure.figure(fund, limit)
            if no_money and measure.is_money and not limit.of_value:
                raise DataError(no_money)
            maximum = limit.most * fund.nav if limit.of_value else limit.most
        except DataError as error:
            name = limit_name(limit.measure, limit.level, limit.horizon)
            notes.append(Note("limit-unknown", f"{name}: the limit is unchecked. {error}", FAULT))
        utilisations.append(Utilisation(limit.measure, limit.level, limit.horizon, figure, maximum))
    return tuple(utilisations), notes
