import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.dar import selection, slope
from dar_core.study.laws import LAWS
from dar_core.study.simulation import simulate
from dar_core.study.tables import DESIGNS


@pytest.mark.parametrize(("name", "pick"), [("datacapushe", "K=21"), ("datapartialcapushe", "K=3")])
def test_the_slope_heuristics_match_capushe(real_data, name, pick):
    models = pd.read_csv(real_data / "reference" / f"{name}.csv")
    slopes = pd.read_csv(real_data / "reference" / f"{name}_ddse_expected.csv")["kappa"]
    contrast, shape, size = models[["contrast", "pen", "complexity"]].to_numpy().T
    assert slope.ddse_slopes(contrast, shape) == pytest.approx(slopes.to_numpy(), rel=1e-9)
    assert models["model"][slope.ddse(contrast, shape)] == pick
    assert models["model"][slope.djump(contrast, shape, size)] == pick
    if pick == "K=21":
        assert slope.jump_kappa(contrast, shape, size) == pytest.approx(1.293625)


def test_the_slope_heuristics_find_where_the_bias_ends():
    shape = 3.0 * np.arange(1, 16)
    contrast = (
        40 * np.maximum(12 - shape, 0) - 0.8 * shape + np.random.default_rng(0).normal(0, 0.05, 15)
    )
    assert slope.ddse(contrast, shape) == slope.djump(contrast, shape, shape) == 3


@pytest.mark.parametrize("size", [2, 3, 4, 5])
def test_bic_finds_the_true_size_and_the_likelihood_never_falls(size):
    y = simulate(DESIGNS[3], LAWS[f"normal mixture({size})"], 1000, [0])[0]
    found = dc.select_components(y, order=2)
    assert found.chosen["bic"] == size and set(found.chosen) == {"aic", "bic", "icl", "ddse", "djump"}
    assert (found.table["loglik"].diff().dropna() > -1e-6).all()
    assert found.table["parameters"].tolist() == [5 + 3 * k for k in range(15)]
    assert found.table.loc[size, "loglik"] == pytest.approx(dc.DAR(2, size).fit(y).loglik)


def test_a_failed_size_does_not_stop_the_rest(sp500, monkeypatch):
    real = selection.ladder_under

    def second_fails(*arguments):
        for size, modes in enumerate(real(*arguments), start=1):
            yield [modes[0]._replace(converged=size != 2)]

    monkeypatch.setattr(selection, "ladder_under", second_fails)
    found = dc.select_components(sp500[:1200], components=range(1, 5))
    assert found.table["converged"].tolist() == [True, False, True, True]
    assert 2 not in found.chosen.values() and found.chosen["ddse"] is None


def test_sizes_too_large_for_the_sample_are_left_out(sp500):
    table = dc.select_components(sp500[:80]).table
    assert table["loglik"].notna().tolist() == [True] * 6 + [False] * 9


def test_the_order_is_chosen_on_a_common_sample():
    found = dc.select_order(simulate(DESIGNS[3], LAWS["t(5)"], 3000, [0])[0], orders=range(1, 6))
    assert found.chosen["bic"] == 2
    assert {fit.observations for fit in found.fits.values()} == {2995}
