"""Value at Risk from double autoregressive models, fitted by normal-mixture QMLE."""

from .data.files.reader import read_returns
from .data.sample import sample_returns
from .data.yahoo import fetch_returns
from .errors import DataError, DataWarning
from .risk.backtest import backtest
from .risk.models.dar import DAR
from .risk.models.ewma import EWMA
from .risk.models.garch import GARCH
from .risk.models.historical import HistoricalSimulation
from .risk.models.sizes import select_components, select_order
from .validation.coverage import coverage_tests

__version__ = "0.2.0"

__all__ = [
    "DAR",
    "EWMA",
    "GARCH",
    "DataError",
    "DataWarning",
    "HistoricalSimulation",
    "backtest",
    "coverage_tests",
    "fetch_returns",
    "read_returns",
    "sample_returns",
    "select_components",
    "select_order",
]
