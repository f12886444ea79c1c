"""The currencies that the euro has replaced, whose rates against it are fixed for good."""

import pandas as pd

# The year on whose first day each joined, and its units per euro from then on.
_FIXED = {
    1999: {"ATS": 13.7603, "BEF": 40.3399, "DEM": 1.95583, "ESP": 166.386, "FIM": 5.94573}
    | {"FRF": 6.55957, "IEP": 0.787564, "ITL": 1936.27, "LUF": 40.3399, "NLG": 2.20371, "PTE": 200.482},
    2001: {"GRD": 340.75},
    2007: {"SIT": 239.64},
    2008: {"CYP": 0.585274, "MTL": 0.4293},
    2009: {"SKK": 30.126},
    2011: {"EEK": 15.6466},
    2014: {"LVL": 0.702804},
    2015: {"LTL": 3.4528},
    2023: {"HRK": 7.5345},
    2026: {"BGN": 1.95583},
}
UNLISTED = [*_FIXED[1999], *_FIXED[2001]]  # The ECB's file has no columns for these.


def with_fixed_rates(table: pd.DataFrame) -> pd.DataFrame:
    """A table in units per euro, with the fixed rate in each such column's gaps since it joined."""
    columns = {
        code: table[code].mask(table[code].isna() & (table.index.year >= year), rate)
        for year, rates in _FIXED.items()
        for code, rate in rates.items()
        if code in table
    }
    return table.assign(**columns)
