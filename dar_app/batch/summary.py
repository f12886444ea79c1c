"""A row for each series of a batch. The keys are a promise: add to them, never change them."""

import csv
import io
from typing import Any

from dar_core.validation.verdict import WORDS

from ..output.csv_files import spreadsheet_text

_TESTS = (
    "exceptions",
    "expected",
    "p_pof",
    "p_cc",
    "p_dq",
    "p_duration",
    "p_z2",
    "basel_zone",
    "quantile_loss",
)


def summary_row(name: str, stem: str, results: dict[str, Any]) -> dict[str, Any]:
    """VaR and ES are the next period's, as positive losses in the row's ``units``."""
    data, verdict = results["data"], results["verdict"]
    warnings = [*data["warnings"], *results["warnings"], *results["fit"].get("warnings", ())]
    row = {
        "series": name,
        "status": "ok",
        "message": f"{verdict['headline']} {verdict['detail']}",
        "verdict": WORDS[verdict["tone"]].lower(),
        "files": stem,
        "model": results["model"]["description"],
        "first_forecast": results["settings"]["first_forecast"],
        "last": data["last"],
        "forecasts": results["tests"][0]["observations"],
        "failed_fits": results["failed_fits"],
    }
    for forecast, tests in zip(results["next"], results["tests"], strict=True):
        figures = {"var": -forecast["quantile"], "es": -forecast["shortfall"]}
        figures |= {field: tests[field] for field in _TESTS}
        row |= {f"{field}_{forecast['level']:g}": value for field, value in figures.items()}
    rules = {}
    for rule in results.get("rules", ()):
        name = f"{rule['name'].lower().replace(' ', '_')}_{rule['level']:g}"
        rules[name] = rule["multiplier"] or ("within" if rule["within_limit"] else "over")
    return row | {
        "warning_count": len(warnings),
        "warnings": " ".join(warnings),
        "reading": data["reading"],
        "checksum": data["checksum"],
        "units": "amount" if data["in_amounts"] else "decimal",
        "forecast_warning": " ".join(results["next_warnings"]),
        "p_value": verdict["p_value"],
        **{name: results["settings"][name] for name in ("calibrate", "horizon", "short")},
        **rules,
        **_coverage(results, row["message"]),
    }


def _coverage(results: dict[str, Any], message: str) -> dict[str, Any]:
    """A verdict on a part of a portfolio must not pass for one on the whole."""
    if (book := results.get("portfolio")) is None:
        return {}
    found = {"coverage": book["coverage"]} | ({"base": book["base"]} if book["base"] else {})
    if not book["left_out"]:
        return found
    message = f"Only a part of the portfolio was tested. {message}"
    return found | {"status": "incomplete", "message": message}


def failure_row(name: str, problem: str) -> dict[str, Any]:
    return {"series": name, "status": "failed", "message": problem}


def summary_csv(rows: list[dict[str, Any]]) -> str:
    """With a byte order mark, without which Excel garbles names. Every text is quoted."""
    text, columns = io.StringIO(), list(dict.fromkeys(key for row in rows for key in row))
    writer = csv.DictWriter(text, columns, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writeheader()
    for row in rows:
        writer.writerow(
            {
                key: spreadsheet_text(value) if isinstance(value, str) else value
                for key, value in row.items()
            }
        )
    return "\ufeff" + text.getvalue()
