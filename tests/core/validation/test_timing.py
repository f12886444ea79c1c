import numpy as np
import pandas as pd
import pytest

from dar_core.validation.timing import timing_warning


@pytest.mark.parametrize("seed", range(5))
def test_a_var_on_the_wrong_row_is_noticed_and_a_changing_position_is_not(seed):
    rng = np.random.default_rng(seed)
    returns = pd.Series(rng.standard_t(5, 1300))
    position = np.exp(0.4 * rng.standard_normal(1300))
    ewma = -2.33 * np.sqrt((returns**2).ewm(alpha=0.06).mean().shift())
    historical = returns.rolling(250).quantile(0.01, interpolation="lower").shift()

    def warning(outcomes, var, step=1):
        return timing_warning(*(values.to_numpy()[260:-5][::step] for values in (outcomes, var)))

    for var in (ewma, historical):
        assert not warning(returns, var)
        assert not warning(returns, var.shift())
        assert not warning(returns * position, var * position)
        assert not warning(returns, var * position)
        assert "same day's outcome" in warning(returns, var.shift(-1))
        assert "next day's outcome" in warning(returns, var.shift(-2))
        assert "newest first" in warning(returns, var, step=-1)
