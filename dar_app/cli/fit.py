"""``dar-risk fit``."""

from argparse import Namespace

from dar_core.risk.models import OWN_MODELS

from ..output.json_files import as_json, fit_results
from . import inputs, positions, terminal, values


def run(options: Namespace) -> int:
    model = OWN_MODELS[options.model].sized(options.order, options.components, options.estimator)
    model = model.with_ceiling(options.max_alpha)
    terminal.warn(values.period_doubts(options))
    book = positions.load(options, [options.file] if options.file else [], None)
    data = book.pnl if book else inputs.load(options, options.file)
    fit = model.fit(data)
    terminal.describe(data)
    print(as_json(fit_results(data, fit)).rstrip() if options.json else fit.summary())
    return 0
