"""``dar-risk backtest``."""

from argparse import Namespace

import dar_core as dc

from ..results import as_json, backtest_results
from . import inputs, terminal
from .printout import backtest_text


def run(options: Namespace) -> int:
    data = inputs.load(options, options.files[0] if options.files else None)
    with terminal.progress_bar("Fitting") as progress:
        result = dc.backtest(
            data.returns,
            inputs.dar_model(options),
            options.start,
            options.levels,
            options.window,
            options.refit_every,
            quantile=options.quantile,
            jobs=options.jobs,
            progress=progress,
        )
    terminal.describe(data)
    for warning in result.warnings:
        terminal.say(f"Warning: {warning}")
    if options.json:
        print(as_json(backtest_results(data, result, options.size)), end="")
    else:
        print(backtest_text(data, result, options.size))
    return 0
