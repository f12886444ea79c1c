"""``dar-risk var``: the next VaR and ES, and whether to trust them."""

from argparse import Namespace

from dar_core.basics.phrases import level_name, quoted
from dar_core.runs.assessment import Assessment
from dar_core.runs.runner import Runner

from .. import sections
from ..output.json_files import as_json, var_results
from ..text.comparison import on_prior
from ..text.forecast import forecast_rows, forecast_title
from ..text.formats import interval, span
from ..text.portfolio import partial_verdict
from . import flags, inputs, paths, terminal, values
from .terminal import grid, paragraph, with_remedy

_LONG_HISTORY = 10_000  # Returns. The work of daily refits grows with their square.


def run(options: Namespace) -> int:
    terminal.warn([*values.period_doubts(options), *values.level_doubts(options)])
    files = [] if options.file is None else [paths.only_file(options.file, terminal.say)]
    spec = flags.var_spec(options, files)
    spec.check()
    subject = inputs.load(spec)
    if options.refit_every is None and spec.refit == 1 and len(subject.data.returns) > _LONG_HISTORY:
        terminal.say("Note: On a history this long, --refit-every 20 is many times quicker.")
    assessment = Runner(spec, subject, options.jobs, terminal.with_progress).assess()
    terminal.describe(assessment.data, but=assessment.data.warnings)  # Those come with the figures.
    print(as_json(var_results(assessment)).rstrip() if options.json else _text(assessment))
    return 0


def _text(assessment: Assessment) -> str:
    ways: sections.Ways[list[str]] = {
        sections.Outlook: _outlook,
        sections.Finding: _finding,
        sections.Warnings: lambda section: [
            paragraph(f"Warning: {with_remedy(note)}") for note in section.weighty
        ],
    }
    lines = (line for part in sections.draw(assessment, ways) for line in part)
    return "\n".join(lines).replace("−", "-")


def _outlook(section: sections.Outlook) -> list[str]:
    run, data = section.run, section.assessment.data
    side = ", held short" if run.short else ""
    table = grid(["Level", *map(level_name, run.levels)], forecast_rows(section))
    basis = f"{len(run.returns):,} {section.units.plural}, {span(run.returns.index)}"
    is_seldom = run.refit_every > 1 and run.model.refits
    refits = f", refitted {interval(run, data.frequency.period)}" if is_seldom else ""
    return [
        f"{forecast_title(run)}: {quoted(data.name)}{side}",
        table,
        paragraph(f"{section.units.losses} {section.assessment.no_interval}"),
        paragraph(f"{run.name}{', calibrated,' if run.calibrate else ''} on {basis}{refits}."),
    ]


def _finding(section: sections.Finding) -> list[str]:
    assessment = section.assessment
    sentences = (
        assessment.verdict.headline,
        partial_verdict(assessment.book),
        on_prior([assessment.forecasts]),
    )
    return [paragraph(" ".join(filter(None, sentences)))]
