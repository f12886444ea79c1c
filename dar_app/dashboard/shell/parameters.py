"""From a link to a Spec, and back. The keys, and the names of the options, are a promise."""

from dataclasses import replace
from typing import Any

from dar_core.basics.levels import LEVELS
from dar_core.basics.phrases import level_name
from dar_core.dar.specification import MAX_COMPONENTS, MAX_ORDER
from dar_core.holdings.analytics import groups
from dar_core.holdings.book import DEFAULT_VALUE
from dar_core.holdings.positions import MEASURES
from dar_core.market.returns import ReturnData
from dar_core.market.yahoo import DEFAULT_TICKER
from dar_core.risk.horizons import MAX_HORIZON
from dar_core.risk.models import BENCHMARKS, MODELS, OWN_MODELS
from dar_core.risk.models.dar_family import DarFamily, as_dar
from dar_core.runs.sources import (
    FromDesk,
    FromFile,
    FromPositions,
    FromRecord,
    FromSample,
    FromYahoo,
    Reported,
    Source,
)
from dar_core.runs.spec import RIVALS_REFIT, Spec, usual_refit

from .fields import Amounts, Date, Days, Decimal, Field, OneOf, SomeOf, Switch, Text, Texts, Whole
from .link import Link

INTERVAL = 0.9
SOURCES = {
    "Yahoo": FromYahoo,
    "Sample": FromSample,
    "File": FromFile,
    "Desk VaR": FromDesk,
    "Portfolio": FromPositions,
    "Fund": FromRecord,
}
_FAMILIES = {model.family: model for model in OWN_MODELS.values()}
_ESTIMATORS = {"NM-QMLE": "nm-qmle", "Gaussian": "gaussian", "Three-step": "three-step"}

SOURCE = OneOf("source", "Data", "Yahoo", list(SOURCES))
TICKER = Text("ticker", "Ticker", DEFAULT_TICKER)
FUND = Text("fund", "Fund", "")
RANGES = Switch("ranges", "With highs and lows")
PRICES = OneOf("prices", "Prices from", "Yahoo", ["Yahoo", "Sample", "File"])
HELD = Texts("held", "Positions")
TERMS = Texts("terms", "Terms")  # Such as "ES:kind:future".
BASE = Text("base", "Base currency", "")
FILL = Switch("fill_history", "Fill young holdings' history")
MEASURE = OneOf("sizes", "Sizes are", "amount", MEASURES)
VALUE = Decimal("value", "The portfolio's value", DEFAULT_VALUE, 1)
TRADES, HEDGE = Amounts("trade", "Trades"), Text("hedge", "Best hedge in", "")

POSITION = Decimal("position", "Position size", 1_000_000)
SIDE = OneOf("side", "Side", "Long", ["Long", "Short"])
HORIZON = Whole("horizon", "Horizon", 1, 1, MAX_HORIZON)
MODEL = OneOf("model", "Model", "DAR", list(_FAMILIES))
CALIBRATE = Switch("calibrate", "Calibrate")
SINCE, UNTIL, FIRST = Date("from", "From"), Date("to", "To"), Date("first", "First forecast")
INITIAL = Whole("initial", "Returns before the first forecast", None, 1)
ESTIMATOR = OneOf("estimator", "Estimator", "NM-QMLE", list(_ESTIMATORS))
ORDER = Whole("p", "Order p", 1, 1, MAX_ORDER)
COMPONENTS = Whole("k", "Components K", 2, 1, MAX_COMPONENTS)
CHOSEN = Texts("chosen", "Chosen on the data")  # Such as "k3" and "p2".
EARLY = "-early"  # It ends those that were chosen before the first forecast.
WITHOUT = Days("without", "Days left out")
WINDOW = Whole("window", "Rolling window", None, 50)
REFIT = Whole("refit", "Refit interval", None, 1, 100_000)
QUANTILE = OneOf("quantile", "Quantile from", "Residuals", ["Residuals", "Mixture"])
SIZE = OneOf("size", "Test size", 0.05, (0.01, 0.05, 0.1), level_name)

TEST_DAYS = Date("test_from", "Test from"), Date("test_to", "Test to")
TEST_ROWS = (
    Whole("test_first", "First observation", None, 0),
    Whole("test_last", "Last observation", None, 0),
)
RULES = Switch("rules", "Show the supervisors' counts (FRTB, UCITS)")
AGAINST = SomeOf(
    "against", "Benchmarks", list(BENCHMARKS), list(BENCHMARKS), lambda key: MODELS[key].name
)
SLOW_REFIT = Whole("garch_refit", "GARCH refit interval", RIVALS_REFIT, 1, 100_000)
SHOCKS, STILL = Texts("shock", "Shocks"), Switch("still", "Keep the rest still")
REPLAY = Date("replay_from", "Replay from"), Date("replay_to", "Replay to")

