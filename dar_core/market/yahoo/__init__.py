"""Adjusted closes from Yahoo Finance, through yfinance."""

from .failures import YahooError
from .fetch import DEFAULT_START, DEFAULT_TICKER, LIVE, fetch_returns
from .many import fetch_prices

__all__ = ["DEFAULT_START", "DEFAULT_TICKER", "LIVE", "YahooError", "fetch_prices", "fetch_returns"]
