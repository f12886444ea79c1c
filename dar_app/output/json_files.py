"""Results as JSON, for other programs. The keys are a promise: add to them, never change them."""

import json
import math
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from dar_core import __version__
from dar_core.basics.days import day_label
from dar_core.dar.fit import Fit
from dar_core.holdings.book import Portfolio
from dar_core.holdings.breakdown import Breakdown
from dar_core.market.returns import ReturnData
from dar_core.market.summary import money_loss
from dar_core.risk.result import Backtest

from ..assessment import Assessment

FORMAT = 1


def fit_results(data: ReturnData, fit: Fit) -> dict[str, Any]:
    return _common(data, _model(fit.model)) | {"fit": _fit(fit)}


def backtest_results(assessment: Assessment, part: Assessment | None = None) -> dict[str, Any]:
    """``part`` adds the tests of a sub-period. A desk's own forecasts have no fit, and no next one."""
    forecasts, run = assessment.forecasts, assessment.backtest
    model = _model(run.model) if run else {"type": "Forecasts", "description": forecasts.name}
    settings = {"first_forecast": forecasts.quantiles.index[0], "levels": forecasts.levels}
    if run:
        settings |= {"window": run.window, "refit_every": run.refit_every, "quantile": run.quantile}
        settings |= {"calibrate": run.calibrate, "horizon": run.horizon, "short": run.short}
        settings |= {"position": assessment.position, "interval": assessment.interval}
    results = _common(assessment.data, model) | {
        "settings": settings | {"test_size": assessment.size},
        **(_next_forecast(assessment, run) if run else {"missing": list(forecasts.missing)}),
        **_judgement(assessment),
    }
    if run:
        fit = _fit(assessment.fit) if assessment.fit else {"params": run.next_params.to_dict()}
        results |= {"fit": fit, "failed_fits": run.failures}
    if assessment.book:
        results["portfolio"] = _portfolio(assessment, assessment.book)
    results["warnings"] = assessment.warnings
    if part and not part.whole:
        results["sub_period"] = {"first": part.days[0], "last": part.days[-1], **_judgement(part)}
    return results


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


def _next_forecast(assessment: Assessment, run: Backtest) -> dict[str, Any]:
    table, position = assessment.next_forecast, assessment.position
    if position is not None and not assessment.data.in_amounts:
        in_money = partial(money_loss, position=position, kind=assessment.data.kind)
        table = table.assign(
            var_amount=table["quantile"].map(in_money), es_amount=table["shortfall"].map(in_money)
        )
    found = {"next": table.reset_index().to_dict("records"), "next_warnings": run.next_warnings}
    if run.calibrate:
        found["correction"] = dict(zip(("factor", "gap"), run.next_correction, strict=True))
    return found


def _portfolio(assessment: Assessment, book: Portfolio) -> dict[str, Any]:
    return {
        "gross": book.gross,
        "net": book.net,
        "amounts": book.amounts.to_dict(),
        "left_out": dict(book.left_out),
        "levels": [
            {"level": level} | ({"problem": found} if isinstance(found, str) else _breakdown(found))
            for level, found in assessment.breakdowns.items()
        ],
        "worst_days": book.worst_days().rename_axis("day").reset_index().to_dict("records"),
    }


def _breakdown(found: Breakdown) -> dict[str, Any]:
    positions = found.parts.join(found.alone.drop(columns="amount").add_prefix("standalone_"))
    return {
        "positions": positions.reset_index().to_dict("records"),
        "diversification": found.gain.to_dict(),
    }


def _judgement(assessment: Assessment) -> dict[str, Any]:
    verdict = assessment.verdict
    found = {
        "tests": assessment.tests.reset_index().to_dict("records"),
        "verdict": asdict(verdict) | {"detail": verdict.detail},
    }
    if assessment.with_rules:
        rules = assessment.rules
        found["rules"] = [] if isinstance(rules, str) else rules.to_dict("records")
    return found


def _fit(fit: Fit) -> dict[str, Any]:
    fields = (
        "observations",
        "loglik",
        "converged",
        "aic",
        "bic",
        "icl",
        "stationarity_radius",
        "warnings",
    )
    return {"params": fit.params.to_dict(), "std_errors": fit.std_errors.to_dict()} | {
        name: getattr(fit, name) for name in fields
    }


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
