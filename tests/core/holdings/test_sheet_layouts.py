"""One book, written in many layouts, is always read as that book or gets a question."""

import csv
import io
import random

import pytest

import dar_core as dc

TICKERS = ["KO", "ALL", "NET", "C", "NA", "JPM", "XOM", "LOW", "COP", "NOK", "T", "PG", "MSFT", "SUM"]
HEADERS = {
    "name": ["Ticker", "Symbol", "Holding Ticker", "StockTicker", "Instrument", "Emittententicker"],
    "value": ["Market Value", "MarketValue", "Value (USD)", "Marktwert", "Cur. val", "Worth"],
    "quantity": ["Quantity", "Shares", "Qty", "Anzahl", "Shares/Par Value"],
    "price": ["Price", "Last Price", "Close (USD)", "Kurs", "NAV"],
    "weight": ["Weight (%)", "% of Net Assets", "Gewichtung (%)"],
}
SIDES = [
    ("Side", "Long", "Short"),
    ("L/S", "L", "S"),
    ("Type", "Long", "Short"),
    ("Direction", "1", "-1"),
    ("B/S", "B", "S"),
    ("Book entry", "Investments Long", "Investments Short"),
    ("Short?", "N", "Y"),
    ("Flag", "D", "C"),
]
TITLES = [
    ["Demo Fund"],
    ["Holdings as of", "Jun 03, 2024"],
    ["Shares Outstanding", "12000"],
    ["Cash", "-"],
]


def random_layout(rng):
    """A sheet, the amounts that it stands for, and the right answer to each question."""
    pick = rng.choice
    names = rng.sample(TICKERS, rng.randint(3, 10))
    signs = [1, -1] + [pick([1, 1, -1]) for _ in names[2:]]
    shares = [rng.randint(5, 900) for _ in names]
    prices = [rng.randint(500, 60_000) / 100 for _ in names]
    values = [round(q * p, 2) for q, p in zip(shares, prices, strict=True)]
    book = {name: sign * value for name, sign, value in zip(names, signs, values, strict=True)}
    header = {role: pick(known) for role, known in HEADERS.items()}
    marking = pick(["minus", "brackets", "quantity", "column"])
    separator, grouped = pick(",;\t"), rng.random() < 0.5

    def number(x):
        text = f"{abs(x):,.2f}" if grouped else f"{abs(x):.2f}"
        text = text.translate(str.maketrans(",.", ".,")) if separator == ";" else text
        return text if x >= 0 else f"({text})" if marking == "brackets" else f"-{text}"

    shown = list(book.values()) if marking in ("minus", "brackets") else values
    columns = {header["name"]: names, header["value"]: list(map(number, shown))}
    if marking == "quantity" or header["value"] == "Worth" or rng.random() < 0.6:
        signed = [q if marking == "column" else q * s for q, s in zip(shares, signs, strict=True)]
        columns |= {
            header["quantity"]: list(map(str, signed)),
            header["price"]: list(map(number, prices)),
        }
    cash = pick([0, rng.randint(100, 9000)])
    if rng.random() < 0.5:
        columns[header["weight"]] = [number(100 * x / (sum(values) + cash)) for x in shown]
    answers = {"size_column": header["value"], "measure": "amount", "shorts": "none"}
    if marking == "column":
        side, long, short = pick(SIDES)
        columns[side] = [long if sign > 0 else short for sign in signs]
        answers["shorts"] = f"{side}={short}"
    decoys = {
        "Fund Ticker": ["ZZF"] * len(names),
        "Name": [f"Total {name} Systems Inc" for name in names],
        "Cost Basis": [number(x * rng.uniform(0.5, 1.5)) for x in values],
        "YTD %": [number(rng.uniform(-30, 30)) for _ in names],
        "Gain/Loss": [number(rng.uniform(-900, 900)) for _ in names],
        "Market Cap": [number(rng.uniform(1e9, 1e11)) for _ in names],
        "Sector": [pick(["Energy", "Health"]) for _ in names],
        "Rating": [pick(["Buy", "Sell"]) for _ in names],
        "Term": [pick(["Long", "Short"]) for _ in names],
        "Xq7": [number(rng.uniform(1, 5000)) for _ in names],
        "Date": ["2024-06-03"] * len(names),
    }
    columns |= dict(rng.sample(list(decoys.items()), rng.randint(0, 6)))
    order = rng.sample(list(columns), len(columns))

    def extra(label, amount):
        return [{header["name"]: label, header["value"]: number(amount)}.get(h, "") for h in order]

    rows = [[columns[h][i] for h in order] for i in range(len(names))]
    if rng.random() < 0.3:
        rows.insert(2, extra("Subtotal", sum(shown[:2])))
    if cash:
        rows.append(extra(pick(["Cash", "USD", "Cash & Cash Investments", "SPAXX**"]), cash))
    if rng.random() < 0.6:
        rows.append(extra(pick(["Total", "Account Total", "Summe", ""]), sum(shown) + cash))
    above = [*rng.sample(TITLES, rng.randint(0, 4)), *[[]] * rng.randint(0, 1)]
    below = pick([[], [[], ["Holdings are subject to change, and are no advice."]]])
    csv.writer(file := io.StringIO(), delimiter=separator).writerows([*above, order, *rows, *below])
    return file.getvalue(), book, answers


@pytest.mark.parametrize("seed", range(4))
def test_any_layout_gives_the_book_or_a_question_that_leads_to_it(seed):
    rng, asked = random.Random(seed), 0
    for _ in range(150):
        text, book, answers = random_layout(rng)
        try:
            found = dc.read_positions(text.encode())
        except dc.ChoiceNeeded as question:
            asked += 1
            assert answers[question.option] in question.choices, text
            found = dc.read_positions(text.encode(), **{question.option: answers[question.option]})
        assert found.measure == "amount" and found.sizes == pytest.approx(book), text
        assert found.symbols == {name: name for name in book}, text
        assert not found.warnings, text
    assert asked < 15
