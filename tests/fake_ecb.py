"""A made-up ECB: rates, the file that holds them, and a transport that serves it."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
from currency_converter import CURRENCY_FILE

LEVELS = {"USD": 1.2, "JPY": 130.0, "GBP": 0.85, "CHF": 1.0}


def made_up(until="2024-06-14"):
    """Units per euro from 2024, the same on a day whatever the last. The franc hugs parity."""
    days = pd.bdate_range("2024-01-02", "2024-12-31", name="date").as_unit("us")
    moves = np.random.default_rng(1).normal(0, [0.004, 0.004, 0.004, 0.0008], (len(days), len(LEVELS)))
    table = pd.DataFrame(np.exp(moves.cumsum(axis=0)) * list(LEVELS.values()), days, list(LEVELS))
    return table.round(5).loc[:until].drop(pd.to_datetime(["2024-03-29", "2024-04-01"]))


def as_text(table):
    """Newest first, with a dead currency and a comma at the end of each line."""
    rows = table.assign(CYP=np.nan)[::-1]
    return rows.to_csv(index_label="Date", na_rep="N/A", lineterminator="\n").replace("\n", ",\n")


def zipped(text, name="eurofxref-hist.csv"):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, text)
    return file.getvalue()


class FakeEcb:
    """``answer`` is a table, bytes, or an error to raise."""

    def __init__(self, answer):
        self.answer, self.asked = answer, 0

    def __call__(self, url, silence):
        self.asked += 1
        if isinstance(self.answer, Exception):
            raise self.answer
        body = self.answer if isinstance(self.answer, bytes) else zipped(as_text(self.answer))
        return [body[:100], body[100:]]


def as_shipped(url, silence):
    """The ECB of tests that are online for the sake of the made-up Yahoo."""
    return [Path(CURRENCY_FILE).read_bytes()]
