"""What is said of some data or of a run, beside its figures."""

from collections.abc import Iterable
from enum import IntEnum
from typing import Self


class Weight(IntEnum):
    """How much a note bears on the figure. All but a remark are warnings."""

    REMARK = 0  # Something was assumed or left out, and the figure stands.
    CAVEAT = 1  # The estimation has a weakness, which a validator will want to know of.
    DOUBT = 2  # The figure may be wrong.
    FAULT = 3  # The figure is known to be wrong, incomplete or out of date.


REMARK, CAVEAT, DOUBT, FAULT = Weight


class Note(str):
    """A plain sentence that also has a ``code`` and a ``weight``.

    The wording may change between releases. A program should tell notes apart by their codes.
    Where a note doubts certain days, ``days`` has them as `ReturnData.without` takes them.
    """

    code: str
    weight: Weight
    days: tuple[str, ...]

    def __new__(cls, code: str, text: str, weight: Weight = REMARK, days: Iterable[str] = ()) -> Self:
        note = super().__new__(cls, text)
        note.code, note.weight, note.days = code, Weight(weight), tuple(days)
        return note

    def __reduce__(self) -> tuple[type, tuple[str, str, Weight, tuple[str, ...]]]:
        return type(self), (self.code, self.text, self.weight, self.days)

    @property
    def text(self) -> str:
        return str(self)

    @property
    def serious(self) -> bool:
        """Whether it is a warning."""
        return self.weight > REMARK

    def about(self, subject: str) -> "Note":
        """The same note, where it stands among those on other subjects."""
        return Note(self.code, f"{subject}: {self}", self.weight, self.days)


def as_notes(warnings: Iterable[str]) -> tuple[Note, ...]:
    """A caller's own model or forecasts may come with warnings that are plain text."""
    return tuple(text if isinstance(text, Note) else Note("other", text, DOUBT) for text in warnings)


def weightiest_first(notes: Iterable[Note]) -> tuple[Note, ...]:
    """Each note once. Those of one weight keep their order."""
    return tuple(sorted(dict.fromkeys(notes), key=lambda note: -note.weight))
