"""A saved download of made-up exchange rates still opens, and means the same."""

import shutil
from pathlib import Path

import pandas as pd

from dar_core.market.rates import copies


def test_format_1_opens(tmp_path):
    (tmp_path / "cache").mkdir()
    shutil.copy(
        Path(__file__).parent / "formats" / "ecb-rates-1.json", tmp_path / "cache/ecb-rates.json"
    )
    saved = copies.saved()
    assert saved.downloaded == pd.Timestamp("2024-06-14 18:00", tz="UTC")
    assert list(saved.table.index.strftime("%Y-%m-%d")) == ["2024-06-13", "2024-06-14"]
    assert saved.table.fillna(0).to_dict("list") == {"EUR": [1, 1], "JPY": [0, 131], "USD": [1.2, 1.25]}
