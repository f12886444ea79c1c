"""Results as JSON, for other programs. The keys are a promise: add to them, never change them."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from dar_core import __version__
from dar_core.basics.days import day_label
from dar_core.basics.notes import Failure
from dar_core.dar.fit import Fit
from dar_core.dar.selection import Selection
from dar_core.holdings.analytics.contributions import Breakdown, break_down
from dar_core.holdings.book import Portfolio
from dar_core.market.returns import ReturnData
from dar_core.runs.assessment import Assessment

from .. import sections
from ..sections import Ways
from .stress_json import stress_figures

FORMAT = 1
_MOST_ALONE = 1_000  # The format promises the stand-alone figures of up to this many positions.


def fit_results(data: ReturnData, fit: Fit, choices: Mapping[str, Selection]) -> dict[str, Any]:
    """``choices`` has the candidates for "K" and for "p", where they were compared."""
    results = _common(data, _model(fit.model)) | {"fit": _fit(fit)}
    compared = {
        size: {
            "chosen": own.chosen,
            "candidates": own.table.rename_axis(size).reset_index().to_dict("records"),
        }
        for size, own in choices.items()
    }
    return results | ({"choices": compared} if compared else {})


def backtest_results(assessment: Assessment, part: Assessment | None = None) -> dict[str, Any]:
    """``part`` adds the tests of a sub-period. A desk's own forecasts have no fit, and no next one."""
    ways: Ways[dict[str, Any]] = {
        sections.Fits: _our_settings,
        sections.Reported: _desks_settings,
        sections.Outlook: _next_forecast,
        **_JUDGEMENT,
        sections.LastFit: lambda section: {"fit": _fit(section.fit)},
        sections.Parameters: lambda section: {"fit": {"params": section.run.next_params.to_dict()}},
        sections.Parts: lambda section: {"portfolio": _portfolio(section)},
        sections.Groups: lambda section: {"groups": _groups(section)},
        sections.Trades: lambda section: {"trades": _trades(section)},
        sections.Crises: lambda section: (
            {"stress": stress_figures(section.stress)} if assessment.spec.stresses else {}
        ),
        sections.Warnings: lambda section: {"warnings": assessment.warnings},
    }
    results = _merged(assessment, ways)
    if part and not part.whole:
        results["sub_period"] = {
            "first": part.days[0],
            "last": part.days[-1],
            **_merged(part, _JUDGEMENT),
        }
    return results


def stress_results(assessment: Assessment) -> dict[str, Any]:
    stress = assessment.stress
    return _common(assessment.data, _model(stress.run.model)) | stress_figures(stress)


def var_results(assessment: Assessment) -> dict[str, Any]:
    """Those keys of `backtest_results` that are about the next forecast and the trust in it."""
    ways: Ways[dict[str, Any]] = {
        sections.Fits: _our_settings,
        sections.Outlook: _next_forecast,
        sections.Finding: _verdict,
        sections.Warnings: lambda section: {"warnings": section.weighty},
        sections.Parts: lambda section: {"portfolio": _holdings(section.book)},
    }
    return _merged(assessment, ways)


def as_json(results: Any) -> str:
    """Strict JSON: a figure that does not exist is null."""
    return json.dumps(_plain(results), indent=2, allow_nan=False) + "\n"


def _common(data: ReturnData, model: dict[str, Any]) -> dict[str, Any]:
    fields = (
        "name",
        "source",
        "kind",
        "unit",
        "in_amounts",
        "reading",
        "checksum",
        "ranges_checksum",
        "no_ranges",
        "notes",
        "warnings",
        "days_left_out",
    )
    index = data.returns.index
    return {
        "format": FORMAT,
        "version": __version__,
        "data": {name: getattr(data, name) for name in fields}
        | {"returns": len(index), "first": index[0], "last": index[-1]},
        "model": model,
    }


def _model(model: Any) -> dict[str, Any]:
    return {"type": type(model).__name__, "description": model.description, **asdict(model)}


def _merged(assessment: Assessment, ways: Ways[dict[str, Any]]) -> dict[str, Any]:
    return {key: value for found in sections.draw(assessment, ways) for key, value in found.items()}


def _described(assessment: Assessment, model: dict[str, Any], **settings: Any) -> dict[str, Any]:
    forecasts = assessment.forecasts
    days = {"first_forecast": forecasts.quantiles.index[0], "levels": forecasts.levels}
    return _common(assessment.data, model) | {
        "settings": days | settings | {"test_size": assessment.spec.size}
    }


def _our_settings(section: sections.Fits) -> dict[str, Any]:
    run, spec = section.run, section.assessment.spec
    names = "window", "refit_every", "quantile", "calibrate", "horizon", "short"
    settings = {name: getattr(run, name) for name in names}
    settings |= {"position": spec.position, "interval": spec.interval}
    return _described(section.assessment, _model(run.model), **settings) | {"failed_fits": run.failures}


