"""Value at Risk from double autoregressive models, fitted by normal-mixture QMLE."""

from .basics.errors import ChoiceNeeded, DataError, DataWarning
from .basics.notes import Note, Weight
from .basics.units import Units
from .dar.fit import Fit
from .dar.outlook import Tails
from .dar.selection import Selection
from .holdings.book import Portfolio, portfolio
from .holdings.positions import Positions
from .holdings.trading import Quantity
from .market.rates import exchange_rates
from .market.returns import ReturnData
from .market.sample import sample_prices, sample_returns
from .market.yahoo import fetch_prices, fetch_returns
from .monitoring.workspace import Workspace
from .readers.forecasts.reader import ForecastFile, read_forecasts
from .readers.positions.sheet import read_positions
from .readers.series.prices import read_prices
from .readers.series.rates import read_rates
from .readers.series.reader import read_returns
from .risk.backtest import backtest
from .risk.contract import Model, Options, Predictions
from .risk.forecast import forecast
from .risk.models.dar import DAR
from .risk.models.ewma import EWMA
from .risk.models.garch import GARCH
from .risk.models.historical import HistoricalSimulation
from .risk.models.pooled_dar import PooledDAR
from .risk.models.range_dar import RangeDAR
from .risk.models.sizes import select_components, select_order
from .risk.result import Backtest
from .risk.schedule import Schedule
from .runs.assessment import Assessment
from .runs.runner import run
from .runs.sources import FromDesk, FromFile, FromPositions, FromRecord, FromSample, FromYahoo
from .runs.spec import Spec
from .validation.comparison import compare
from .validation.coverage import CoverageTests, coverage_tests
from .validation.forecasts import Forecasts
from .validation.verdict import Verdict
from .version import VERSION

__version__ = VERSION

__all__ = [
    "DAR",
    "EWMA",
    "GARCH",
    "Assessment",
    "Backtest",
    "ChoiceNeeded",
    "CoverageTests",
    "DataError",
    "DataWarning",
    "Fit",
    "ForecastFile",
    "Forecasts",
    "FromDesk",
    "FromFile",
    "FromPositions",
    "FromRecord",
    "FromSample",
    "FromYahoo",
    "HistoricalSimulation",
    "Model",
    "Note",
    "Options",
    "PooledDAR",
    "Portfolio",
    "Positions",
    "Predictions",
    "Quantity",
    "RangeDAR",
    "ReturnData",
    "Schedule",
    "Selection",
    "Spec",
    "Tails",
    "Units",
    "Verdict",
    "Weight",
    "Workspace",
    "backtest",
    "compare",
    "coverage_tests",
    "exchange_rates",
    "fetch_prices",
    "fetch_returns",
    "forecast",
    "portfolio",
    "read_forecasts",
    "read_positions",
    "read_prices",
    "read_rates",
    "read_returns",
    "run",
    "sample_prices",
    "sample_returns",
    "select_components",
    "select_order",
]
