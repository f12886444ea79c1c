"""What a header suggests. The sheet's arithmetic has the last word."""

import re
from functools import lru_cache
from typing import NamedTuple

from ..cells.vocabulary import plain, says

IDENTITIES = ("ticker", "code", "id", "name")
SIZES = ("amount", "notional", "weight", "quantity", "size")

_TICKER = """ticker tickers symbol symbols sym tkr symbool symbole simbolo
    emittententicker kortnamn tradingsymbol stockticker epic tidm beurscode kürzel mnemo
    bbg bloomberg 证券代码 股票代码 ティッカー"""
_FUND = "fund funds etf portfolio fonds fond fondo scheme composite filer"
_ACCOUNT = "account acct konto kontonummer depot compte cuenta book desk strategy sleeve client"
_VALUE = """value val valuation mv amount amounts amt betrag montant wert waarde valeur valor valore
    värde verdi værdi arvo wartość importe importo bedrag belopp balance"""
_MARKET_VALUE = """exposure market_value mkt_value mkt_val market_val mv marketvalue mktval marktwert
    kurswert marktwaarde marknadsvärde markedsverdi markedsværdi markkina_arvo valeur_de_marché
    valeur_boursière valorisation valor_de_mercado valore_di_mercato controvalore current_value cur_val
    fair_value present_value position_value positionvalue 市值 評価額 時価 평가금액"""
_WEIGHT = """weight weights weighting weightings wgt wght wt allocation gewicht gewichtung poids
    pondération peso ponderación ponderazione weging vikt andel 权重 權重 比率 构成比 비중"""
_SHARE_OF = """of to account acct assets fund funds portfolio port nav net total value holding holdings
    aum tna mv exposure anteil depot actif share"""
_PRICE = """price prices px prc close closing last ltp cmp nav kurs koers slotkoers schlusskurs cours
    prix precio prezzo preço preis kurssi sluttkurs lukkekurs senaste quote mark unit_value value_per
    价格 株価 現在値"""
_PAST = """cost costs basis avg average purchase purchased paid buy bought entry invested open opening
    gav einstand einstandskurs einstandswert kaufkurs kaufwert kaufpreis anskaffningsvärde inköpsvärde
    kostpris revient pru carico prior previous prev beginning book_value"""
_DEALT = "trade traded transaction deal execution executed exec fill acquisition original issue"
_NO_SIZE = """gain gains loss pnl p_l pl profit change chg chng return returns yield ytd mtd dividend
    dividends income unrealized unrealised realized realised target benchmark bench bmrk bmk active
    index rate accrued interest fee fees commission cap capitalization outstanding issued volume
    duration beta delta rating ratings rtg score rank ratio high low limit day today margin result
    performance perf discrepant pledged term voting lending loan belåningsvärde avkastning gewinn
    rendite tax expense vol volatility var risk contribution creation discretion recommendation signal
    analyst period horizon proxy hedged"""

