"""Exchange rates: the European Central Bank's, and a user's own laid over them."""

from .ecb import ecb_rates, exchange_rates
from .own import with_own
from .table import Rates

__all__ = ["Rates", "ecb_rates", "exchange_rates", "with_own"]
