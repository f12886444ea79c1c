"""``dar-risk study``."""

import math
from argparse import Namespace

import pandas as pd

from dar_core import __version__
from dar_core.dar.selection import CRITERIA
from dar_core.runtime.cluster import open_workers
from dar_core.study import tables
from dar_core.study.laws import LAWS, MIXTURE_LAWS
from dar_core.study.replication import CANDIDATES, ESTIMATORS
from dar_core.study.summary import geometric_mean, heavy_tailed_ratios, ratios_to_paper

from ..batch.folder import Folder
from ..output import table_files
from ..output.json_files import FORMAT, as_json
from .terminal import grid, progress_bar, say

_METHODS = ESTIMATORS | CRITERIA


def run(options: Namespace) -> int:
    folder = Folder(options.out) if options.out else None
    with (
        open_workers(options.jobs, options.scheduler, say) as workers,
        progress_bar("Simulating") as progress,
    ):
        results = tables.replicate(
            options.tables,
            workers,
            length=options.length,
            replications=options.replications,
            seed=options.seed,
            laws=options.laws,
            max_alpha=options.max_alpha,
            progress=progress,
        )
    if folder:
        for number, table in results.items():
            caption = f"{_title(number, table, options)}; seed {options.seed}."
            folder.write(table_files.simulation(table, f"table-{number}", caption).files)
        say(f"Wrote each table to {folder.path}, as CSV and LaTeX.")
    ratios = heavy_tailed_ratios(results)
    if options.json:
        about = {
            "format": FORMAT,
            "version": __version__,
            "seed": options.seed,
            "length": options.length,
            "max_alpha": options.max_alpha,
            "heavy_tailed_ratios": ratios,
        }
        rows = {str(number): table.to_dict("records") for number, table in results.items()}
        print(as_json(about | {"tables": rows}), end="")
    else:
        parts = [_text(number, table, options) for number, table in results.items()]
        if ratios:
            parts.append(_heavy_tails(ratios))
        print("\n\n".join(parts))
    return 0


def _heavy_tails(ratios: dict[str, float]) -> str:
    figures = ", ".join(f"{_METHODS[method]} {ratio:.3f}" for method, ratio in ratios.items())
    return (
        "RMSE of omega and alpha over the paper's, on laws with no fourth moment, as a geometric "
        f"mean:\n{figures}"
    )


def _title(number: int, table: pd.DataFrame, options: Namespace) -> str:
    design = tables.DESIGNS.get(number, tables.DESIGNS[3])
    truth = ", ".join(
        f"{n} = {v:g}" for n, v in zip(design.dynamics.names(), design.params, strict=True)
    )
    sizes = f"n = {options.length:,}, {table['replications'].iloc[0]:,} replications"
    ceiling = f"; each alpha at most {options.max_alpha:g}" if options.max_alpha is not None else ""
    return f"Table {number}: {truth}; {sizes}{ceiling}"


def _text(number: int, table: pd.DataFrame, options: Namespace) -> str:
    lines, bounded = [_title(number, table, options), ""], options.max_alpha is not None
    lines += _choices(table) if number == 5 else _errors(table, bounded)
    if "failed_candidates" in table:
        by_law = table.groupby("law")[["failed_candidates", "replications"]].first().sum()
        fits = by_law["replications"] * len(CANDIDATES)
        lines.append(f"Candidate fits that did not converge: {by_law['failed_candidates']} of {fits:,}")
    return "\n".join(lines)


def _figure(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.4f}"


def _errors(table: pd.DataFrame, bounded: bool) -> list[str]:
    columns = {"rmse": "RMSE", "rmse_error": "MC error", "paper_rmse": "Paper", "bias": "Bias"}
    if table["paper_bias"].notna().any():
        columns |= {"bias_error": "MC error", "paper_bias": "Paper"}
    columns["median_error"] = "Median |error|"
    counts = {"not_converged": "Not converged"} | ({"on_ceiling": "On the ceiling"} if bounded else {})
    rows = [
        [row["law"], row["parameter"], _METHODS[row["method"]]]
        + [_figure(row[column]) for column in columns]
        + [str(row[column]) for column in counts]
        for _, row in table.iterrows()
    ]
    lines = [grid(["Law", "Parameter", "Method", *columns.values(), *counts.values()], rows, left=3)]
    regular = table["law"].map(lambda name: LAWS[name].finite_fourth_moment)
    ratios = ratios_to_paper(table[regular])
    if len(ratios):
        lines.append(
            "NM-QMLE's RMSE over the paper's, on laws with a finite fourth moment: "
            f"geometric mean {geometric_mean(ratios):.3f}, at most {ratios.max():.3f}"
        )
    return lines


def _choices(table: pd.DataFrame) -> list[str]:
    sizes = {law.name: len(law.mixture.weights) for law in MIXTURE_LAWS}
    rows = []
    for (law, method), group in table.groupby(["law", "method"], sort=False):
        right = group[group["components"] == sizes[law]].iloc[0]
        for whose, column in (("ours", "share"), ("paper", "paper_share")):
            if group[column].notna().all():
                error = f" +-{100 * right['share_error']:.0f}" if whose == "ours" else ""
                shares = [f"{100 * share:.0f}" for share in group[column]]
                rows.append(
                    [
                        str(sizes[law]),
                        _METHODS[method],
                        whose,
                        f"{100 * right[column]:.0f}{error}",
                        *shares,
                    ]
                )
    header = ["True K", "Criterion", "", "Right", *map(str, CANDIDATES)]
    return ["Percent of samples in which each K was chosen", grid(header, rows, left=4)]
