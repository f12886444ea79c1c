"""Choose a DAR model's number of components and its order."""

from collections.abc import Iterable

from ...dar.selection import Selection, choose_components, choose_order
from ...market.inputs import Returns, as_returns
from ...runtime.progress import Progress
from .dar import DAR
from .dar_family import DarFamily


def select_components(
    returns: Returns,
    order: int = 1,
    components: Iterable[int] = range(1, 16),
    *,
    constant: bool = False,
    leverage: bool = False,
    persistence: bool = False,
    max_alpha: float | None = None,
    progress: Progress | None = None,
) -> Selection:
    """Fit each K by NM-QMLE, and choose by AIC, BIC, ICL, DDSE and Djump.

    Each K starts from the fit before it, so the likelihood never falls as K grows. DDSE needs 10
    candidates and Djump 11. A K chosen here has seen all these returns: a backtest on the same days
    is not wholly out of sample.
    """
    base = DAR(
        order, constant=constant, leverage=leverage, persistence=persistence, max_alpha=max_alpha
    )
    return choose_components(base, as_returns(returns), components, progress)


def select_order(
    returns: Returns,
    model: DarFamily | None = None,
    orders: Iterable[int] = range(1, 11),
    *,
    progress: Progress | None = None,
) -> Selection:
    """Fit the model at each order, and choose by BIC. All are judged on the same days."""
    model = model or DAR()
    series, drivers = model.series_and_drivers(returns)
    return choose_order(model, series, orders, progress, drivers)
