"""What a header in a file of forecasts says: what the column is, at which level, and of which model."""

import re
from typing import NamedTuple

from ...basics.errors import DataError
from ...basics.levels import check_level
from ...basics.phrases import quoted
from ..cells.vocabulary import meaning, plain, says
from ..series.amounts import names_pnl

_ES = re.compile(
    r"(?<![a-z])(c[-_ ]?var|[at]var|es|etl|cte"
    r"|(expected[-_ .]?)?(shortfalls?|tail[-_ .]?loss))(?![a-z])"
    r"|^e$|(?-i:ES(?=[A-Z][a-z]))"
    r"|(conditional|tail)[-_ ]?(var|value[-_ ]at[-_ ]risk)|预期损失|期待ショートフォール",
    re.IGNORECASE,
)
_VAR = re.compile(
    r"(?<![a-z])(var|value[-_ .]?at[-_ .]?risk|(qu|cu|kw)antile?s?|percentile|q(?=[-_ .]?\d)"
    r"|alpha(?=[(.]\d))(?![a-z])|(?-i:VaR)|val(or|eur|ore) (en|em|[aà]) ris\w+"
    r"|^q$|风险价值|在险价值|風險值|стоимость под риском",
    re.IGNORECASE,
)
_OURS = re.compile(r"(quantile|shortfall|exception)_(0\.\d+|\d(?:\.\d+)?e-\d\d)")
_OUR_ROLES = {"quantile": "var", "shortfall": "es", "exception": "flag"}
_FLAG = """exception exceptions violation violations breach breaches hit hits exceedance exceedances
    exceeded failure failures flag overshoot overshooting outlier ausreißer überschreitung dépassement
    excepción excepciones"""
_DERIVED = "limit utilisation utilization usage ratio excess minus headroom cum cumulative ytd mtd"
_ASIDE = """mu sigma sd std stdev variance volatility vol skew shape nu df lambda position exposure
    notional weight level confidence horizon correction converged drawdown"""
_HYPOTHETICAL = "hypothetical hypo hyp hypothetisch hypothetischer hypothétique hipotético clean hpl"
_ACTUAL = "actual act realized realised real réel tatsächlich tatsächlicher dirty apl"
_OUTCOME = f"observed outcome outcomes true {_ACTUAL} {_HYPOTHETICAL}"
_COMMENT = """comment comments commentary note notes remark remarks explanation reason cause kommentar
    bemerkung commentaire comentario"""
_LOSS = """loss losses verlust verluste perte pertes pérdida pérdidas perda perdas perdita perdite
    verlies strata straty förlust zarar kayıp убыток убытки потери 损失 損失 亏损 손실"""
_GAIN = """profit profits gain gains p pnl gewinn ganancia ganancias beneficio lucro lucros ganhos utile
    profitti winst zysk vinst kar прибыль"""
_SPAN = re.compile(
    r"(?<![\d.])(\d{1,4})[-_ ]?(?:(?:trading|business)[-_ ])?"
    r"(?:days?|d|tage?|jours?|j|d[ií]as?)(?![a-z])",
    re.IGNORECASE,
)
# Numbers that are no level: the orders of GARCH(1,1), a repeated header's count, and a decay factor.
_NO_LEVEL = re.compile(
    r"\(\d,\s?\d\)| \(\d+\)$|(?:lambda|λ|decay)[\W_]*[\d.,]+"
    r"|(?:ewma|riskmetrics|brw)[\W_]*(?:0[.,]?)?9[234678](?![\d.,%])",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"(?<!\d)((?:9\d|0|2)[_p]\d{1,3}(?![\d.])|\d*[.,]\d+|\d+)\s?(%|pct|percent)?")
_FILLER = re.compile(
    r"(?<![^\W_])(daily|one[-_ ]day|forecast|predicted|confidence|level|at|in|usd|eur|gbp|chf|jpy|bps?)"
    r"(?![^\W_])|[$€£¥%@]|^X(?=\W*$)",
    re.IGNORECASE,
)
_LONGEST_SPAN = 22  # A longer one is the window of a historical simulation.
_MARK = "\0"  # Stands where the header said VaR or ES.
_RUN_TOGETHER = ("975", "995", "999", "9997", "099", "095", "0975")
_BARE = {"01": 0.01, "05": 0.05, "025": 0.025, "1": 0.01, "2.5": 0.025, "5": 0.05, "10": 0.1}


class Heading(NamedTuple):
    """``role`` is "var", "es", "flag", "outcome", "aside" or empty. ``days`` is a stated horizon.

    A level is ``bare`` where it is a small whole number, which could also count days or models.
    """

    role: str
    level: float | None
    model: str
    days: int = 1
    bare: bool = False


def read_heading(header: str) -> Heading:
    if (ours := _OURS.fullmatch(header)) and 0 < float(ours[2]) < 1:
        return Heading(_OUR_ROLES[ours[1]], as_level(ours[2]), "")
    words = plain(re.sub(r"(?<=\D)(?=\d)", " ", header))
    text = re.sub(
        r"(?<=[a-z])(?=ES|CVaR)", " ", re.sub(r"(?i)(?<![a-z])va[ _]r(?![a-z])", "VaR", header)
    )
    span = _SPAN.search(text)
    text = _SPAN.sub(" ", text)
    role = ""
    if says(_FLAG, words):
        role = "flag"
    elif says(_DERIVED, words) and _VAR.search(text):
        role = "aside"
    elif _ES.search(text):
        role, text = "es", _VAR.sub(_MARK, _ES.sub(_MARK, text))
    elif _VAR.search(text):
        role, text = "var", _VAR.sub(_MARK, text)
    elif names_profit(header) or says(_LOSS, words):
        role = "outcome"
    elif says(_ASIDE, words):
        role = "aside"
    elif says(_OUTCOME, words):
        role = "outcome"
    level, bare, text = _level_in(text)
    model = re.sub(r"[(\[][\W_]*[)\]]|\0", " ", _FILLER.sub(" ", text))
    model = re.sub(r"[\s_]+", " ", model).strip(" -+.:,")
    if len(model) == 1 and f"{model}VaR" in header:
        model += "VaR"
    if re.fullmatch(r"\([^()]*\)", model):
        model = model[1:-1].strip(" ,")
    days = int(span[1]) if span and 0 < int(span[1]) <= _LONGEST_SPAN else 1
    if span and int(span[1]) > 1:
        model = f"{model} {span[0]}".strip()
    return Heading(role, level, model, days, bare)


