"""From ``--positions`` to a portfolio."""

from argparse import Namespace

import dar_core as dc
from dar_core.basics.phrases import quoted
from dar_core.holdings.assets import Prices
from dar_core.holdings.book import assemble
from dar_core.readers.series.prices import SAMPLE, YAHOO, prices_in, prices_in_sample
from dar_core.readers.series.reader import SeriesFile

from . import inputs, paths, terminal


def load(options: Namespace, files: list[str], value: float | None) -> dc.Portfolio | None:
    """None where no portfolio was asked for. ``value`` is the money that weights are shares of."""
    if options.positions is None:
        about = options.measure, options.positions_column, options.positions_sheet
        if any(about) or options.sample == "stocks":
            raise dc.DataError(
                "--sample stocks, --measure, --positions-column and --positions-sheet are for a "
                "portfolio. Name its file with --positions."
            )
        return None
    if options.ticker is not None or options.column is not None:
        raise dc.DataError("The positions name the assets, so leave out --ticker and --column.")
    positions = _read(options)
    if value is not None and (positions.measure != "weight" or value < 0):
        raise dc.DataError(
            "With --positions, --position is the positive value that weights are shares of. Amounts "
            "and quantities need none, and a short is a negative size in the file."
        )
    prices, origin = _prices(options, files, list(positions.sizes))
    return assemble(prices, positions, value, origin)


def _read(options: Namespace) -> dc.Positions:
    try:
        return dc.read_positions(
            options.positions,
            options.measure,
            options.positions_column,
            sheet=options.positions_sheet,
            decimal=options.decimal,
        )
    except dc.ChoiceNeeded as error:
        option = "positions-sheet" if error.option == "sheet" else error.option
        raise dc.ChoiceNeeded(str(error), option, error.choices) from None


def _prices(options: Namespace, files: list[str], names: list[str]) -> tuple[Prices, str]:
    period = options.since, options.until
    if len(files) + bool(options.sample) > 1 or options.sample not in (None, "stocks"):
        raise dc.DataError(
            "A portfolio takes its prices from one wide or long file, from --sample stocks, or with "
            "neither from Yahoo. Give one of those."
        )
    if files:
        paths.require_file(files[0])
        file = SeriesFile(files[0], options.dayfirst, options.sheet, options.decimal)
        with terminal.progress_bar("Reading") as progress:
            prices = prices_in(file, names, options.kind, options.unit, *period, progress)
        return prices, quoted(paths.legible(file.name))
    reading = inputs.reading_options(options) | {"decimal": None}
    if given := [name for name, choice in reading.items() if choice is not None]:
        raise dc.DataError(f"--{given[0]} says how to read a file of prices, and there is none.")
    if options.sample:
        return prices_in_sample(names, *period), SAMPLE
    with terminal.progress_bar("Asking Yahoo") as progress:
        fetched = dc.fetch_prices(names, *period, progress=progress)
    if all(inputs.is_unreachable(result) for result in fetched.values()):
        raise dc.DataError(
            f"No position has prices. {fetched[names[0]]} Without Yahoo, name a wide or long "
            "file of prices, or try --sample stocks."
        )
    return fetched, YAHOO
