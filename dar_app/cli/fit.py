"""``dar-risk fit``."""

from argparse import Namespace

from ..results import as_json, fit_results
from . import inputs, terminal


def run(options: Namespace) -> int:
    model, data = inputs.dar_model(options), inputs.load(options, options.file)
    fit = model.fit(data.returns)
    terminal.describe(data)
    print(as_json(fit_results(data, fit)).rstrip() if options.json else fit.summary())
    return 0