def names_profit(header: str) -> bool:
    """Whether a header speaks of P&L or returns, which are positive for a gain."""
    profit = names_pnl(header) or says("pl", plain(header)) or meaning(header).role == "return"
    return profit and not names_losses(header)


def names_losses(header: str) -> bool:
    """Whether a header speaks of losses alone, which are often written as positive numbers."""
    words = plain(header)
    return says(_LOSS, words) and not says(_GAIN, words)


def are_actual_and_hypothetical(first: str, second: str) -> bool:
    """Whether two headers are of one desk's two P&Ls. A plain "P&L" stands for the actual."""
    headers = plain(first), plain(second)
    if sum(says(_HYPOTHETICAL, header) for header in headers) != 1:
        return False
    common = f"{_HYPOTHETICAL} {_ACTUAL} {_GAIN} {_LOSS} l pl and return returns"
    own, other = ({word for word in header.split() if not says(common, word)} for header in headers)
    return own == other and names_losses(first) == names_losses(second)


def states_span(header: str) -> bool:
    return bool(_SPAN.search(header))


def names_comments(header: str) -> bool:
    return says(_COMMENT, plain(header))


def names_upper_tail(header: str) -> bool:
    return says("upper right short upside", plain(header))


def names_level(header: str) -> bool:
    """Whether a column is headed as one that holds the level of each row's VaR."""
    return says(
        "level confidence conf cl alpha probability konfidenzniveau niveau nivel", plain(header)
    )


def level_in_cell(cell: str, header: str) -> float | None:
    """The level in a column that is headed as one of levels. A "Level" of 1 or 5 is rather a rank."""
    heading = read_heading(cell.removesuffix(".0"))
    return None if heading.model or (heading.bare and plain(header) == "level") else heading.level


def level_in_titles(titles: list[str]) -> float | None:
    """The one level that the lines above a table state, as in "Confidence level: 99%"."""
    levels = {
        as_level(found)
        for title in titles
        if _VAR.search(title) or names_level(title)
        for found in re.findall(r"(?<![\d.,])9\d(?:[.,]\d+)? ?%", title)
    }
    return levels.pop() if len(levels) == 1 else None


def days_in_titles(titles: list[str]) -> int:
    """The one horizon stated above a table, as in "Holding period: 10 days"; or else 1."""
    spans = {
        int(found)
        for title in titles
        if _VAR.search(title) or says("horizon holding haltedauer horizonte", plain(title))
        for found in _SPAN.findall(re.sub(r"(?i)\bten\b", "10", title))
        if 0 < int(found) <= _LONGEST_SPAN
    }
    return spans.pop() if len(spans) == 1 else 1


def as_level(given: object) -> float:
    """The chance of an exception, from any of 99, 0.99, "1%" and 0.01."""
    text = str(given).strip().replace(",", ".")
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        number = 0.0
    if not 0 < number < 100:
        raise DataError(f"{quoted(given)} is no level. Write it as 99, 0.99, 1% or 0.01.")
    share = number / 100 if number >= 1 or text.endswith("%") else number
    return check_level(round(min(share, 1 - share), 12))


def _level_in(text: str) -> tuple[float | None, bool, str]:
    """The one level that a text states, whether it is bare, and the text without it."""
    alone = not re.search(r"[^\W\d_X]", text) and _MARK not in text
    masked = _NO_LEVEL.sub(lambda found: "x" * len(found[0]), text)
    masked = re.sub(r"(?<=[^\d\s])\.(?=\d+\.|9\d)|(?<=[A-Za-z\0])\.", " ", masked)  # R's "VaR.99".
    found = []
    for match in _NUMBER.finditer(masked):
        beside = alone or bool(re.search(r"\0[\W_]*$", masked[: match.start()]))
        if reading := _reading(re.sub("[,_p]", ".", match[1]), bool(match[2]), beside):
            found.append((*reading, match))
    best = [item for item in found if item[0] == max(rank for rank, _, _ in found)]
    if len({level for _, level, _ in best}) != 1:
        return None, False, text
    _, level, match = best[-1]
    return level, match[0].strip() in ("1", "5", "10"), f"{text[: match.start()]} {text[match.end() :]}"


def _reading(digits: str, percent: bool, beside: bool) -> tuple[int, float] | None:
    """How surely a number is a level, and which. ``beside`` says that it follows the word VaR."""
    number = float(digits)
    if percent:
        return (4, as_level(f"{number:f}%")) if 1e-4 < number < 99.9999 else None
    rank = 3 if beside else 2
    if 90 <= number < 99.9999 or 0.9 <= number < 0.999999 or 1e-6 < number <= 0.1:
        return rank, as_level(number)
    if digits in _RUN_TOGETHER:
        return rank, as_level(f"0.{digits.lstrip('0')}")
    if beside and (75 <= number < 90 or 0.75 <= number < 0.9 or 0.1 < number < 0.25):
        return 1, as_level(number)
    return (1, _BARE[digits]) if beside and digits in _BARE else None
