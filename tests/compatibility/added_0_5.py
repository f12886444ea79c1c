"""What release 0.5.0 added to the surface."""

import dar_core as dc

from .surface import ONE, PRICES, RELEASED, SCHEDULE

FOLDER = RELEASED / "0.5.0"
POSITIONS, SPEC, FIGURES = (FOLDER / name for name in ("positions.csv", "spec.json", "figures.json"))
DAY = "2020-06-01"

JSON_COMMANDS = {
    "backtest-without": [*ONE, "--without", DAY],
    "portfolio-without": ["backtest", PRICES, "--positions", POSITIONS, "--without", DAY, *SCHEDULE],
}


def instances():
    """One of each result that gained a member, and the parts of a portfolio."""
    data = dc.read_returns(PRICES, column="Alpha").without(DAY)
    positions = dc.read_positions(POSITIONS)
    spec = dc.Spec(
        dc.FromPositions(positions, dc.FromFile(str(PRICES))), refit_every=100, without=[DAY]
    )
    found = dc.run(spec, jobs=1)
    return {
        "data": data,
        "note": data.notes[0],
        "Spec": spec,
        "assessment": found,
        "verdict": found.verdict,
        "portfolio": found.book,
        "holding": positions.holdings[0],
        "recipe": found.book.recipe,
    }


def labels(made):
    """The labels of the tables among the results."""
    return {"portfolio.exposures.table": list(made["portfolio"].exposures.table.reset_index())}
