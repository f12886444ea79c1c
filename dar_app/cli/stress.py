"""``dar-risk stress``: what a crisis would cost, past or imagined."""

from argparse import Namespace
from dataclasses import replace

import dar_core as dc
from dar_core.basics.notes import Failure
from dar_core.risk.models import best_model
from dar_core.runs.runner import Runner

from ..output.json_files import as_json, stress_results
from . import flags, inputs, paths, terminal, values
from .stress_printout import stress_text


def run(options: Namespace) -> int:
    terminal.warn(values.period_doubts(options))
    files = [] if options.file is None else [paths.only_file(options.file, terminal.say)]
    spec = flags.stress_spec(options, files)
    spec.check()
    subject = inputs.load(spec)
    spec = replace(spec, model=best_model(subject.data))
    runner = Runner(spec, subject, options.jobs, terminal.with_progress)
    assessment = runner.assess(runner.backtest())
    stress = assessment.stress
    refusals = [found for found in stress.shocks if isinstance(found, Failure)]
    if stress.problem and (spec.stresses or isinstance(stress.stressed, Failure)):
        raise dc.DataError(stress.problem)
    if refusals and len(refusals) == len(stress.shocks):
        raise dc.DataError(refusals[0])
    terminal.describe_run(assessment)
    terminal.warn(assessment.next_warnings)
    print(as_json(stress_results(assessment)).rstrip() if options.json else stress_text(stress))
    return 1 if refusals else 0