# The first that fits is the role.
_ROLES = (
    (
        "maturity",
        "maturity fälligkeit échéance vencimiento scadenza coupon couponyield kupon cpn cedola",
    ),
    ("strike", "strike put_call putcall call_put"),
    ("fx", "fx fxrate exchange_rate wechselkurs devisenkurs valutakurs taux_de_change tipo_de_cambio"),
    ("multiplier", "mult multiplier contract_size point_value"),
    ("date", "date datum fecha as_of asof stichtag dato time"),
    (
        "side",
        """side direction long_short l_s ls buy_sell b_s position_type richtung sens action trans_code
        transaction_type trade_type sell_buy purchase_sale sale_purchase purchase_or_sale buy_or_sell
        bought_sold kauf_verkauf achat_vente compra_venta""",
    ),
    ("past", _PAST),
    ("other", _NO_SIZE),
    ("weight", _WEIGHT),
    ("amount", _MARKET_VALUE),
    ("notional", "notional nominalwert notionnel nocional nozionale nominale_waarde valore_nominale"),
    ("currency", "currency ccy curr crncy währung marktwährung devise divisa valuta moneda valuutta"),
    ("price", _PRICE),
    ("ticker", _TICKER),
    ("exchange", "exchange exch mic venue listing börse bourse bolsa borsa beurs marknad handelsplatz"),
    ("country", "country location domicile land standort pays país paese locatie lieu localización"),
    ("sector", "sector sektor secteur settore industry branche region gics theme"),
    (
        "type",
        """type typ tipo kind class classe clase category anlageklasse assetclass beleggingscategorie
        sectype gattung wertpapierart""",
    ),
    ("id", "isin cusip sedol figi wkn valoren permno conid"),
    (
        "quantity",
        """quantity qty shares units par face faceamount contracts anzahl stück stücke stückzahl
        bestand menge nominale quantité quantità quantidade cantidad acciones aantal aandelen antal
        antall volym määrä ilość prnamt prn_amt 数量 股数 株数 수량""",
    ),
    ("amount", _VALUE),
    ("code", "ric code id identifier código codice kod 代码 コード 종목코드"),
    ("account", _ACCOUNT),
    (
        "name",
        """asset assets instrument security securities stock stocks name names company description
        issuer investment product produkt producto prodotto produit namn navn naam nom nome nombre
        nimi titel titre libellé bezeichnung wertpapier värdepapper scrip constituent coin 名称 銘柄
        종목명""",
    ),
    ("size", "position positions pos holding holdings size nominal long short"),
    ("fund", _FUND),
)
_MONEY_ALONE = re.compile(r"(in )?(usd|eur|gbp|chf|dollars)|equity|net|total|gross")


class Header(NamedTuple):
    """Among the columns of one ``role``, that with the lowest ``rank`` is the likeliest."""

    role: str
    rank: int
    words: str


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    words = plain(re.sub(r"(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text[:200]))
    role = next((role for role, known in _ROLES if says(known, words)), "")
    if says("percent percentage pct", words) and role not in ("past", "other", "maturity", "weight"):
        is_share = says(_SHARE_OF, words) or " " not in words
        return Header("weight" if is_share else "", 1, words)
    if role == "past" and says("close closing", words) and not says("cost value", words):
        return Header("price", 2, words)
    if role == "past" and says("qty quantity position shares", words) and says("open", words):
        role = "quantity"
    if role == "other" and says(_MARKET_VALUE, words) and says("incl including with", words):
        return Header("amount", 2, words)  # Such as a value with accrued interest.
    if role == "price" and says(_VALUE, words) and not says("unit per nav", words):
        role = "amount"
    if role == "price" and says(_DEALT, words) and not says("last latest", words):
        role = "past"
    if role == "currency" and says(_VALUE, words):
        role = "amount"
    if (role == "amount" and says("per unit", words)) or words == "net asset value":
        role = "price"
    if role == "type" and says("account acct", words):
        role = "other"
    if role in ("ticker", "code", "name") and says(f"{_FUND} parent", words):
        role = "fund" if not says("holding holdings security", words) else role
    if role == "ticker" and says("account acct", words):
        role = "fund"
    if role == "name" and says("net total", words):
        role = "other"
    if not role and _MONEY_ALONE.fullmatch(words):
        return Header("amount", 6, words)
    return Header("exchange" if words in ("market", "markt") else role, _rank(role, words), words)


def _rank(role: str, words: str) -> int:
    if role == "amount":
        rank = 0 if says(_MARKET_VALUE, words) else 3
        return rank + 4 * says("local lokale lokalwährung native", words) + says("gross", words)
    if role == "ticker":
        return 2 * says("underlying", words) + says("bbg bloomberg", words) - says("yahoo", words)
    if role == "name":
        return 0 if says("asset assets instrument security stock stocks", words) else 1
    if role == "currency":
        if says("base fund portfolio account reporting", words):
            return 2
        return 0 if says("market local trading price quote marktwährung mercado marché", words) else 1
    return 0