def _desks_settings(section: sections.Reported) -> dict[str, Any]:
    forecasts = section.assessment.forecasts
    model = {"type": "Forecasts", "description": forecasts.name}
    settings = {"outcome": forecasts.outcome_name, "horizon": forecasts.horizon}
    return _described(section.assessment, model, **settings) | {
        "missing": list(forecasts.missing),
        "missing_by_outcome": [
            {"outcome": name, "days": list(days)} for name, days in forecasts.missing_by_outcome.items()
        ],
        "missing_by_level": [
            {"level": level, "days": list(forecasts.missing_at(level))} for level in forecasts.levels
        ],
    }


def _next_forecast(section: sections.Outlook) -> dict[str, Any]:
    table, run = section.assessment.next_forecast, section.run
    found = {"next": table.reset_index().to_dict("records"), "next_warnings": run.next_warnings}
    found["doubtful_days"] = [day for note in run.next_warnings for day in note.days]
    if run.calibrate:
        found["correction"] = dict(zip(("factor", "gap"), run.next_correction, strict=True))
    return found


def _holdings(book: Portfolio) -> dict[str, Any]:
    return {
        "base": book.base,
        "filled": book.filled,
        "gross": book.gross,
        "net": book.net,
        "value": book.value,
        "amounts": book.amounts.to_dict(),
        "left_out": dict(book.left_out),
        "coverage": book.coverage,
        "missing": book.missing,
        "price_doubts": dict(book.price_doubts),
    }


def _portfolio(section: sections.Parts) -> dict[str, Any]:
    assessment, book = section.assessment, section.book
    return _holdings(book) | {
        "levels": [
            {"level": level}
            | ({"problem": found} if isinstance(found, Failure) else _breakdown(section, found))
            for level, found in assessment.breakdowns.items()
        ],
        "worst_days": book.worst_days().rename_axis("day").reset_index().to_dict("records"),
    }


def _breakdown(section: sections.Parts, found: Breakdown) -> dict[str, Any]:
    """In a very large portfolio, the stand-alone figures that are shown nowhere else are null."""
    if len(found.alone) < len(found.parts) <= _MOST_ALONE:
        found = break_down(section.book, section.run, found.whole.level, most=_MOST_ALONE)
    positions = found.parts.join(found.alone.drop(columns="amount").add_prefix("standalone_"))
    return {
        "positions": positions.reset_index().to_dict("records"),
        "diversification": dict.fromkeys(found.gain.index)
        if len(found.others)
        else found.gain.to_dict(),
        "warnings": found.warnings,
    }


def _groups(section: sections.Groups) -> list[dict[str, Any]]:
    levels = []
    for level in section.run.levels:
        if isinstance(found := section.assessment.grouping(level), Failure):
            levels.append({"level": level, "problem": found})
            continue
        parts = found.parts.rename_axis("group").reset_index().to_dict("records")
        by = found.parts.index.name
        levels.append({"level": level, "by": by, "parts": parts, "warnings": found.warnings})
    return levels


def _trades(section: sections.Trades) -> dict[str, Any]:
    subject = section.assessment.subject
    if isinstance(found := section.assessment.effect, Failure):
        return {"problem": found}
    tables = {"before": found.before, "after": found.after, "marginal": found.marginal}
    return {
        "amounts": dict(subject.trades),
        "hedge": subject.hedge._asdict() if subject.hedge else None,
        **{name: table.reset_index().to_dict("records") for name, table in tables.items()},
        "small": found.small,
        "warnings": found.warnings,
    }


def _verdict(section: sections.Finding) -> dict[str, Any]:
    verdict = section.assessment.verdict
    return {"verdict": asdict(verdict) | {"detail": verdict.detail}}


def _rules(section: sections.Rules) -> dict[str, Any]:
    rules = section.assessment.rules
    return {"rules": [] if isinstance(rules, Failure) else rules.to_dict("records")}


_JUDGEMENT: Ways[dict[str, Any]] = {
    sections.Tests: lambda section: {
        "tests": section.assessment.tests.reset_index().to_dict("records")
    },
    sections.Finding: _verdict,
    sections.Rules: _rules,
}


def _fit(fit: Fit) -> dict[str, Any]:
    fields = (
        "observations",
        "loglik",
        "converged",
        "aic",
        "bic",
        "icl",
        "stationarity_radius",
        "units",
        "warnings",
    )
    found = {"params": fit.params.to_dict(), "std_errors": fit.std_errors.to_dict()}
    if fit.typical is not None:
        found["typical"] = fit.typical.to_dict()
    return found | {name: getattr(fit, name) for name in fields}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, pd.Timestamp):
        return day_label(value)
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
