"""From flags to a Spec."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import dar_core as dc
from dar_core.basics.phrases import listed, quoted
from dar_core.holdings.trading import Trades
from dar_core.readers.forecasts.layout import Levels
from dar_core.record import database
from dar_core.record.store import Record
from dar_core.risk.contract import Model, refuse_ceiling
from dar_core.risk.models import MODELS
from dar_core.risk.models.dar_family import as_dar
from dar_core.runs.sources import Source
from dar_core.runs.spec import RIVALS_REFIT

from . import paths, stress_flags, trades

_READING = ("column", "kind", "unit", "dayfirst", "sheet", "decimal")


def fit_spec(options: Namespace, files: list[str]) -> dc.Spec:
    return dc.Spec(_source(options, files, None), _model(options), **_days(options))


def var_spec(options: Namespace, files: list[str]) -> dc.Spec:
    model = MODELS[options.model]
    refit_every = options.refit_every or (RIVALS_REFIT if model.slow else 1)
    return replace(_question(options, files, model), refit_every=refit_every)


def backtest_spec(options: Namespace, files: list[str]) -> dc.Spec:
    """Of many files, it is the first one's. The others differ from it only in their source."""
    spec = _question(options, files, _model(options))
    return replace(
        spec,
        start=options.start,
        window=options.window,
        refit_every=options.refit_every,
        quantile=options.quantile,
        size=options.size,
        rules=options.rules,
        trades=_trades(options, spec.source),
        hedge=options.hedge,
        by=options.by,
        **stress_flags.settings(options),
    )


def stress_spec(options: Namespace, files: list[str]) -> dc.Spec:
    """The best set-up, but for the model, which waits for the data."""
    source = _source(options, files, options.position)
    is_book = isinstance(source, dc.FromPositions)
    return dc.Spec(
        source,
        **_days(options),
        position=None if is_book else options.position,
        levels=(options.level,),
        calibrate=True,
        **stress_flags.settings(options),
        trades=_trades(options, source),
        hedge=options.hedge,
    )


def _days(options: Namespace) -> dict[str, Any]:
    """The fields of a Spec that say which days of the data are used."""
    return {"since": options.since, "until": options.until, "without": options.without}


def _trades(options: Namespace, source: Source) -> Trades:
    if options.trades is None:
        return ()
    if not isinstance(source, dc.FromPositions):
        raise dc.DataError("--trades is for a portfolio. Name its file with --positions.")
    return trades.read(options.trades, source, options.decimal)


def validate_spec(options: Namespace) -> dc.Spec:
    return dc.Spec(
        _reported(options),
        refit_every=options.refit_every,
        size=options.size,
        test_from=options.since,
        test_to=options.until,
        rules=options.rules,
        rivals=() if options.compare is None else options.compare or None,
        slow_refit_every=options.refit_every,
    )


def _reported(options: Namespace) -> dc.FromDesk | dc.FromRecord:
    is_workspace = options.file is None or (Path(options.file) / database.FILE).exists()
    if not is_workspace:
        if options.fund is not None:
            raise dc.DataError(
                f"--fund is for a workspace, and there is no {database.FILE} in that place."
            )
        paths.require_file(options.file)
        return dc.FromDesk(
            _file(options, options.file, options.outcome), _levels(options.var), options.losses
        )
    reading = (*_READING[1:], "outcome", "losses")
    if options.var or any(getattr(options, name) is not None for name in reading):
        raise dc.DataError("A workspace's record needs no flags on how to read a file. Leave them out.")
    space = dc.Workspace(options.file)
    names = [options.fund] if options.fund is not None else Record(space.folder).funds()
    if len(names) != 1:
        offered = listed([quoted(name) for name in names], 10, "or")
        raise dc.ChoiceNeeded(f"Choose which fund's record to test: {offered}.", "fund", names)
    return dc.FromRecord(str(space.folder), names[0])


def _question(options: Namespace, files: list[str], model: Model) -> dc.Spec:
    """What is to be forecast, and of which data."""
    return dc.Spec(
        _source(options, files, options.position),
        model,
        **_days(options),
        position=options.position if options.positions is None else None,
        levels=options.levels,
        calibrate=options.calibrate,
        horizon=options.horizon,
        interval=options.interval,
    )


