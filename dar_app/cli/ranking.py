"""Rank a desk's forecasts among themselves and beside our models, for ``dar-risk validate``."""

from typing import Any, NamedTuple

import pandas as pd

import dar_core as dc
from dar_core.basics.phrases import level_name, p_value, quoted
from dar_core.runs.rivals import entrants
from dar_core.runs.runner import Runner
from dar_core.validation.standing import standing_in
from dar_core.validation.verdict import WORDS

from ..output.csv_files import spreadsheet_text
from ..text.comparison import describe_best_of_file, describe_standing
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


def rankings(runners: list[Runner], level: float | None) -> list[Ranking]:
    """One for each series of outcomes that has two models or more to rank."""
    by_series: dict[str, Runner] = {}
    for runner in runners:
        by_series.setdefault(runner.subject.data.checksum, runner)
    found = []
    for runner in by_series.values():
        with_ours = runner.spec.rivals != ()
        if len(runner.subject.on_same_outcomes()) == 1 and not with_ours:
            continue
        try:
            found += _rank(runner, level)
        except dc.DataError as error:
            if with_ours or level:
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


def _rank(runner: Runner, level: float | None) -> list[Ranking]:
    spec, group = runner.spec, runner.subject.on_same_outcomes()
    levels = [level for record in group for level in record.forecasts.levels]
    level = level or min(levels)
    if level not in levels:
        group[0].forecasts.require_levels(level)
    desks, runs, left_out, _ = entrants(runner, level)
    if left_out and not runs:
        raise dc.DataError(left_out[0])
    terminal.warn(
        [
            *left_out,
            *(
                note.about(run.name)
                for run in runs.values()
                for note in run.warnings
                if note not in runner.subject.data.faults
            ),
        ]
    )
    own = {record.forecasts.name: record.forecasts for record in desks}
    named = own | {f"{run.name} (ours)" if run.name in own else run.name: run for run in runs.values()}
    if len(named) < 2:
        return []
    table = dc.compare(named, level, size=spec.size, start=spec.test_from, end=spec.test_to)
    best = next(name for name in table.index if name in own)
    place = standing_in(table["quantile_loss"], table["p_set"], best, spec.size)
    names = {name: name for name in named}
    said = describe_standing(place, names, best, level)
    if len(own) > 1:
        said = describe_best_of_file(
            table["quantile_loss"], table["p_set"], own, names, level, spec.size
        )
    return [Ranking(desks[0].outcome, level, table, f"{said.headline} {said.detail}")]
