"""The models that have a name. The pages, the report and the command line all read this table."""

from ...dar.prior import frequency_doubts
from ...market.returns import ReturnData
from ..contract import Model
from .dar import DAR
from .dar_family import DarFamily, as_dar
from .ewma import EWMA
from .garch import GARCH
from .historical import HistoricalSimulation
from .pooled_dar import PooledDAR
from .range_dar import RangeDAR

MODELS: dict[str, Model] = {
    "dar": DAR(),
    "extended": DAR(constant=True, leverage=True, persistence=True),
    "range": RangeDAR(),
    "pooled": PooledDAR(),
    "historical": HistoricalSimulation(),
    "ewma": EWMA(),
    "garch": GARCH("t"),
    "gjr": GARCH("skewt", leverage=True),
}

OWN_MODELS = {key: dar for key, model in MODELS.items() if (dar := as_dar(model))}
BENCHMARKS = {key: model for key, model in MODELS.items() if key not in OWN_MODELS}
WITHOUT_RANGES = {key: model for key, model in MODELS.items() if not model.needs_ranges}


def best_model(data: ReturnData) -> DarFamily:
    """The model that has forecast real series best, of those that these data allow."""
    if not frequency_doubts(data.frequency):
        return OWN_MODELS["pooled"]
    return OWN_MODELS["extended" if data.ranges is None else "range"]
