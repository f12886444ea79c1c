"""From flags to data and a model."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import dar_core as dc
from dar_core.basics.errors import ChoiceNeeded
from dar_core.basics.phrases import quoted
from dar_core.market.returns import ReturnData
from dar_core.market.yahoo import DEFAULT_START, YahooError
from dar_core.readers.series.reader import SeriesFile
from dar_core.risk.contract import Model, refuse_ceiling
from dar_core.risk.models import MODELS
from dar_core.risk.models.dar_family import as_dar

from ..batch.runner import Entry
from . import paths, terminal

_READING = ("column", "kind", "unit", "dayfirst", "sheet", "decimal")
_ANSWERS = {
    "dayfirst": "--dayfirst or --no-dayfirst",
    "size_column": "--positions-column",
    "losses": "--losses if it is positive, or --no-losses",
    "var": "--var LEVEL, or --var HEADER=LEVEL for each column",
}


def reading_options(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in _READING}


def load(options: Namespace, file: str | None) -> ReturnData:
    if options.sample and (file is not None or options.ticker is not None):
        raise dc.DataError("--sample stands in for a file or a ticker. Give only one of the three.")
    if file is not None:
        if options.ticker:
            raise dc.DataError("Give a file or a ticker, not both.")
        data = dc.read_returns(_only_file(file), **reading_options(options))
        return data.between(options.since, options.until)
    if given := [name for name, value in reading_options(options).items() if value is not None]:
        raise dc.DataError(f"--{given[0]} says how to read a file, and there is none. Name the file.")
    if options.ticker is not None:
        return dc.fetch_returns(options.ticker, options.since, options.until)
    if options.sample == "ranges":
        return dc.sample_returns(start=options.since, end=options.until, ranges=True)
    return dc.sample_returns(start=options.since or DEFAULT_START, end=options.until)


def _only_file(argument: str) -> str:
    first, *others = paths.expand([argument], terminal.say)
    if others:
        raise dc.DataError(
            f"{quoted(argument)} stands for {len(others) + 1:,} files. Name one of them."
        )
    paths.require_file(first)
    return first


def entries(options: Namespace) -> Iterator[Entry]:
    """Every series asked for, read one at a time. One that cannot be read carries the reason."""
    if not options.files or options.ticker or options.sample:
        data = load(options, next(iter(options.files), None))
        yield Entry(data.name, data)
        return
    for path, name in zip(options.files, paths.distinct_names(options.files), strict=True):
        try:
            paths.require_file(path)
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
                label = f"{column}, {name}" if column else name
                yield Entry(label.encode(errors="replace").decode(), None, explained(error), share)


def model(options: Namespace) -> Model:
    named, sizes = MODELS[options.model], (options.order, options.components, options.estimator)
    if dar := as_dar(named):
        return dar.sized(*sizes).with_ceiling(options.max_alpha)
    if dc.DAR(*sizes) != dc.DAR():
        raise dc.DataError(
            f"--order, --components and --estimator are for DAR, not {options.model}. Leave them out."
        )
    refuse_ceiling(named, options.max_alpha)
    return named


def is_unreachable(result: object) -> bool:
    return isinstance(result, YahooError) and result.cause == "network"


def explained(error: dc.DataError) -> str:
    """The message, with the flag that answers it."""
    if is_unreachable(error):
        return f"{error} Without Yahoo, name a file of prices or a --sample instead."
    if not isinstance(error, ChoiceNeeded):
        return str(error)
    return f"{error} Use {_ANSWERS.get(error.option, f'--{error.option}')}."