# These choose what is shown of a run, and are no part of its Spec.
SHOWN_LEVELS = SomeOf("levels", "VaR levels", list(LEVELS), LEVELS, level_name, required=True)
AS_OF_DAY, AS_OF_ROW = Date("asof", "As of"), Whole("at", "As of observation", None, 0)


def refit_field(source: Source) -> Whole:
    return replace(REFIT, default=usual_refit(source))


def rules_field(source: Source) -> Switch:
    """The supervisors ask for their counts of what was really reported."""
    return replace(RULES, default=isinstance(source, FromRecord))


def by_field(source: FromPositions) -> OneOf:
    options = ["", *groups.columns(source.positions)]
    return OneOf("by", "Group by", "", options, lambda column: column or "No grouping")


def start_portfolio(link: Link) -> None:
    """A portfolio that is begun by a click gets the best set-up, as far as no other was chosen.

    The choice is written into the link, so one that names no model still means the paper's.
    """
    if not link.was_set(FILL):
        link.put(FILL, True)
    if not any(map(link.was_set, (MODEL, ESTIMATOR, COMPONENTS))):
        link.put(MODEL, OWN_MODELS["pooled"].family)
        if not link.was_set(CALIBRATE):
            link.put(CALIBRATE, True)


def keys_of_the_data(link: Link) -> list[str]:
    """The parameters that were chosen for one file, and would mislead on another."""
    fields = SINCE, UNTIL, FIRST, INITIAL, SIDE, AS_OF_DAY, AS_OF_ROW, *TEST_DAYS, *TEST_ROWS
    short = [POSITION] if link.get(POSITION) < 0 else []
    return [field.key for field in (*fields, *short)]


def keys_of_the_series(link: Link) -> list[str]:
    """Those that follow from one series' values: the days left out, and the sizes chosen on it."""
    sizes = [
        size for size in (COMPONENTS, ORDER) if choice_of(size, link.get(size)) & {*link.get(CHOSEN)}
    ]
    return [field.key for field in (WITHOUT, CHOSEN, *sizes)]


def choice_of(size: Field, value: int) -> set[str]:
    """Both ways in which `CHOSEN` may record this value of K or p."""
    return {f"{size.key}{value}", f"{size.key}{value}{EARLY}"}


def keys_of_a_fund() -> list[str]:
    """The same for a fund. It has no use for the visitor's period, which so stays in the link."""
    return [field.key for field in (TRADES, HEDGE, AS_OF_DAY, *TEST_DAYS)]


def spec_from(link: Link, source: Source, upload: ReturnData | None = None) -> Spec:
    """An ``upload`` may lack dates or be in amounts, and then takes other parameters."""
    model, dated = _model(link), upload is None or upload.dated
    test_from, test_to = map(link.get, TEST_DAYS if dated else TEST_ROWS)
    rivals = None
    if (benchmarks := link.get(AGAINST)) != AGAINST.default:
        rivals = (*OWN_MODELS, *benchmarks)
    sizes = {"K": COMPONENTS} if _has_components(model) else {}
    spec = Spec(
        source,
        model,
        window=link.get(WINDOW),
        refit_every=link.get(REFIT),
        quantile=link.get(QUANTILE).lower() if model.mixture_size else "residuals",
        calibrate=link.get(CALIBRATE),
        chosen=tuple(
            name for name, field in (sizes | {"p": ORDER}).items() if _was_chosen(link, field)
        ),
        size=link.get(SIZE),
        test_from=test_from,
        test_to=test_to,
        rules=link.get(rules_field(source)),
        rivals=rivals,
        slow_refit_every=link.get(SLOW_REFIT),
    )
    if isinstance(source, Reported):
        return spec
    spec = replace(
        spec, horizon=link.get(HORIZON), interval=INTERVAL, start=link.get(FIRST if dated else INITIAL)
    )
    first, last = map(link.get, REPLAY)
    replay = (first, last) if first and last and first < last else None
    spec = replace(spec, without=link.get(WITHOUT))
    spec = replace(spec, shocks=link.get(SHOCKS), follow=not link.get(STILL), replay=replay)
    if dated:
        spec = replace(spec, since=link.get(SINCE), until=link.get(UNTIL))
    if isinstance(source, FromPositions):
        by = link.get(by_field(source)) or None
        return replace(spec, trades=link.get(TRADES), hedge=link.get(HEDGE), by=by)
    if upload and upload.in_amounts:
        return replace(spec, position=-1 if link.get(SIDE) == "Short" else None)
    return replace(spec, position=link.get(POSITION))


