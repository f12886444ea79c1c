"""Which column is the outcome, and which are each model's VaR and ES. A guess is asked instead."""

import re
from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import level_name, listed, quoted
from ..cells.vocabulary import meaning, plain
from .conventions import is_near, size_ratio
from .headers import (
    Heading,
    are_actual_and_hypothetical,
    as_level,
    level_in_cell,
    names_level,
    names_upper_tail,
    read_heading,
)

Levels = Mapping[str, float | str | None] | float | str | None

OTHER_OUTCOME = "other_outcome"  # In our own CSV, a desk's second P&L.
USUAL_LEVELS = ("99%", "97.5%", "95%")


class ModelColumns(NamedTuple):
    """The header of the VaR and of the ES at each level."""

    var: dict[float, str]
    es: dict[float, str]


class Layout:
    """``values`` has the file's columns of numbers, and ``titled`` is a level stated above them.

    ``days`` is a horizon stated there.
    """

    def __init__(self, values: pd.DataFrame, titled: float | None = None, days: int = 1) -> None:
        self._values, self.days = values, days
        self.headings = {name: _heading(name) for name in values}
        self.flags = [name for name in values if _is_flag(values[name], self.headings[name])]
        self.level_column = next((name for name in values if _level_held(values[name])), None)
        self.stated = _level_held(values[self.level_column]) if self.level_column else titled
        self._usable = [
            name
            for name, heading in self.headings.items()
            if name not in (*self.flags, self.level_column)
            and heading.role != "flag"
            and not _counts_rows(values[name])
        ]
        self._bands = [name for name in self._usable if _is_band(values[name])]

    @property
    def is_ours(self) -> bool:
        """Whether this is the CSV of forecasts that a backtest writes."""
        levels = [name[9:] for name in self._values if name.startswith("quantile_")]
        return (
            any(name in self._values for name in ("return", "pnl", "change"))
            and bool(levels)
            and all(f"exception_{level}" in self._values for level in levels)
        )

    def holds_forecasts(self) -> bool:
        """Whether the file is plainly one of forecasts, and not of prices or returns."""
        columns = self.var_columns()
        others = [self._values[name] for name in self._usable if name not in columns]
        moving = [values for values in others if values.name not in self._bands]
        for name, level in columns.items():
            headed, values = self.headings[name].role == "var", self._values[name]
            # "VAR" is also a ticker, and "var" a variance.
            if others and headed and (level or "VaR" in name or len(name) > 10):
                return True
            ratios = [size_ratio(outcome, values, level or 0.01) for outcome in moving]
            if (headed or level or values.max() < 0) and any(map(is_near, ratios)):
                return True
        return False

    def var_columns(self, outcome: str | None = None) -> dict[str, float | None]:
        """Those headed as a VaR or by a level, or else all that move as one, with their levels."""
        found = {name: self.headings[name] for name in self._usable if name != outcome}
        headed = [
            name
            for name, (role, level, *_) in found.items()
            if (role == "var" and (level or name in self._bands))
            or (not role and level and name in self._bands)
        ]
        unnamed = [n for n in found if n in self._bands and not found[n].role and not meaning(n).role]
        unnamed = [name for name in unnamed if self._values[name].median() < 0] or unnamed
        named = [name for name in found if found[name].role == "var"]
        columns = headed or unnamed or named
        columns = [name for name in columns if not self._is_upper(name, columns)]
        return {name: self._level(name, columns) for name in columns}

    def outcome_columns(self, var: Levels = None) -> list[str]:
        """The columns that could be the outcome. One alone is no guess."""
        taken = self._given(var) if isinstance(var, Mapping) else self.var_columns()
        left = [
            name
            for name in self._usable
            if name not in taken
            and not (name == OTHER_OUTCOME and self.is_ours)
            and self.headings[name].role != "es"
            and not (self.headings[name].role == "var" and name in self._bands)
        ]
        moving = [n for n in left if n not in self._bands and self.headings[n].role != "aside"]
        headed = [name for name in left if self.headings[name].role == "outcome"]
        priced = [name for name in left if meaning(name).role in ("adjusted", "close", "price")]
        return [name for name in headed if name in moving] or moving or headed or priced or left

    def pairs(self, outcome: str | None, var: Levels) -> dict[str, dict[str, float]]:
        """For each outcome, the VaR columns that are tested against it, with their levels."""
        outcome = None if outcome is None else self._named(outcome, "outcome")
        given = self._given(var) if isinstance(var, Mapping) else None
        columns = self.var_columns(outcome) if given is None else given
        if not columns:
            raise DataError(
                "No column looks like a VaR. Head each with its level, such as “VaR 99%”, or name it."
            )
        if outcome in columns:
            raise DataError(f"{quoted(outcome)} cannot be both the outcome and a VaR. Choose one.")
        candidates = self.outcome_columns(var)
        owners = _owners(list(columns), candidates)
        if outcome is not None:
            own = [name for name in columns if owners.get(name) == outcome and given is None]
            owners = dict.fromkeys(own or columns, outcome)
        elif len(candidates) == 1:
            owners = dict.fromkeys(columns, candidates[0])
        elif len(owners) < len(columns):
            raise _which_outcome(candidates, list(self._values))
        levels = _with_levels({name: columns[name] for name in owners}, None if given else var)
        return {
            header: {name: levels[name] for name in owners if owners[name] == header}
            for header in dict.fromkeys(owners.values())
        }

    def other_pnl(self, outcome: str) -> str | None:
        """The hypothetical P&L beside an actual one, or the other way round."""
        if self.is_ours:
            return OTHER_OUTCOME if OTHER_OUTCOME in self._values and outcome != OTHER_OUTCOME else None
        headed = [name for name in self._usable if self.headings[name].role == "outcome"]
        found = [name for name in headed if are_actual_and_hypothetical(outcome, name)]
        with_own_var = _owners(list(self.var_columns()), headed).values()
        return found[0] if len(found) == 1 and found[0] not in with_own_var else None

    def models(self, levels: dict[str, float], notes: list[Note]) -> dict[str, ModelColumns]:
        """The columns by the name of their model, which is empty where the headers give none."""
        models: dict[str, ModelColumns] = {}
        for name, level in levels.items():
            model = self.headings[name].model
            if model.isdecimal() or (model in models and level in models[model].var):
                model = name
            models.setdefault(model, ModelColumns({}, {})).var[level] = name
        for name in self._usable:
            role, stated, model, *_ = self.headings[name]
            if role != "es" or name in levels or not (model in models or not model):
                continue
            own = models.get(model) or (next(iter(models.values())) if len(models) == 1 else None)
            if own is None:
                continue
            at = next(iter(own.var)) if stated is None and len(own.var) == 1 else stated
            if at is not None and at in own.var:
                own.es.setdefault(at, name)
                if stated is None and not self.stated:
                    text = f"{quoted(name)} states no level, and was given its VaR's."
                    notes.append(Note("level-assumed", text))
            else:
                cure = f"Add the {level_name(at)} VaR" if at else "Put its level in its header"
                text = f"{quoted(name)} was not tested: an ES needs the VaR of its own level. {cure}."
                notes.append(Note("es-not-tested", text, DOUBT))
        return models

    def _level(self, name: str, columns: list[str]) -> float | None:
        """A bare 1, 5 or 10 is a level unless its neighbours show that it counts models or days."""
        heading = self.headings[name]
        if not heading.bare:
            return heading.level or self.stated
        if any(self.headings[other].model.isdecimal() for other in columns):
            return self.stated
        bare = [n for n in columns if self.headings[n].bare and self.headings[n].model == heading.model]
        bare.sort(key=lambda other: self.headings[other].level or 0.0)
        sizes = self._values[bare].abs().median()
        if not sizes.is_monotonic_decreasing or self.headings[bare[0]].level == 0.1:
            return self.stated
        return self.stated if self.stated and len(bare) == 1 else heading.level

    def _is_upper(self, name: str, columns: list[str]) -> bool:
        """Whether a column is the upper one of a pair, as q95 is beside q05, or VaR beside -VaR."""
        own = self.headings[name]
        if names_upper_tail(name) and not all(map(names_upper_tail, columns)):
            return not any(map(names_upper_tail, self._outside(columns)))
        return self._values[name].median() > 0 and any(
            self._values[other].median() < 0
            and (
                self.headings[other][1:3] == own[1:3] or self._values[other].equals(-self._values[name])
            )
            for other in columns
        )

    def _outside(self, columns: list[str]) -> list[str]:
        return [name for name in self._usable if name not in (*columns, *self._bands)]

    def _given(self, var: Mapping[str, float | str | None]) -> dict[str, float | None]:
        if not var:
            raise DataError("Name at least one VaR column, with its level.")
        given = {self._named(header, "var"): level for header, level in var.items()}
        return {
            name: self._level(name, list(given)) if level is None else as_level(level)
            for name, level in given.items()
        }

    def _named(self, header: str, option: str) -> str:
        names = list(self._values)
        found = [name for name in names if name == str(header)] or [
            name
            for name in names
            if plain(name).replace(" ", "") == plain(str(header)).replace(" ", "")
        ]
        if len(found) == 1:
            return found[0]
        text = f"The file has no column of numbers headed {quoted(header)}. Choose {_some(names)}."
        raise ChoiceNeeded(text, option, names) if option == "outcome" else DataError(text)


