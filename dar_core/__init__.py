"""Value at Risk from double autoregressive models, fitted by normal-mixture QMLE."""

from .data.files.reader import read_returns
from .data.sample import sample_returns
from .data.yahoo import fetch_returns
from .errors import DataError
from .model.dar import DAR
from .model.selection import select_components, select_order
from .risk.backtest import backtest
from .risk.benchmarks import EWMA, HistoricalSimulation
from .risk.garch import GARCH
from .validation.coverage import coverage_tests

__version__ = "0.1.0"

__all__ = [
    "DAR",
    "EWMA",
    "GARCH",
    "DataError",
    "HistoricalSimulation",
    "backtest",
    "coverage_tests",
    "fetch_returns",
    "read_returns",
    "sample_returns",
    "select_components",
    "select_order",
]
