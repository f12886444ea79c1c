"""What is said of some data or of a run, beside its figures."""

from typing import NamedTuple


class Note(NamedTuple):
    text: str
    serious: bool = False