def _with_levels(columns: dict[str, float | None], level: Levels) -> dict[str, float]:
    """``level`` is for the columns that have none."""
    unknown = [name for name in columns if columns[name] is None]
    if unknown and level is None:
        raise ChoiceNeeded(
            f"The file does not say at which level {listed([quoted(name) for name in unknown])} "
            f"{'is a VaR' if len(unknown) == 1 else 'are VaRs'}. Choose the level, such as 99%.",
            "var",
            USUAL_LEVELS,
            unknown,
        )
    if level is not None and not unknown and as_level(level) not in columns.values():
        raise DataError("The file states another level for each VaR. To overrule one, name its column.")
    return {name: own or as_level(level) for name, own in columns.items()}


def _owners(columns: list[str], outcomes: list[str]) -> dict[str, str]:
    """Where several desks stand side by side, the outcome that each VaR's header names."""
    if len(outcomes) < 2:
        return {}
    words = {name: set(re.findall(r"\d+|[^\W\d]+", plain(name))) for name in (*columns, *outcomes)}
    shared = set.intersection(*(words[name] for name in outcomes))
    owners = {}
    for column in columns:
        fits = {name: len(words[name]) for name in outcomes if words[name] - shared <= words[column]}
        best = [name for name in fits if fits[name] == max(fits.values())]
        if len(best) == 1:
            owners[column] = best[0]
    return owners if any(words[name] - shared for name in owners.values()) else {}


