"""How a run differs from the paper's study."""

from dar_core.risk.result import Backtest
from dar_core.study.sp500 import DAYS, END


def paper_caveat(run: Backtest) -> str:
    if len(run.quantiles) == DAYS:
        return (
            f"The same {DAYS:,} days. The paper fits DAR(1) by NM-QMLE, but states neither its kind of "
            "return nor its optimiser, and a few exceptions lie very close to the line."
        )
    return (
        f"Not the same days: ours are {len(run.quantiles):,}, to {run.returns.index[-1]:%Y-%m-%d}, and "
        f"the paper's {DAYS:,} run to {END}. Its whole period needs Yahoo or a file."
    )
