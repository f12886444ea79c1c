"""Get the data of a command, and say which flag would mend what cannot be read."""

from collections.abc import Iterator
from dataclasses import replace

import dar_core as dc
from dar_core.market.yahoo.failures import is_unreachable
from dar_core.runs.loader import Loader
from dar_core.runs.subject import Subject

from ..batch.runner import Entry
from . import paths, terminal

_ANSWERS = {
    "dayfirst": "--dayfirst or --no-dayfirst",
    "size_column": "--positions-column",
    "losses": "--losses if it is positive, or --no-losses",
    "var": "--var LEVEL, or --var HEADER=LEVEL for each column",
}


def load(spec: dc.Spec) -> Subject:
    try:
        return Loader(terminal.progress_bar).subject(spec).in_full()
    except dc.DataError as error:
        if not is_unreachable(error):
            raise
        instead = "a file of prices or a --sample instead"
        if isinstance(spec.source, dc.FromPositions):
            instead = "a wide or long file of prices, or try --sample stocks"
        raise dc.DataError(f"{error} Without Yahoo, name {instead}.") from None


def entries(spec: dc.Spec, files: list[str]) -> Iterator[Entry]:
    """Every series asked for, read one at a time. One that cannot be read carries the reason."""
    if not isinstance(spec.source, dc.FromFile):
        subject = load(spec)
        yield Entry("portfolio" if subject.book else subject.data.name, spec, subject)
        return
    loader = Loader()
    for path, name in zip(files, paths.distinct_names(files), strict=True):
        source = replace(spec.source, path=path)
        try:
            paths.require_file(path)
            file = loader.series_file(source)
        except dc.DataError as error:
            yield Entry(name, spec, None, explained(error), 1 / len(files))
            continue
        file.name = name
        columns = file.series if source.column is None and len(file.series) > 1 else [source.column]
        share = 1 / (len(files) * len(columns))
        for column in columns:
            own = replace(spec, source=replace(source, column=column))
            try:
                subject = loader.subject(own)
                yield Entry(subject.data.name, own, subject, "", share)
            except dc.DataError as error:
                label = f"{column}, {name}" if column else name
                yield Entry(label.encode(errors="replace").decode(), own, None, explained(error), share)


def explained(error: dc.DataError) -> str:
    """The message, with the flag that answers it."""
    if not isinstance(error, dc.ChoiceNeeded):
        return str(error)
    return f"{error} Use {_ANSWERS.get(error.option, f'--{error.option}')}."
