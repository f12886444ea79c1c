"""From flags to data and a model."""

from argparse import Namespace
from typing import Any

import dar_core as dc
from dar_core.data.returns import ReturnData
from dar_core.data.yahoo import DEFAULT_START
from dar_core.errors import ChoiceNeeded

_READING = ("column", "kind", "unit", "dayfirst", "sheet", "decimal")


def reading_options(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in _READING}


def load(options: Namespace, file: str | None) -> ReturnData:
    if file is not None:
        if options.ticker:
            raise dc.DataError("Give a file or a ticker, not both.")
        return dc.read_returns(file, **reading_options(options)).between(options.since, options.until)
    if given := [name for name, value in reading_options(options).items() if value is not None]:
        raise dc.DataError(f"--{given[0]} says how to read a file, and there is none. Name the file.")
    if options.ticker is not None:
        return dc.fetch_returns(options.ticker, options.since, options.until)
    return dc.sample_returns(start=options.since or DEFAULT_START, end=options.until)


def dar_model(options: Namespace) -> dc.DAR:
    return dc.DAR(options.order, options.components, options.estimator)


def explained(error: dc.DataError) -> str:
    """The message, with the flag that answers it."""
    if not isinstance(error, ChoiceNeeded):
        return str(error)
    return f"{error} Use --{error.option}{' or --no-dayfirst' * (error.option == 'dayfirst')}."
