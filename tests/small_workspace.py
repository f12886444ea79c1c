"""A workspace of a few days, in the crash of March 2020, for the dashboard's tests."""

import dar_core as dc

ODD = "**B** <img src=x> :smile: :material/home: $a$ [l](http://a.b) " + "w" * 18
ODD_ASSET = "<i>:red[KO]</i>"
LAST, CRASH = "2020-03-10", "2020-03-09"


def prices(until=LAST):
    table = dc.sample_prices().loc["2019-01-02":until, ["AAPL", "XOM", "KO"]]
    return table.rename(columns={"KO": ODD_ASSET})


def make(folder):
    """Oil is in breach, and had an exception in the crash. The other two are within their limits."""
    space = dc.Workspace(folder)
    table = {"prices": "prices.csv", "base": None}
    var = {"measure": "var", "max": 1e9}
    space.add_fund(
        ODD,
        table | {"positions": "odd.csv", "model": "ewma", "calibrate": False},
        {"odd.csv": f"Ticker,Amount\n{ODD_ASSET},1000\n", "prices.csv": prices().to_csv()},
    )
    space.add_fund(
        "Oil",
        table | {"positions": "oil.csv", "limits": [var | {"measure": "es"}, var | {"max": 40_000}]},
        {"oil.csv": "Ticker,Amount\nXOM,900000\nAAPL,100000\n"},
    )
    space.add_fund(
        "Tech",
        table | {"positions": "tech.csv", "limits": [var]},
        {"tech.csv": "Ticker,Quantity\nAAPL,1000\n"},
    )
    space.run(LAST, since="2020-03-05")
    return space
