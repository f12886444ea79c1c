"""The errors that bad input raises."""

from collections.abc import Sequence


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
