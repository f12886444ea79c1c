"""What a column's header says that it holds, in the main European and Asian languages."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

# A header takes the first role with a word in it: "Prev Close" is previous, and "Adj Volume" volume.
# An underscore stands for a space.
_WORDS = {
    "previous": """prev previous prior yesterday lag lagged preclose pre_close prevclose vortag
        vortages veille précédent précédente anterior precedente vorige poprzedni önceki предыдущая
        пред 前收 昨收 前日終値 전일종가 전일가""",
    "volume": """volume vol volumen volumes volumi volym tickvol cshtrd cshtrm cshoc dnshrtrd
        dnvaltrd turnover umsatz stück stücke wolumen obrót quantity qty trades tradecount shares
        shrout hacim omzet объем объём оборот 成交 交易量 出来高 売買 거래량 거래대금""",
    "open": """open opening openprc prcod oppr preabe eröffnung eröffnungskurs erster ouverture ouv
        apertura abertura otwarcie açılış öppning открытие откр 开盘 開盤 开市 開市 始値 시가""",
    "high": """high max highest prchd prchm hipr premax höchst hoogste askhi hoch tageshoch haut
        máximo máxima massimo hoog najwyższy yüksek högsta максимум макс 最高 高 高値 고가""",
    "low": """low min lowest prcld prclm lopr premin tiefst laagste bidlo tief tagestief bas mínimo
        mínima laag najniższy düşük lägsta минимум мин 最低 低 安値 저가""",
    "percent change": """pct_change pct_chg pctchange pctchg percent_change percentage_change
        change_percent chg_percent percent_chg percent_var var_percent variation_percent 涨跌幅
        漲跌幅 騰落率 変化率 등락률""",
    "change": """change chg diff difference var variation variación variação variazione veränderung
        änderung zmiana fark изм изменение 涨跌 漲跌 前日比 대비 변동""",
    "other": """cumulative cum ytd mtd factor cfacpr cfacshr facpr facshr ajex ajexdi ajexm ajexq
        adjex trfd trfm cum_fac_pr fac_prc dlycumfacpr mthcumfacpr dlyfacprc fator 因子 係数
        coefficient split_coef dsmvosd dsmvtll market_cap marketcap dividends divamt div_cash
        ex_dividend ex_dividends splits split_ratio capital_gains spread interest openint vwap amount
        市值 换手 累计收益 시가총액""",
    "return": """return returns ret rets rtn logret logreturn logreturns dlyret mthret dretwd
        dretnd mretwd mretnd trt1m rendite renditen rendement rendements rendimiento rentabilidad
        retorno retornos rendimento rendimenti rentabilidade zwrot stopa_zwrotu avkastning getiri
        доходность 收益 回报 報酬 リターン 収益 수익률""",
    "adjusted": """adj adjusted adjustment adjclose closeadj adjprc adjprcwd adjprcnd bereinigt
        bereinigter angepasst ajusté ajustée ajustado ajustada ajust aggiustata rettificato
        rettificata aangepast skorygowany düzeltilmiş скорр скорректированная 复权 復權 调整 調整
        経調整 經調整 经调整 수정""",
    "close": """close closing closeprice clpr preult prcc prccd prccm prccq schluss schlusskurs
        schlußkurs clôture fermeture cierre chiusura fechamento fecho slot slotkoers zamknięcie
        stängning stängningskurs slutkurs sluttkurs lukkekurs päätös kapanış závěr záró κλείσιμο
        закрытие закрытия закр đóng_cửa penutupan 收盘 收盤 收市 終値 종가""",
    "price": """price prices prc dlyprc mthprc kurssi px last settle settlement nav value level
        rate kurs preis zuletzt letzter cours dernier prix precio último última prezzo ultimo preço
        cotação cotización koers prijs laatste cena ostatnio senaste pris fiyat şimdi terakhir цена
        курс стоимость 价格 價格 净值 淨值 価格 株価 基準価額 가격 현재가 기준가""",
    "date": """date dates datetime timestamp time unix epoch period caldt dlycaldt datadate
        tradedate trddt trdmnt yyyymmdd dt datum zeit fecha data dato päivämäärä tarih tanggal ngày
        ημερομηνία дата время 日期 时间 時間 日付 年月日 日時 날짜 일자""",
    "year": "year yr yyyy jahr année año ano anno год 年 년",
    "month": "month mon mm monat mois mes mese месяц 月 월",
    "day": "day dd tag jour día giorno день 日 일",
    "id": """ticker tic stkcd tckr symbol permno permco gvkey cusip isin sedol ric id code name
        security asset instrument series stock fund secid wkn símbolo тикер 代码 代碼 名称 銘柄
        コード 종목""",
}
# Words that add nothing to a role: "Daily close (USD)" names no series.
_FILLER = """daily weekly monthly simple log ln total net gross percent pct in of de di du del la
    and for split dividend trading traded usd eur gbp gbx jpy chf cny inr cad aud
    per_share per_unit 元 円 价 價 率 额 後 后 前"""
# Shortened words, which count only as part of a longer name: alone, "CLS" is a ticker.
_SHORT = {
    short: word
    for word, shorts in {
        "close": "cls clsg clos clo",
        "open": "opn opng",
        "high": "hi hg hgh",
        "low": "lo lw",
        "previous": "prv prvs pre",
        "last": "lst",
        "settlement": "sttlm stl",
        "price": "pric pr index idx",
    }.items()
    for short in shorts.split()
}
_QUALIFIERS = "total average avg daily net log official bid ask mid unit share tages trade trading"
_FOOTNOTE = re.compile(r"[¹²³⁰-⁹]+|※\d*|[(\[](\d|[a-z])[)\]]|\s\d\)|^\d[a-z]?\.\s")
_CUT_SHORT = re.compile(r"\b([^\W\d_]{3,})\.(?:(?!\w)|(?=[a-z]{4}))")
_NOT_A_FIELD = re.compile(
    r"\b(not|non|nicht|no|un) (split )?(adj|bereinigt|ajust)\w*|\bvolume weighted"
)
_REMARK = re.compile(r"[(\[*†\n](?:[^\w)\]]*\w+\b){3}[^)\]]*")  # Of three words or more.
_YAHOO_TIP = re.compile(r"(?<=close)\W*(adjusted )?close price adjusted for.*", re.IGNORECASE)
_GLUED_SENTENCE = re.compile(r"(收[市盤盘][價价]?|終値).*。\W*$")  # In Chinese or Japanese.
_LOG = "log ln logret logreturn logreturns logarithmic continuous continuously stetige 对数 対数 로그"
_PERCENT = "percent percentage pct prozent pourcent porcentaje процент 百分"


class Meaning(NamedTuple):
    """``rest`` is what the header says beside its role: the "aapl" of "AAPL.Close"."""

    role: str
    rest: str
    log: bool = False
    percent: bool = False


def plain(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200]).replace("%", " percent ")
    bare = spaced.casefold()
    if not bare.isascii():
        letters = unicodedata.normalize("NFKD", bare.replace("ı", "i").replace("ł", "l"))
        bare = unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))
    return " ".join(re.findall(r"[^\W_]+", bare))


def meaning(label: str) -> Meaning:
    words = _spelled_out(_NOT_A_FIELD.sub("", _without_footnotes(label[:200])))
    role = _role(words)
    if re.search(
        r"(?<!to)(?<!by ex) (date|time|timestamp)$", words
    ):  # "Close time", not "year to date".
        role = "date"
    if not role:
        return Meaning("", words, says(_LOG, words), says(_PERCENT, words))
    rest = words
    for known in (_WORDS[role], _WORDS["adjusted"], _WORDS["close"], _WORDS["price"], _FILLER):
        rest = _pattern(known).sub(" ", rest)
    # pandas' pct_change gives decimals, whatever its name.
    percent = says(_PERCENT, re.sub("pct ?change", "", words))
    return Meaning(role, " ".join(rest.split()), says(_LOG, words), percent)


def _role(words: str) -> str:
    return next((role for role, known in _WORDS.items() if says(known, words)), "")


def _without_footnotes(label: str) -> str:
    """A header's plain words, without the marks and remarks that follow a field's name."""
    label = _CUT_SHORT.sub(_completed, _GLUED_SENTENCE.sub(r"\1", _YAHOO_TIP.sub("", label)))
    bare = _FOOTNOTE.sub(" ", label)
    if remark := _REMARK.search(bare):
        field = _spelled_out(plain(bare[: remark.start()]))
        if _role(field) in ("close", "adjusted", "open", "high", "low", "volume", "date"):
            said = plain(remark[0])
            adjusted = says(_WORDS["adjusted"], said) and not says("not non nicht", said)
            return f"{field} adjusted" if adjusted else field
    words = plain(bare)
    if words[-1:].isdecimal() and words[-2:-1].isalpha():  # "Close1".
        field = _spelled_out(words[:-1])
        if _role(field) in ("close", "adjusted", "open", "high", "low") and len(field) > 3:
            return field
    return words if bare == label or _role(_spelled_out(words)) else plain(label)


def _completed(found: re.Match[str]) -> str:
    """A field's name that was cut short at a full stop, such as "Schlussk.", in full."""
    start = plain(found[1])
    known = (word for role in ("close", "open") for word in _plain_words(_WORDS[role]))
    return found[0] if _role(start) else next((f"{w} " for w in known if w.startswith(start)), found[0])


