"""The errors that bad input raises, and the commonest check that raises one."""

from collections.abc import Sequence
from typing import Any

import numpy as np


class DataError(ValueError):
    """The data or the settings cannot be used. The message names the cause and the way out."""


class ChoiceNeeded(DataError):
    """A file can be read in several ways: the argument ``option`` must be one of ``choices``.

    ``columns`` are the headers that the question is about, where it is about some only.
    """

    def __init__(
        self, message: str, option: str = "", choices: Sequence[str] = (), columns: Sequence[str] = ()
    ) -> None:
        super().__init__(message)
        self.option, self.choices, self.columns = option, tuple(choices), tuple(columns)


class DataWarning(UserWarning):
    """The data was used as it was given, but it looks like a slip."""


def require_whole(name: str, value: Any, lowest: int, highest: int | None = None) -> None:
    whole = isinstance(value, int | np.integer) and not isinstance(value, bool)
    if not whole or not lowest <= value <= (highest or np.inf):
        span = f"from {lowest:,} to {highest:,}" if highest else f"of at least {lowest:,}"
        raise DataError(f"The {name} must be a whole number {span}, not {value!r}.")
