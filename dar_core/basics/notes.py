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

    The wording may change between releases. A program should tell notes apart by their codes,
    of which ours are listed in `codes.CODES`.
    Where a note doubts certain days, ``days`` has them as `ReturnData.without` takes them. Where it
    concerns certain positions, ``positions`` has all their names, however few the sentence lists.
    """

    code: str
    weight: Weight
    days: tuple[str, ...]
    positions: tuple[str, ...]

    def __new__(
        cls,
        code: str,
        text: str,
        weight: Weight = REMARK,
        days: Iterable[str] = (),
        positions: Iterable[str] = (),
    ) -> Self:
        note = super().__new__(cls, text)
        note.code, note.weight, note.days = code, Weight(weight), tuple(days)
        note.positions = tuple(dict.fromkeys(positions))
        return note

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.code, self.text, self.weight, self.days, self.positions)

    @property
    def text(self) -> str:
        return str(self)

    @property
    def serious(self) -> bool:
        """Whether it is a warning."""
        return self.weight > REMARK

    def about(self, subject: str) -> "Note":
        """The same note, where it stands among those on other subjects."""
        return Note(self.code, f"{subject}: {self}", self.weight, self.days, self.positions)


class Failure(Note):
    """What stands in the place of a result that cannot be had: the cause, and the way out."""

    def __new__(
        cls,
        code: str,
        text: str,
        weight: Weight = FAULT,
        days: Iterable[str] = (),
        positions: Iterable[str] = (),
    ) -> Self:
        return super().__new__(cls, code, text, weight, days, positions)


def as_notes(warnings: Iterable[str]) -> tuple[Note, ...]:
    """A caller's own model or forecasts may come with warnings that are plain text."""
    return tuple(text if isinstance(text, Note) else Note("other", text, DOUBT) for text in warnings)


def weightiest_first(notes: Iterable[Note]) -> tuple[Note, ...]:
    """Each note once. Those of one weight keep their order."""
    return tuple(sorted(dict.fromkeys(notes), key=lambda note: -note.weight))
