"""What a column's header says that it holds, in the main European and Asian languages."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

# A header takes the first role with a word in it: "Prev Close" is previous, and "Adj Volume" volume.
# An underscore stands for a space.
_WORDS = {
    "previous": """prev previous prior yesterday lag lagged preclose pre_close prevclose vortag vortages
        veille précédent précédente anterior precedente vorige poprzedni önceki предыдущая пред
        前收 昨收 前日終値 전일종가 전일가""",
    "volume": """volume vol volumen volumes volumi volym tickvol turnover umsatz stück stücke wolumen
        obrót quantity qty trades tradecount shares shrout hacim omzet объем объём оборот
        成交 交易量 出来高 売買 거래량 거래대금""",
    "open": """open opening openprc eröffnung eröffnungskurs erster ouverture ouv apertura abertura
        otwarcie açılış öppning открытие откр 开盘 開盤 开市 開市 始値 시가""",
    "high": """high max highest askhi hoch tageshoch haut máximo máxima massimo hoog najwyższy yüksek
        högsta максимум макс 最高 高 高値 고가""",
    "low": """low min lowest bidlo tief tagestief bas mínimo mínima laag najniższy düşük lägsta
        минимум мин 最低 低 安値 저가""",
    "percent change": """pct_change pct_chg pctchange pctchg percent_change percentage_change
        change_percent chg_percent percent_chg percent_var var_percent variation_percent
        涨跌幅 漲跌幅 騰落率 変化率 등락률""",
    "change": """change chg diff difference var variation variación variação variazione veränderung
        änderung zmiana fark изм изменение 涨跌 漲跌 前日比 대비 변동""",
    "other": """cumulative cum ytd mtd factor cfacpr cfacshr coefficient market_cap marketcap dividends
        divamt div_cash ex_dividend splits split_ratio capital_gains spread interest openint vwap
        amount 市值 换手 累计收益 시가총액""",
    "return": """return returns ret rets rtn logret logreturn logreturns dlyret mthret rendite renditen
        rendement rendements rendimiento rentabilidad retorno retornos rendimento rendimenti
        rentabilidade zwrot stopa_zwrotu avkastning getiri доходность
        收益 回报 報酬 リターン 収益 수익률""",
    "adjusted": """adj adjusted adjclose adjprc bereinigt bereinigter angepasst ajusté ajustée ajustado
        ajustada ajust aggiustata rettificato rettificata aangepast skorygowany düzeltilmiş скорр
        скорректированная 复权 復權 调整 調整 経調整 수정""",
    "close": """close closing closeprice schluss schlusskurs schlußkurs clôture fermeture cierre
        chiusura fechamento fecho slot slotkoers zamknięcie stängning stängningskurs slutkurs
        sluttkurs lukkekurs päätös kapanış závěr záró κλείσιμο закрытие закрытия закр đóng_cửa
        penutupan 收盘 收盤 收市 終値 종가""",
    "price": """price prices prc dlyprc px last settle settlement nav value level rate kurs preis
        zuletzt letzter cours dernier prix precio último última prezzo ultimo preço cotação
        cotización koers prijs laatste cena ostatnio senaste pris fiyat şimdi terakhir цена курс
        стоимость 价格 價格 净值 淨值 価格 株価 基準価額 가격 현재가 기준가""",
    "date": """date dates datetime timestamp time unix epoch period caldt dlycaldt datadate tradedate
        yyyymmdd dt datum zeit fecha data dato päivämäärä tarih tanggal ngày ημερομηνία дата время
        日期 时间 時間 日付 年月日 日時 날짜 일자""",
    "year": "year yr yyyy jahr année año ano anno год 年 년",
    "month": "month mon mm monat mois mes mese месяц 月 월",
    "day": "day dd tag jour día giorno день 日 일",
    "id": """ticker symbol permno permco gvkey cusip isin sedol ric id code name security asset
        instrument series stock fund secid wkn símbolo тикер 代码 代碼 名称 銘柄 コード 종목""",
}
# Words that add nothing to a role: "Daily close (USD)" names no series.
_FILLER = """daily weekly monthly simple log ln total net gross percent pct in of de di du del la
    and for split dividend trading traded usd eur gbp gbx jpy chf cny inr cad aud
    价 價 率 额 後 后 前"""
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
    letters = unicodedata.normalize("NFKD", spaced.casefold().replace("ı", "i").replace("ł", "l"))
    bare = unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))
    return " ".join(re.findall(r"[^\W_]+", bare))


def meaning(label: str) -> Meaning:
    words = plain(label)
    role = next((role for role, known in _WORDS.items() if _pattern(known).search(words)), "")
    if re.search(r"(?<!to) (date|time|timestamp)$", words):  # "Close time", but not "year to date".
        role = "date"
    if not role:
        return Meaning("", words, _says(_LOG, words), _says(_PERCENT, words))
    rest = words
    for known in (_WORDS[role], _WORDS["adjusted"], _WORDS["close"], _WORDS["price"], _FILLER):
        rest = _pattern(known).sub(" ", rest)
    # pandas' pct_change gives decimals, whatever its name.
    percent = _says(_PERCENT, re.sub("pct ?change", "", words))
    return Meaning(role, " ".join(rest.split()), _says(_LOG, words), percent)


def _says(known: str, words: str) -> bool:
    return bool(_pattern(known).search(words))


@cache
def _pattern(known: str) -> re.Pattern[str]:
    """Whole words, except in the scripts that are written without spaces."""
    words = sorted(map(plain, known.split()), key=len, reverse=True)
    unspaced = [w for w in words if w[0] > "\u3000" and (len(w) > 1 or known is _FILLER)]
    return re.compile("|".join([*unspaced, rf"\b(?:{'|'.join(words)})\b"]))
