"""What kind of thing a row holds, so that cash and derivatives are never taken for shares."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from ...market.symbols import CURRENCIES
from ..cells.vocabulary import plain, says
from .table import NO, YES, Table

# What a column of types, or a section's heading, may say. The first that fits counts.
_TYPES = (
    ("cash", "money_market mmf geldmarkt collateral monétaire monetario geldmarktfonds"),
    ("security", "etf etfs etp fund funds managed reit"),
    ("option", "option options opt fop optionen opciones opzioni call put"),
    ("future", "future futures fut futuro futuros terminkontrakt"),
    ("other", "forward forwards fwd swap swaps fx warrant warrants cfd cfds devisentermingeschäft"),
    (
        "cash",
        """cash currency currencies forex reserves deposit deposits liquidität liquidités liquidità
        liquidez efectivo barmittel kasse contanti kontanter likvida sweep repo""",
    ),
    ("other", "derivative derivatives derivate"),
    ("coin", "crypto cryptocurrency cryptocurrencies krypto coin"),
    (
        "bond",
        """bond bonds fixed_income anleihe anleihen renten obligation obligations obligaties
        obbligazioni obbligazionario renta_fija treasury treasuries bill bills govt debt""",
    ),
    ("security", "equity equities stock stocks stk shares aktien actions common securities positions"),
)
_MONEY = """cash dollar dollars euro euros pound sterling yen franc krona krone yuan renminbi won
    rupee peso rand real sweep margin collateral deposit deposits liquidity liquidität liquidités
    barmittel kasse efectivo kontanter bargeld receivable receivables payable payables liabilities
    pending currency currencies"""
_WITH_MONEY = """and or other others net assets current balance balances equivalent equivalents
    investments investment money market fund ftx us u s new hong kong taiwan swiss japanese british
    canadian australian swedish danish norwegian singapore korean south indian mexican brazilian
    chinese african zealand activity bank account futures variation offset at in available free
    settled uninvested foreign core component less total position brokerage"""
_CASH_PHRASE = """money_market mmkt mny_mkt trsy_oblig treasury_obligations government_obligations
    cash_collateral net_other_assets other_assets net_current_assets treps repurchase_agreement
    liquidity_fund liquid_reserves cash_fund csh_fnd slcash slbbh mktliq cash_central govt_mm
    govt_cash government_cash cash_tx"""
_CASH_FLAG = re.compile(
    r"(is )?(money ?market|mmf?|cash|sweep)( fund| equivalent)?( ?flag| indicator)?"
)
_SWEEPS = ("CASH", "FCASH", "CORE")
_OF_A_SWEEP = "fcash fdic sweep uninvested core_account core_position cash_reserves"
COINS = {"BTC": "BITCOIN", "ETH": "ETHEREUM", "XRP": "RIPPLE", "DOGE": "DOGECOIN", "USDT": "TETHER"}
_COIN_FUNDS = ("IBIT", "FBTC", "GBTC", "ARKB", "BITB", "BITO", "ETHA", "ETHE", "COIN", "MSTR")
_SURELY_MONEY = (
    "USD",
    "EUR",
    "GBP",
    "JPY",
    "CHF",
    "CAD",
    "AUD",
    "NZD",
    "HKD",
    "SGD",
    "SEK",
    "DKK",
    "CNY",
)
_MONTH = r"(JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[A-Z]{0,6}"
_OPTION = re.compile(
    r"[A-Z ]\d{6}[CP]\d|\d (CALL|PUT|[CP]E?)$|\d\d/\d\d +[CP] ?\d|\d(CE|PE)$"
    r"|\b(CALL|PUT)S?\b.*(\d\d/\d\d|\$\d|"
    + _MONTH
    + r" ?\d)|(\d\d/\d\d|\d ?"
    + _MONTH
    + r"|\$\d).*\b(CALL|PUT)\b"
    + rf"| [CP] ?\d[\d.,]* \d\d?{_MONTH}\d\d"
)
_FUTURE_CODE = re.compile(
    r"/[A-Z0-9]{2,6}|\w{1,4} ?[FGHJKMNQUVXZ]\d\d? (INDEX|COMDTY|CURNCY)|\w+\d\d[A-Z]{3}FUT"
    r"|(M?ES|M?NQ|RTY|YM|CL|GC|SI|HG|NG|Z[BNFTCSW]|TY|FV|TU|VG|GX|6[EJBAC])[FGHJKMNQUVXZ]\d\d?"
)
_FUTURE_NAME = re.compile(
    rf"\b(FUT|FUTR|FUTURES?|E-?MINI)\b.*{_MONTH} ?\d|{_MONTH} ?\d+ FUT|\bE-?MINI\b"
)
_CONTRACT = re.compile(r"\w{1,4}[FGHJKMNQUVXZ]\d\d?")
_EXPIRY = re.compile(rf"\b{_MONTH} ?\d\d(\d\d)?$")
_OTHER = re.compile(
    r"\b(FX|CURRENCY) (FORWARD|FWD)\b|"
    r"\b(TRS|FWD|CDS|IRS)\b.*\d|\bSWAP\b(?!.*(ETF|UCITS))|^[A-Z]{3}/[A-Z]{3}\b.*\d"
)
_BOND = re.compile(
    r"\d(\.\d+)? ?%.*(\d/\d\d|\b20\d\d\b)|\d\d?/\d\d/\d\d| (CORP|GOVT)$(?<=\d .{4})"
    r"|^(US |UNITED STATES )?TREASURY (BILL|NOTE|N/B)"
)


class Facts(NamedTuple):
    """What a row shows. ``ratio`` is its value over quantity times price. Missing numbers are NaN.

    ``code`` is without the mark of a footnote, which it had if it ``is_marked``.
    """

    code: str
    description: str
    types: tuple[str, ...]
    price: float
    ratio: float
    is_notional_only: bool
    has_strike: bool
    has_maturity: bool
    is_marked: bool


@lru_cache(maxsize=1024)
def kind_named(text: str) -> str:
    words = plain(text)
    if says("cash", words) and says("fixed_income bonds equity equities", words):
        return ""
    return next((kind for kind, known in _TYPES if says(known, words)), "") if len(text) < 60 else ""


def flagged_as_cash(table: Table) -> list[str]:
    """For each row, "money market" where a column such as MoneyMarketFlag says yes, or else ""."""
    flags = [
        [cell.casefold() for cell in column.texts]
        for column in table.columns
        if _CASH_FLAG.fullmatch(column.words) and {*map(str.casefold, column.counts)} <= YES | NO
    ]
    rows = zip(table.texts(None), *flags, strict=True)
    return ["money market" if YES.intersection(cells) else "" for cells in rows]


def names_a_section(text: str) -> bool:
    words = plain(text)
    return (len(text) > 5 and bool(kind_named(text))) or says("long short longs shorts chess", words)


def names_an_option(text: str) -> bool:
    return bool(_OPTION.search(text.upper()[:200]))


def kind_of(row: Facts) -> str:
    """One of the kinds of a `Holding`, or "coin"."""
    code, description = row.code.upper()[:200], row.description.upper()[:200]
    stated = next(filter(None, map(kind_named, row.types)), "")
    if row.has_strike or stated == "option" or names_an_option(code) or names_an_option(description):
        return "option"
    if stated in ("coin", "cash") and _is_a_fund_of(stated, row):
        stated = "security"
    if code in COINS and (description == COINS[code] or row.price > 1000):
        return "coin"
    if code.endswith(("=F", "=X")):  # Yahoo has prices for these.
        return "security"
    if stated in ("future", "other", "coin"):
        return stated
    is_dated = _CONTRACT.fullmatch(code) and _EXPIRY.search(description)
    if is_dated or _FUTURE_CODE.fullmatch(code) or _FUTURE_NAME.search(f"{code} {description}"):
        return "future"
    if stated == "cash" or _is_cash(row, stated):
        return "cash"
    if _OTHER.search(code) or _OTHER.search(description):
        return "other"
    if row.is_notional_only:
        return "future"
    return "bond" if stated == "bond" or (not stated and is_single_bond(row)) else "security"


def _is_a_fund_of(kind: str, row: Facts) -> bool:
    """People file a listed fund of coins under Crypto, and one of bills under Cash."""
    described = plain(row.description)
    if kind == "coin":
        return row.code in _COIN_FUNDS or says("etf etp trust", described)
    if row.price in (1, 100) or row.code in (*CURRENCIES, "CASH"):
        return False
    only_cash = all(kind_named(text) != "cash" or plain(text) == "cash" for text in row.types)
    is_ticker = bool(re.fullmatch("[A-Z]{2,4}", row.code))
    return says("etf", described) or (is_ticker and only_cash and not says(_MONEY, described))


def is_single_bond(row: Facts) -> bool:
    """As opposed to a fund of bonds, which has a ticker and prices of its own."""
    if says("etf fund ucits pfd preferred", plain(row.description)):
        return False
    written = _BOND.search(row.code.upper()[:200]) or _BOND.search(row.description.upper()[:200])
    per_hundred = re.fullmatch(r"\d{3}\w{5}\d", row.code) and abs(row.ratio - 0.01) < 0.001
    return row.has_maturity or bool(written or per_hundred)


def _is_cash(row: Facts, stated: str) -> bool:
    code, described = row.code, plain(row.description)
    at_par = math.isnan(row.price) or row.price in (1, 100)
    if row.is_marked and _is_sweep(row):
        return True
    if re.fullmatch(r"[A-Z]{3}XX", code) or says(_CASH_PHRASE, plain(code)):
        return True
    if says(_CASH_PHRASE, described) and not says("etf", described):
        return True
    is_ticker = re.fullmatch(r"[A-Z]{1,5}", code) and code != "CASH"
    if _is_money(described) and (
        not is_ticker or code in CURRENCIES or row.price == 1 or says("cash", described)
    ):
        return True
    if (row.price == 1 and says(_MONEY, described)) or re.fullmatch("(?i)[A-Z]{3} curncy", code):
        return True
    if code.upper() in CURRENCIES:
        unnamed = described in ("", code.casefold())
        return unnamed and at_par and not stated and code.upper() in _SURELY_MONEY
    if code == "CASH" and described:
        return at_par and says("cash", described)
    return not is_ticker and _is_money(plain(code))


def _is_sweep(row: Facts) -> bool:
    """Fidelity marks the account's cash as for a footnote, but a share may have a footnote too."""
    return row.price == 1 or row.code in _SWEEPS or says(_OF_A_SWEEP, plain(row.description))


def _is_money(words: str) -> bool:
    """Whether all the words are of money, as in "US Dollar", and not in "Dollar General"."""
    if not says(_MONEY, words):
        return False
    rest = [word for word in words.split() if word.upper() not in CURRENCIES]
    return all(says(_MONEY, word) or says(_WITH_MONEY, word) for word in rest)
