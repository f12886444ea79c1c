"""Books of every released kind keep the figures of release 0.4.0."""

import gzip
import json
import os

import numpy as np
import pytest

from . import seeded_books

RELEASED = json.loads(gzip.decompress(seeded_books.FIGURES.read_bytes()))
CHECKED = seeded_books.BOOKS if os.environ.get("DAR_RISK_ALL_BOOKS") else 24
TOLERANCES = {
    "amounts": 1e-9,
    "pnl": 1e-9,
    "stress": 1e-9,
    "var": 1e-5,
    "contributions": 1e-5,
    "week": 1e-5,
}


@pytest.mark.parametrize("seed", range(CHECKED))
def test_a_seeded_book_keeps_its_figures(seed):
    today, released = seeded_books.figures(seed), RELEASED[seed]
    assert today["positions"] == released["positions"]
    assert today["nav"] == pytest.approx(released["nav"], rel=1e-9)
    for name, tolerance in TOLERANCES.items():
        assert np.isfinite(released[name]).all(), name
        size = np.abs(released[name]).max()
        np.testing.assert_allclose(
            today[name], released[name], tolerance, tolerance * size / 100, err_msg=name
        )
