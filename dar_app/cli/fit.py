"""``dar-risk fit``."""

from argparse import Namespace
from pathlib import Path
from typing import cast

from dar_core.dar.fit import Fit
from dar_core.dar.selection import CRITERIA, Selection, choose_components, choose_order
from dar_core.market.returns import ReturnData
from dar_core.risk.models.dar_family import DarFamily

from ..batch.folder import Folder
from ..output import table_files
from ..output.json_files import as_json, fit_results
from ..text.equation import equations
from . import flags, inputs, paths, terminal, values


def run(options: Namespace) -> int:
    terminal.warn(values.period_doubts(options))
    files = [] if options.file is None else [paths.only_file(options.file, terminal.say)]
    spec = flags.fit_spec(options, files)
    data = inputs.load(spec).data
    model = cast(DarFamily, spec.model)  # The command offers no other model.
    fit = model.fit(data)
    choices = _choices(fit, with_components=not model.one_estimator) if options.choose else {}
    terminal.describe(data)
    if options.out:
        _save(options.out, data, fit, choices)
    if options.json:
        print(as_json(fit_results(data, fit, choices)).rstrip())
    else:
        parts = fit.summary(), "\n".join(terminal.paragraph(line, "    ") for line in equations(fit))
        print(*parts, *(_choice_text(*choice) for choice in choices.items()), sep="\n\n")
    return 0


def _choices(fit: Fit, with_components: bool) -> dict[str, Selection]:
    """The candidates for "K" and for "p", as the Model page compares them."""
    choices = {}
    if with_components:
        with terminal.progress_bar("Fitting K from 1 to 15") as progress:
            choices["K"] = choose_components(
                fit.model, fit.returns, range(1, 16), progress, fit.drivers
            )
    with terminal.progress_bar("Fitting p from 1 to 10") as progress:
        choices["p"] = choose_order(fit.model, fit.returns, range(1, 11), progress, fit.drivers)
    return choices


def _choice_text(size: str, selection: Selection) -> str:
    rows = [
        [str(candidate), *(f"{row[name]:.2f}" for name in ("loglik", "aic", "bic", "icl"))]
        for candidate, row in selection.table[selection.table["converged"]].iterrows()
    ]
    chosen = ", ".join(f"{CRITERIA[name]} {best or 'none'}" for name, best in selection.chosen.items())
    table = terminal.grid([size, "Log-likelihood", "AIC", "BIC", "ICL"], rows)
    return f"{table}\nThe {size} that each criterion chooses: {chosen}."


def _save(path: Path, data: ReturnData, fit: Fit, choices: dict[str, Selection]) -> None:
    folder, doubts = Folder(path), table_files.notes_on(data)
    tables = [
        table_files.estimates(fit, data.name, doubts),
        *(table_files.choice(own, size, fit, data.name, doubts) for size, own in choices.items()),
    ]
    stem = folder.stem(data.name)
    texts = {f"{stem}-{end}": text for table in tables for end, text in table.files.items()}
    folder.write(texts | {f"{stem}-fit.json": as_json(fit_results(data, fit, choices))})
    terminal.say(f"Wrote {path / stem}-estimates.csv, with its LaTeX and the JSON.")
