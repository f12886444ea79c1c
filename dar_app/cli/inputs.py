"""From flags to data and a model."""

from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dar_core as dc
from dar_core.data.files.reader import SeriesFile
from dar_core.data.returns import ReturnData
from dar_core.data.yahoo import DEFAULT_START
from dar_core.errors import ChoiceNeeded
from dar_core.risk.result import Model

from ..book.runner import Entry
from ..models import BENCHMARKS, extended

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


def entries(options: Namespace) -> Iterator[Entry]:
    """Every series asked for, read one at a time. One that cannot be read carries the reason."""
    if not options.files or options.ticker:
        data = load(options, next(iter(options.files), None))
        yield Entry(data.name, data)
        return
    names = Counter(Path(path).name for path in options.files)
    for path in options.files:
        name = Path(*Path(path).parts[-2 if names[Path(path).name] > 1 else -1 :]).as_posix()
        try:
            file = SeriesFile(path, options.dayfirst, options.sheet, options.decimal)
        except dc.DataError as error:
            yield Entry(name, None, explained(error), 1 / len(options.files))
            continue
        file.name = name
        columns = file.series if options.column is None and len(file.series) > 1 else [options.column]
        share = 1 / (len(options.files) * len(columns))
        for column in columns:
            try:
                data = file.read(column, options.kind, options.unit).between(
                    options.since, options.until
                )
                yield Entry(data.name, data, "", share)
            except dc.DataError as error:
                yield Entry(
                    f"{column}, {file.name}" if column else file.name, None, explained(error), share
                )


def dar_model(options: Namespace) -> dc.DAR:
    model = dc.DAR(options.order, options.components, options.estimator)
    return extended(model, options.model == "extended")


def any_model(options: Namespace) -> Model:
    if options.model not in BENCHMARKS:
        return dar_model(options)
    if dar_model(options) != dc.DAR():
        raise dc.DataError(
            f"--order, --components and --estimator are for DAR, not {options.model}. Leave them out."
        )
    return BENCHMARKS[options.model]


def explained(error: dc.DataError) -> str:
    """The message, with the flag that answers it."""
    if not isinstance(error, ChoiceNeeded):
        return str(error)
    return f"{error} Use --{error.option}{' or --no-dayfirst' * (error.option == 'dayfirst')}."
