"""What a file's outcome column holds, in which unit and with which sign."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import quoted
from ...basics.units import AMOUNTS
from ...market.inputs import wanders
from ..cells.vocabulary import plain, says
from ..grid.table import Column
from ..series import kinds
from .conventions import is_near, size_ratio
from .headers import names_losses, names_profit

_DIFFERENCED = {
    "prices": "prices, turned into log returns",
    "levels": "values, turned into their changes",
}


class Form(NamedTuple):
    """``kind`` and ``unit`` are as in `ReturnData`. With ``losses``, a loss is written as positive."""

    kind: str
    unit: str | None
    losses: bool = False

    @property
    def description(self) -> str:
        if self.kind in _DIFFERENCED:
            return _DIFFERENCED[self.kind]
        held = f"returns in {'percent' if self.unit == 'percent' else 'decimals'}"
        if self.kind == "pnl":
            held = "amounts in the file's own units"
        return f"{held}, with a loss {'positive' if self.losses else 'negative'}"

    def outcomes(self, written: pd.Series) -> pd.Series:
        """As decimals or amounts, negative for a loss. A gap stays a gap."""
        if self.kind == "prices":
            return np.log(written.where(written > 0)).diff()
        if self.kind == "levels":
            return written.diff()
        values = 0.0 - written if self.losses else written
        return values / 100.0 if self.unit == "percent" else values


def kind_of_prices(written: pd.Series, var: pd.Series, level: float, in_percent: bool) -> str | None:
    """Where the column holds prices or a running total: whether the VaR is of returns or of changes."""
    values, name = written.dropna(), quoted(written.name)
    changes_fit = is_near(size_ratio(written.diff(), var, level))
    if values.min() <= 0 or not wanders(values):
        headed = says("cum cumulative ytd mtd running", plain(str(written.name)))
        drifts = len(values) >= 50 and values.diff().std() < 0.25 * values.std()
        drifts = drifts and size_ratio(written, var, level) < 0.4
        if (headed and values.diff().std() < values.std()) or (drifts and changes_fit):
            raise ChoiceNeeded(
                f"Column {name} looks like a running total. Choose its kind: levels to test its "
                "changes, or pnl if each row is a period's own amount.",
                "kind",
                ("levels", "pnl"),
                [str(written.name)],
            )
        return None
    ratio = size_ratio(Form("prices", None).outcomes(written), var, level)
    returns_fit = is_near(ratio) or is_near(ratio / 100)
    if returns_fit and (in_percent or not changes_fit):
        return "prices"
    if changes_fit and not returns_fit:
        return "levels"
    raise ChoiceNeeded(
        f"Column {name} holds prices. Choose the kind: prices if the VaR is a return, or levels if it "
        "is in the price's own units.",
        "kind",
        ("prices", "levels"),
        [str(written.name)],
    )


def kind_and_unit(
    written: pd.Series,
    column: Column,
    cells: list[str],
    kind: str | None,
    unit: str | None,
    notes: list[Note],
) -> tuple[str, str | None]:
    """No test depends on the unit, so outcomes whose unit is in doubt are kept as they are."""
    if kind in ("prices", *AMOUNTS):
        return kind, None
    if unit:
        return kind or ("log" if column.meaning.log else "simple"), unit
    found: list[Note] = []
    try:
        judged, unit = kinds.kind_and_unit(written.dropna(), column, cells, [], kind, None, found)
    except DataError:
        if kind:
            raise
        if column.meaning.role == "return":
            text = f"The unit of {quoted(column.name)} is unclear. Choose it to see figures in percent."
            notes.append(Note("unit-unclear", text))
        return "pnl", None
    if judged in ("prices", *AMOUNTS):
        return "pnl", None
    notes += [note for note in found if note.serious]
    return judged, unit


def are_losses(written: pd.Series, var: pd.DataFrame, flags: pd.DataFrame, notes: list[Note]) -> bool:
    """Whether a loss is positive. The file's own flags of exceptions may prove it."""
    header, values = str(written.name), written.dropna()
    proofs = {
        sign < 0
        for sign in (1, -1)
        for flag in flags
        if flags[flag].sum() >= 3
        for name in var
        if ((sign * written < -var[name].abs()) == (flags[flag] == 1)).all()
    }
    if len(proofs) == 1:
        return proofs.pop()
    if names_losses(header) and (values.min() >= 0 or values.max() <= 0):
        return bool(values.min() >= 0)
    if names_losses(header) or (values.min() >= 0 and len(values) >= 20):
        why = "is headed as losses" if names_losses(header) else "has no value below zero"
        raise ChoiceNeeded(
            f"Column {quoted(header)} {why}. Choose whether a loss is a positive or a negative number "
            "in it.",
            "losses",
            ("positive", "negative"),
            [header],
        )
    if not names_profit(header) and (var.where(var != 0).median() > 0).all():
        text = (
            f"The VaR is positive for a loss, and the header {quoted(header)} does not tell the "
            "outcome's sign. A loss was taken to be negative in it. Choose the sign to confirm this."
        )
        notes.append(Note("sign-assumed", text, DOUBT))
    return False