def _model(options: Namespace) -> Model:
    named, sizes = MODELS[options.model], (options.order, options.components, options.estimator)
    if dar := as_dar(named):
        return dar.sized(*sizes).with_ceiling(options.max_alpha)
    if dc.DAR(*sizes) != dc.DAR():
        raise dc.DataError(
            f"--order, --components and --estimator are for DAR, not {options.model}. Leave them out."
        )
    refuse_ceiling(named, options.max_alpha)
    return named


def _source(options: Namespace, files: list[str], value: float | None) -> Source:
    if options.positions is not None:
        return _portfolio(options, files, value)
    if any(
        [options.measure, options.positions_column, options.positions_sheet, options.sample == "stocks"]
    ):
        raise dc.DataError(
            "--sample stocks, --measure, --positions-column and --positions-sheet are for a "
            "portfolio. Name its file with --positions."
        )
    if any([options.fund, options.positions_day, options.shorts]):
        raise dc.DataError(
            "--fund, --positions-day and --shorts are for a portfolio. Name its file with --positions."
        )
    if options.base is not None or options.rates is not None or options.fill_history:
        raise dc.DataError(
            "--base, --rates and --fill-history are for a portfolio. Name its file with --positions."
        )
    if options.sample and (files or options.ticker is not None):
        raise dc.DataError("--sample stands in for a file or a ticker. Give only one of the three.")
    if files:
        if options.ticker:
            raise dc.DataError("Give a file or a ticker, not both.")
        return _file(options, files[0], options.column)
    if given := [name for name in _READING if getattr(options, name) is not None]:
        raise dc.DataError(f"--{given[0]} says how to read a file, and there is none. Name the file.")
    if options.ticker is not None:
        return dc.FromYahoo(options.ticker)
    return dc.FromSample(ranges=options.sample == "ranges")


def _file(options: Namespace, path: str, column: str | None = None) -> dc.FromFile:
    return dc.FromFile(path, column, **{name: getattr(options, name) for name in _READING[1:]})


def _portfolio(options: Namespace, files: list[str], value: float | None) -> dc.FromPositions:
    """``value`` is the money that weights are shares of."""
    if options.ticker is not None or options.column is not None:
        raise dc.DataError("The positions name the assets, so leave out --ticker and --column.")
    positions = _positions(options)
    if value is not None and (positions.measure != "weight" or value < 0):
        raise dc.DataError(
            "With --positions, --position is the positive value that weights are shares of. Amounts "
            "and quantities need none, and a short is a negative size in the file."
        )
    if len(files) + bool(options.sample) > 1 or options.sample not in (None, "stocks"):
        raise dc.DataError(
            "A portfolio takes its prices from one wide or long file, from --sample stocks, or with "
            "neither from Yahoo. Give one of those."
        )
    if options.rates is not None:
        paths.require_file(options.rates)
    rates = (
        None
        if options.rates is None
        else dc.FromFile(options.rates, dayfirst=options.dayfirst, decimal=options.decimal)
    )
    fill = (
        options.command in ("var", "stress") if options.fill_history is None else options.fill_history
    )
    source = dc.FromPositions(positions, value=value, base=options.base, rates=rates, fill_history=fill)
    if files:
        paths.require_file(files[0])
        return replace(source, prices=_file(options, files[0]))
    shared = ("decimal", "dayfirst") if rates else ("decimal",)
    if given := [
        name for name in _READING if name not in shared and getattr(options, name) is not None
    ]:
        raise dc.DataError(f"--{given[0]} says how to read a file of prices, and there is none.")
    return replace(source, prices="sample" if options.sample else "yahoo")


def _positions(options: Namespace) -> dc.Positions:
    try:
        return dc.read_positions(
            options.positions,
            options.measure,
            options.positions_column,
            sheet=options.positions_sheet,
            decimal=options.decimal,
            fund=options.fund,
            day=options.positions_day,
            shorts=options.shorts,
        )
    except dc.ChoiceNeeded as error:
        option = f"positions-{error.option}" if error.option in ("sheet", "day") else error.option
        raise dc.ChoiceNeeded(str(error), option, error.choices) from None


def _levels(given: list[str]) -> Levels:
    if len(given) == 1 and "=" not in given[0]:
        return given[0]
    if bare := [text for text in given if "=" not in text]:
        raise dc.DataError(f"--var {quoted(bare[0])} names no column. Write each as HEADER=LEVEL.")
    return {text.rpartition("=")[0]: text.rpartition("=")[2] for text in given} or None
