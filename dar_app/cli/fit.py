"""``dar-risk fit``."""

from argparse import Namespace
from typing import cast

from dar_core.risk.models.dar_family import DarFamily

from ..output.json_files import as_json, fit_results
from . import flags, inputs, paths, terminal, values


def run(options: Namespace) -> int:
    terminal.warn(values.period_doubts(options))
    files = [] if options.file is None else [paths.only_file(options.file, terminal.say)]
    spec = flags.fit_spec(options, files)
    data = inputs.load(spec).data
    fit = cast(DarFamily, spec.model).fit(data)  # The command offers no other model.
    terminal.describe(data)
    print(as_json(fit_results(data, fit)).rstrip() if options.json else fit.summary())
    return 0
