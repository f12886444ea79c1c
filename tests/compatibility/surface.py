"""The product as a user sees it, reached only through its public doors."""

import argparse
import contextlib
import inspect
import io
import json
from importlib import import_module
from pathlib import Path
from unittest import mock

import pandas as pd

import dar_core as dc
from dar_app.cli.main import main

RELEASED = FOLDER = Path(__file__).parent / "released"
PRICES = RELEASED / "prices.csv"
TICKER = "MADEUP"

NAMED = ["dar_core.risk.result.Backtest", "dar_core.model.fit.Fit", "dar_core.errors.ChoiceNeeded"]

SCHEDULE = ["--start", 300, "--refit-every", 20, "--jobs", 1]
BOOK = ["backtest", PRICES, *SCHEDULE]
ONE = [*BOOK, "--column", "Alpha"]
STUDY = ["study", "--replications", 2, "--length", 200, "--jobs", 1]
JSON_COMMANDS = {
    "fit": ["fit", PRICES, "--column", "Alpha"],
    "fit-extended": ["fit", PRICES, "--column", "Alpha", "--model", "extended"],
    "backtest": ONE,
    "backtest-historical": [*ONE, "--model", "historical"],
    "backtest-ewma": [*ONE, "--model", "ewma"],
    "backtest-gjr": [*ONE, "--model", "gjr", "--refit-every", 100],
    "book": ["backtest", PRICES, RELEASED / "absent.csv", *SCHEDULE],
    "study": [*STUDY, "--tables", 1, 5, 6],
}


def command(*words):
    """Run ``dar-risk``; return its exit status and stdout."""
    with contextlib.redirect_stdout(io.StringIO()) as out:
        status = main([str(word) for word in words])
    return status, out.getvalue()


def json_keys(value, path=""):
    """The path to every key, as ``tests[].level``."""
    if isinstance(value, list):
        return {key for item in value for key in json_keys(item, f"{path}[]")}
    found = set()
    if isinstance(value, dict):
        for key, item in value.items():
            found |= {f"{path}.{key}", *json_keys(item, f"{path}.{key}")}
    return found


def json_output(words):
    status, out = command(*words, "--json")
    return {"status": status, "keys": sorted(json_keys(json.loads(out)))}


def find(dotted):
    module, _, name = dotted.rpartition(".")
    return getattr(import_module(module), name)


def arguments(function):
    """Each argument's name, kind and default. One without a default has None."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # An exception with the built-in constructor.
        return []
    return [
        [p.name, p.kind.name, None if p.default is p.empty else _default(p.default)] for p in parameters
    ]


def _default(value):
    """A function's own repr has its address, which changes from run to run."""
    return value.__name__ if inspect.isfunction(value) else repr(value)


def instances():
    """One of everything that the public functions return."""
    data = dc.read_returns(PRICES, column="Alpha")
    fit = dc.DAR().fit(data.returns)
    run = dc.backtest(data.returns, start=300, refit_every=20, jobs=1)
    return {
        "data": data,
        "DAR": dc.DAR(),
        "EWMA": dc.EWMA(),
        "GARCH": dc.GARCH(),
        "HistoricalSimulation": dc.HistoricalSimulation(),
        "fit": fit,
        "mixture": fit.mixture,
        "backtest": run,
        "selection": dc.select_components(data.returns, components=[1, 2]),
        "coverage": dc.coverage_tests(data.returns, run.quantiles[0.05], 0.05),
        "ChoiceNeeded": find("dar_core.errors.ChoiceNeeded")("Which?", "column", ["a", "b"]),
    }


def labels(made):
    """The labels of the tables, series and dictionaries among the results."""
    run, selection = made["backtest"], made["selection"]
    return {
        "fit.params": list(made["fit"].params.index),
        "fit.std_errors": list(made["fit"].std_errors.index),
        "backtest.quantiles": list(run.quantiles),
        "backtest.fits": list(run.fits),
        "backtest.tests": list(run.tests().reset_index()),
        "selection.table": list(selection.table.reset_index()),
        "selection.chosen": list(selection.chosen),
    }


def parser():
    """The parser that ``main`` builds, caught as it is about to be used."""
    caught = []

    def catch(self, *args, **more):
        caught.append(self)
        raise SystemExit

    with (
        mock.patch.object(argparse.ArgumentParser, "parse_known_args", catch),
        contextlib.suppress(SystemExit),
    ):
        main(["--version"])
    return caught[0]


def flags(command_parser):
    """Every flag by each of its spellings, and every positional argument by its place."""
    found, place = {}, 0
    for action in command_parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            continue
        default = action.default
        about = {
            "nargs": action.nargs,
            "required": action.required and bool(action.option_strings),
            "choices": None if action.choices is None else list(action.choices),
            "default": list(default) if isinstance(default, range | tuple) else default,
        }
        place += not action.option_strings
        found |= dict.fromkeys(action.option_strings or [f"positional {place}"], about)
    return found


def commands():
    top = parser()
    (group,) = (action for action in top._actions if isinstance(action, argparse._SubParsersAction))
    return {"dar-risk": flags(top)} | {name: flags(each) for name, each in group.choices.items()}


def table(path):
    return pd.read_csv(path, encoding="utf-8-sig")