def _spelled_out(words: str) -> str:
    """With glued words apart and shortened ones in full: "clsprc" becomes "close prc"."""
    joined = re.sub(r"\b(\w{2,5}) (?=(pric|prc|pr)\b)", _in_full, words)
    joined = re.sub(r"(?<=\w )(pric|pr)$", "price", joined) if joined != words else words
    return " ".join(_unglued(word) for word in joined.split())


def _in_full(found: re.Match[str]) -> str:
    return f"{_SHORT.get(found[1], found[1])} "


def _unglued(word: str) -> str:
    found = _glued().fullmatch(word) if 5 <= len(word) <= 30 and not _role(word) else None
    if not found:
        return word
    parts = [part for part in found.groups() if part]
    if all(part in _SHORT for part in parts) and parts[0] in ("pre", "pr", "index", "idx"):
        return word
    return " ".join(_SHORT.get(part, part) for part in parts)


@cache
def _glued() -> re.Pattern[str]:
    """Two or three known words without spaces, of which the last names a field."""

    def any_of(*known: str) -> str:
        words = {word for text in known for word in _plain_words(text)}
        return "|".join(sorted((word for word in words if " " not in word), key=lambda w: (-len(w), w)))

    fields = [_WORDS[role] for role in ("close", "price", "return")]
    leading = [_WORDS[role] for role in ("previous", "open", "high", "low", "adjusted")]
    first = any_of(*fields, *leading, _QUALIFIERS, " ".join(_SHORT), "split cum")
    last = any_of(*fields, "open high low volume factor date time pric index idx cls")
    return re.compile(rf"({first})(?:e?s)??({first})??({last})")


def says(known: str, words: str) -> bool:
    """Whether plain words include one of those known."""
    return bool(_pattern(known).search(words))


@cache
def _plain_words(known: str) -> tuple[str, ...]:
    return tuple(map(plain, known.split()))


@cache
def _pattern(known: str) -> re.Pattern[str]:
    """Whole words, except in the scripts that are written without spaces."""
    words = sorted(_plain_words(known), key=len, reverse=True)
    unspaced = [w for w in words if w[0] > "\u3000" and (len(w) > 1 or known is _FILLER)]
    return re.compile("|".join([*unspaced, rf"\b(?:{'|'.join(words)})\b"]))