def _which_outcome(candidates: list[str], columns: list[str]) -> ChoiceNeeded:
    if candidates:
        text = (
            f"Which column is the outcome that the VaR is tested against? Choose {_some(candidates)}."
        )
        if any(are_actual_and_hypothetical(*pair) for pair in combinations(candidates[:20], 2)):
            text += " The supervisors' counts take both the actual and the hypothetical P&L."
    else:
        text = (
            "No column looks like the outcome, the P&L or return that each VaR is tested against. "
            "Add one, or choose it."
        )
    return ChoiceNeeded(text, "outcome", candidates or columns)


def _heading(name: str) -> Heading:
    return Heading("", None, name) if re.fullmatch(r"column \d+", name) else read_heading(name)


def _some(names: list[str]) -> str:
    return listed([quoted(name) for name in names], 20, "or")


def _is_flag(values: pd.Series, heading: Heading) -> bool:
    steady = heading.role == "var" and (values.min() == 1 or str(values.name).startswith("quantile_"))
    return not steady and bool(values.dropna().isin((0, 1)).all())


def _level_held(values: pd.Series) -> float | None:
    if names_level(header := str(values.name)) and values.nunique() == 1:
        return level_in_cell(f"{values.max():g}", header)
    return None


def _counts_rows(values: pd.Series) -> bool:
    steps = values.diff().dropna()
    return bool(max((steps == 1).mean(), (steps == -1).mean()) > 0.95)


def _is_band(values: pd.Series) -> bool:
    """A VaR keeps to one side of zero. An outcome crosses it all the time."""
    signs = np.sign(values.dropna().to_numpy())
    signs = signs[signs != 0]
    return len(signs) > 1 and bool(np.mean(signs[1:] != signs[:-1]) < 0.08)
