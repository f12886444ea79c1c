"""Rank a desk's forecasts among themselves and beside our models, for ``dar-risk validate``."""

from argparse import Namespace
from typing import Any, NamedTuple

import pandas as pd

import dar_core as dc
from dar_core.basics.phrases import level_name, p_value, quoted
from dar_core.readers.forecasts.records import DeskRecord
from dar_core.risk.models import MODELS, WITHOUT_RANGES
from dar_core.runs.rivals import rival
from dar_core.validation.standing import standing_in
from dar_core.validation.verdict import WORDS

from ..output.csv_files import spreadsheet_text
from ..text.comparison import describe_standing
from . import terminal


class Ranking(NamedTuple):
    """``table`` is that of `dc.compare`. ``sentence`` is on the best of the file's own models."""

    series: str
    level: float
    table: pd.DataFrame
    sentence: str

    @property
    def results(self) -> dict[str, Any]:
        rows = self.table.rename_axis("model").reset_index().to_dict("records")
        return {"series": self.series, "level": self.level, "sentence": self.sentence, "models": rows}


def rankings(records: tuple[DeskRecord, ...], options: Namespace) -> list[Ranking]:
    """One for each series of outcomes that has two models or more to rank."""
    by_series: dict[str, list[DeskRecord]] = {}
    for record in records:
        by_series.setdefault(record.data.checksum, []).append(record)
    found = []
    for group in by_series.values():
        if len(group) == 1 and options.compare is None:
            continue
        try:
            found += _rank(group, options)
        except dc.DataError as error:
            if options.compare is not None or options.level:
                raise
            terminal.warn([f"The models were not ranked. {error}"])
    return found


def ranking_text(ranking: Ranking) -> str:
    table, days = ranking.table, ranking.table["days"].iloc[0]
    rows = [
        [
            quoted(name)[1:-1],
            WORDS[row["verdict"]],
            f"{row['exceptions']:,} ({row['expected']:,.1f})",
            f"{row['loss_ratio']:.3f}",
            "n/a" if pd.isna(row["p_set"]) else p_value(row["p_set"]),
        ]
        for name, row in table.iterrows()
    ]
    header = ["Model", "Verdict", "Exceptions (expected)", "Loss over the best", "Confidence set"]
    title = (
        f"Ranking by quantile loss at {level_name(ranking.level)}, on the {days:,} days "
        f"of {quoted(ranking.series)} that all cover"
    )
    grid = terminal.grid(header, rows, left=2)
    return "\n\n".join([title, grid, terminal.paragraph(ranking.sentence)])


def rankings_csv(found: list[Ranking]) -> str:
    tables = [ranking.table.rename(index=spreadsheet_text) for ranking in found]
    keys = [(spreadsheet_text(ranking.series), ranking.level) for ranking in found]
    return pd.concat(tables, keys=keys, names=["series", "level", "model"]).to_csv(lineterminator="\n")


def _rank(group: list[DeskRecord], options: Namespace) -> list[Ranking]:
    levels = [level for record in group for level in record.forecasts.levels]
    level = options.level or min(levels)
    if level not in levels:
        group[0].forecasts.require_levels(level)
    group = [record for record in group if level in record.forecasts.levels]
    own = {record.forecasts.name: record.forecasts for record in group}
    entrants = dict(own)
    if options.compare is not None:
        latest = max(group, key=lambda record: record.forecasts.outcomes.index[0])
        for run in _our_runs(latest, options):
            entrants[f"{run.name} (ours)" if run.name in own else run.name] = run
    if len(entrants) < 2:
        return []
    table = dc.compare(entrants, level, size=options.size, start=options.since, end=options.until)
    best = next(name for name in table.index if name in own)
    place = standing_in(table["quantile_loss"], table["p_set"], best, options.size)
    said = describe_standing(place, {name: name for name in entrants}, best, level)
    return [Ranking(group[0].outcome, level, table, f"{said.headline} {said.detail}")]


def _our_runs(record: DeskRecord, options: Namespace) -> list[dc.Backtest]:
    runs, refusals = [], []
    for key in dict.fromkeys(options.compare or WITHOUT_RANGES):
        try:
            with terminal.progress_bar(MODELS[key].name) as progress:
                runs.append(rival(record, MODELS[key], options.refit_every, options.jobs, progress))
        except dc.DataError as error:
            refusals.append(f"{MODELS[key].name} is left out. {error}")
    if not runs:
        raise dc.DataError(refusals[0])
    terminal.warn([*refusals, *(f"{run.name}: {text}" for run in runs for text in run.warnings)])
    return runs