def on_a_fund(link: Link, recorded: Spec) -> Spec:
    """A fund's recorded Spec, with what the link asks of it. Its own shocks come first."""
    asked = spec_from(link, recorded.source)
    taken = "horizon", "interval", "size", "trades", "hedge", "by", "follow", "replay"
    shocks = tuple(dict.fromkeys([*recorded.shocks, *asked.shocks]))
    return replace(recorded, shocks=shocks, **{name: getattr(asked, name) for name in taken})


def write(link: Link, spec: Spec, upload: ReturnData | None = None) -> None:
    """Make the link give this Spec. Parameters that the Spec has no use for are kept for later."""
    for field, value in _choices(spec, upload):
        link.ensure(field, value)
    # A choice of K stays on record while a model without a K is shown, as K itself does.
    model, records = model_of(spec), link.get(CHOSEN)
    in_force = {"K": f"k{model.components}", "p": f"p{model.order}"}
    dormant = [] if _has_components(model) else sorted(choice_of(COMPONENTS, link.get(COMPONENTS)))
    early = [f"{text}{EARLY}" for text in in_force.values()]
    kept = [text for text in records if text in (*dormant, *early)]
    link.ensure(CHOSEN, tuple(sorted({*(in_force[name] for name in spec.chosen), *kept})))


def _choices(spec: Spec, upload: ReturnData | None) -> list[tuple[Field, Any]]:
    source, model, dated = spec.source, model_of(spec), upload is None or upload.dated
    found: list[tuple[Field, Any]] = [
        (SOURCE, next(name for name, kind in SOURCES.items() if isinstance(source, kind))),
        (MODEL, model.family),
        (ORDER, model.order),
        (CALIBRATE, spec.calibrate),
        (WINDOW, spec.window),
        (refit_field(source), spec.refit_every),
        (SIZE, spec.size),
        *zip(TEST_DAYS if dated else TEST_ROWS, (spec.test_from, spec.test_to), strict=True),
        (rules_field(source), spec.rules),
        (AGAINST, [key for key in BENCHMARKS if spec.rivals is None or key in spec.rivals]),
        (SLOW_REFIT, spec.slow_refit_every),
    ]
    if not model.one_estimator:
        found.append((ESTIMATOR, estimator_name(model)))
    if _has_components(model):
        found.append((COMPONENTS, model.components))
    if model.mixture_size:
        found.append((QUANTILE, spec.quantile.title()))
    match source:
        case FromDesk():
            return found
        case FromRecord():
            return [*found, (FUND, source.fund)]
        case FromYahoo():
            found.append((TICKER, source.ticker))
        case FromSample():
            found.append((RANGES, source.ranges))
        case FromPositions():
            found += [
                (TRADES, spec.trades),
                (HEDGE, spec.hedge or ""),
                (by_field(source), spec.by or ""),
            ]
            found += [(BASE, source.base or ""), (FILL, source.fill_history)]
            found.append(
                (PRICES, "File" if isinstance(source.prices, FromFile) else source.prices.title())
            )
    found += [
        (WITHOUT, spec.without),
        (HORIZON, spec.horizon),
        (FIRST if dated else INITIAL, spec.start),
    ]
    found += [
        (SHOCKS, spec.shocks),
        (STILL, not spec.follow),
        *zip(REPLAY, spec.replay or (), strict=False),
    ]
    if dated:
        found += [(SINCE, spec.since), (UNTIL, spec.until)]
    if upload and upload.in_amounts:
        found.append((SIDE, "Short" if spec.short else "Long"))
    elif spec.position is not None:
        found.append((POSITION, spec.position))
    return found


def model_of(spec: Spec) -> DarFamily:
    model = as_dar(spec.model)
    assert model is not None, "A link can name only a DAR model."
    return model


def estimator_name(model: DarFamily) -> str:
    return next(name for name, key in _ESTIMATORS.items() if key == model.estimator)


def _model(link: Link) -> DarFamily:
    estimator = _ESTIMATORS[link.get(ESTIMATOR)]
    components = link.get(COMPONENTS) if estimator == "nm-qmle" else COMPONENTS.default
    return _FAMILIES[link.get(MODEL)].sized_near(link.get(ORDER), components, estimator)


def _has_components(model: DarFamily) -> bool:
    return model.estimator == "nm-qmle" and not model.one_estimator


def _was_chosen(link: Link, size: Field) -> bool:
    """Whether the size is still the one that a criterion chose."""
    return f"{size.key}{link.get(size)}" in link.get(CHOSEN)
