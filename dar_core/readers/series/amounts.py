"""Signs that a column holds money, or a rate whose changes matter and whose returns do not."""

import re

import numpy as np
import pandas as pd

from ..cells.vocabulary import plain, says
from ..grid.table import Column

_PNL = """pnl pn_l p_l p_n_l p_and_l pandl profit profits profitloss gain gains loss
    losses hpl apl rtpl trading_revenue trading_revenues trading_income trading_result
    mtm gewinn verlust guv ergebnis résultat resultado ganancia beneficio lucro utile winst zysk
    прибыль 损益 損益 盈亏 盈虧 손익"""
_LOSS = "loss losses verlust"
_MONEY = re.compile(r"[$€£¥₹₩₽]|\b(usd|eur|gbp|chf|jpy|[km](usd|eur)|thousands?|millions?|000s?)\b")
_SCALE = re.compile(
    r"\b(amounts?|thousands?|millions?|000s?|mn|mio|[kmt](usd|eur))\b"
    r"|(usd|eur|gbp|[$€£]) ?[km]\b|\([$€£¥]\)"
)
_SURELY_A_RATE = """interest_rate interest_rates yield yields yld ytm spread spreads libor euribor sofr
    sonia eonia estr saron tibor hibor shibor wibor stibor nibor selic effr fed_funds federal_funds
    fedfunds policy_rate bank_rate swap_rate dprime daaa dbaa tedrate zins zinsen zinssatz zinssätze
    leitzins umlaufrendite umlaufsrendite taux_d_intérêt taux_directeur tipo_de_interés tasa_de_interés
    juros tasso_di_interesse ränta faiz ставка 利率 利差 金利 利回 금리"""
_RATE = f"""{_SURELY_A_RATE} oas cds overnight repo breakeven treasury t_bill tbill gilt per_annum p_a
    per_year tnx irx fvx tyx dff rente"""
_IN_POINTS = "spread spreads oas cds"
_BASIS_POINTS = re.compile(r"(?i:\bbps\b|basis.points)|[(\[]bp[)\]]|[ _]bps?$")  # "BP" is a ticker.
_ANY_RATE = "rate rates taux tasa tasso taxa"
_CURRENCY_RATE = """exchange fx currency spot cross usd eur gbp jpy chf dollar euro conversion
    de_change cambio"""
# What invests in a rate, or shares its name, has a price.
_PRICED = "fund etf nav price adj adjusted highyield high_yield dividend return future futures"
# FRED's and Bloomberg's codes for rates, and names with a rate glued into them.
_RATE_CODE = re.compile(
    r"\b(dgs|dtb|dfii|gs|usgg|gdbr|gukg)\d|\bt\d+y(ie|ff|\d)|\bbaml[ch]\d|\b(aaa|baa)10y|\biu[dm][a-z]{4}\b"
    r"|\b(us|eur|bp|jy|sf)0\d{2,3} ?[mw]\b|(ibor|sofr|yield|spread)s?(\b|\d)"
)
_TENOR = re.compile(r"([a-z]{2,3} ?)?\d\d? ?(y|yr|year|m|mo|month)s?")


def headed_as_pnl(column: Column) -> bool:
    priced = column.meaning.role in ("adjusted", "close")  # Its remark may speak of capital gains.
    return names_pnl(column.name) and not column.meaning.percent and not priced


def names_pnl(text: str) -> bool:
    words = plain(text)
    return says(_PNL, words) or "pnl" in words


def hints_at_money(column: Column, context: list[str]) -> bool:
    """Whether anything around a column speaks of amounts, though its header does not settle it."""
    own = (column.name, *column.about)
    if any(_SCALE.search(text.lower().replace("_", " ")) for text in own):
        return True
    if column.meaning.role in ("return", "percent change"):
        return False
    return plain(column.name) in ("pl", "result") or any(map(names_pnl, (*column.about, *context)))


def headed_as_losses(column: Column) -> bool:
    """Whether the header speaks of losses alone, which are often written as positive numbers."""
    words = plain(column.name).split()
    others = " ".join(word for word in words if word not in _LOSS.split())
    return says(_LOSS, " ".join(words)) and not says(_PNL, others)


def names_money(text: str) -> bool:
    return bool(_MONEY.search(text.lower()))


def in_basis_points(text: str) -> bool:
    return bool(_BASIS_POINTS.search(text))


def headed_as_rate(column: Column) -> bool:
    return _names_a_rate(plain(column.name))


def is_a_rate(values: pd.Series, column: Column) -> bool:
    """Whether the header names a rate, in words or by a code, and the values are of its size."""
    words = plain(column.name)
    named = says(_SURELY_A_RATE, words) or bool(_RATE_CODE.search(words))
    return (
        named and not says(_PRICED, words) and (values.median() <= 25 or in_basis_points(column.name))
    )


def seems_a_rate(values: pd.Series, column: Column, context: list[str]) -> bool:
    """``context`` is what else names the series, such as the file's name and the id of its rows."""
    own = (column.name, *column.about)
    texts = [plain(text) for text in (*own, *context)]
    if any(says(_IN_POINTS, text) for text in texts) or any(map(in_basis_points, own)):
        return True
    if values.median() > 25:  # A fund of Treasuries, or of high-yield bonds, has a price.
        return False
    if column.meaning.percent or any(map(_names_a_rate, texts)):
        return True
    if any("%" in text for text in own):
        return True
    if says(_ANY_RATE, texts[0]) and not any(says(_CURRENCY_RATE, text) for text in texts):
        return True
    return _wild_near_zero(values.to_numpy())


def _names_a_rate(words: str) -> bool:
    return says(_RATE, words) or bool(_RATE_CODE.search(words) or _TENOR.fullmatch(words))


def _wild_near_zero(values: np.ndarray) -> bool:
    """A price moves in proportion to its level. A rate does not, so its returns swell near zero."""
    values = values[values > 0]
    if len(values) < 100 or values.max() > 25:
        return False
    low, high = np.quantile(values, [0.2, 0.8])
    if low > 1 or high < 3 * low:
        return False
    sizes = np.abs(np.diff(np.log(values)))
    return bool(sizes[values[1:] <= low].mean() > 4 * sizes[values[1:] >= high].mean())
