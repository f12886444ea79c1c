"""The markets that Yahoo covers, and the names and codes by which others know them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


class Market(NamedTuple):
    """``suffix`` is Yahoo's, and is empty for the United States. ``currency`` is that of its prices."""

    suffix: str
    currency: str
    country: str
    bloomberg: str = ""
    names: str = ""


# Suffix | currency | country | Bloomberg's codes | MICs, brokers' codes and words of the name.
# A country's main market comes first.
_TABLE = """
   |USD|US|US UN UW UQ UR UA UP UF UV|xnys xnas xase arcx bats xngs xnms xncm nyse nasdaq nasd nsdq amex
    arca nysearca nyseamerican new_york cboe_bzx nms nyq ngm pcx nas nys iex otc pink
    nasdaqgs nasdaqgm nasdaqcm ngs ncm nsq nysemkt nyse_mkt nyse_american american_stock_exchange cboe
    bzx batz bts edgx edga memx iexg island otcm otcpk otcqx otcqb otcbb otcmkts ootc pinx pnk mutf
    nmfqs nnqs us u_s
TO |CAD|CA|CN CT|xtse tsx toronto tor
V  |CAD|CA|CV|xtsx tsxv tsx_venture tsx_v toronto_venture venture cve
CN |CAD|CA|CF|xcnq cnsx canadian_securities canadian_national
NE |CAD|CA|QF|neoe neo aequitas cboe_canada
MX |MXN|MX|MM MF|xmex bmv mexi mexicana
SA |BRL|BR|BZ BS|bvmf xbsp bovespa b3 sao_paulo
BA |ARS|AR|AR|xbue bcba buenos_aires
SN |CLP|CL|CI|xsgo santiago
CL |COP|CO|CB|xbog bvc
LM |PEN|PE|PE|xlim lima
CR |VES|VE|VC|bvca caracas
L  |GBp|GB|LN|xlon aimx lse lseetf lon london londres londra aim
IL |USD|GB|LI|xlom iob lseiob1
AQ |GBp|GB|PZ|aqse aquis
XC |GBp|GB||cboe_uk
IR |EUR|IE|ID|xdub xmsm ised dublin irish
DE |EUR|DE|GY GR|xetr xeta xet xetra etr ibis ibis2 ger deutsche_borse deutsche_boerse tradegate tdg
F  |EUR|DE|GF|xfra fra fwb frankfurt
BE |EUR|DE|GB|xber berlin
BM |EUR|DE||bremen
DU |EUR|DE|GD|xdus dusseldorf
HM |EUR|DE|GH|xham hamburg
HA |EUR|DE|GI|xhan hannover hanover
MU |EUR|DE|GM|xmun munich munchen gettex
SG |EUR|DE|GS|xstu swb stuttgart
PA |EUR|FR|FP|xpar epa sbf par paris parigi
NX |EUR|FR||
AS |EUR|NL|NA|xams ams aeb eam amsterdam
XD |EUR|NL||cboe_europe
BR |EUR|BE|BB|xbru ebr bru enext_be brussels bruxelles brussel
LS |EUR|PT|PL|xlis eli lisbon lisboa lissabon
MI |EUR|IT|IM|xmil mtaa etfp bit bvme mil milan milano mailand italiana
TI |EUR|IT||etlx eurotlx
MC |EUR|ES|SM SQ|xmad xmce bme mad madrid
VI |EUR|AT|AV|xwbo wbah vie vienna wien wiener
AT |EUR|GR|GA|xath athens athen
SW |CHF|CH|SW SE VX|xswx xvtx swx vtx ebs six swiss zurich
ST |SEK|SE|SS|xsto ssme fnse sto sfb stockholm stockholmsborsen
CO |DKK|DK|DC|xcse cph copenhagen kopenhagen kobenhavn
HE |EUR|FI|FH|xhel hel hex helsinki
OL |NOK|NO|NO|xosl osl oslo
IC |ISK|IS|IR|xice reykjavik
TL |EUR|EE|ET|xtal tallinn
RG |EUR|LV|LR|xris riga
VS |EUR|LT|LH|xlit vilnius
WA |PLN|PL|PW|xwar wse gpw warsaw warschau
PR |CZK|CZ|CP CK|xpra prague prag
BD |HUF|HU|HB|xbud budapest
RO |RON|RO|RE|xbse bvb bucharest
IS |TRY|TR|TI|xist bist istanbul
ME |RUB|RU|RM RX|misx moex moscow
TA |ILA|IL|IT|xtae tase tlv tel_aviv
SR |SAR|SA|AB|xsau tadawul saudi
SAU|SAR|SA||
AE |AED|AE|UH DB|xdfm dfm dubai
AD |AED|AE|DH|xads adx abu_dhabi
QA |QAR|QA|QD|dsmd doha
KW |KWF|KW|KK|xkuw
CA |EGP|EG|EY EC|xcai egx cairo egyptian
JO |ZAc|ZA|SJ|xjse jse johannesburg
T  |JPY|JP|JP JT|xtks xjpx tyo tsej jpx tokyo tokio
S  |JPY|JP||xsap sapporo
HK |HKD|HK|HK|xhkg hkg hkex sehk hong_kong hongkong
SS |CNY|CN|CH CG C1|xshg xssc sha shanghai
SZ |CNY|CN|CS C2|xshe xsec she szse shenzhen
BJ |CNY|CN||bjse beijing
KS |KRW|KR|KS KP|xkrx krx kospi
KQ |KRW|KR|KQ|xkos kosdaq
TW |TWD|TW|TT|xtai twse tpe
TWO|TWD|TW||roco tpex gretai taipei_exchange
NS |INR|IN|IN IS|xnse nse
BO |INR|IN|IB|xbom bse bom bombay
SI |SGD|SG|SP|xses sgx
KL |MYR|MY|MK|xkls klse kuala_lumpur
JK |IDR|ID|IJ|xidx idx jakarta
BK |THB|TH|TB|xbkk bkk bangkok
PS |PHP|PH|PM|xphs philippine
VN |VND|VN|VN VM|xstc hose ho_chi_minh hochiminh
KA |PKR|PK|PA|xkar karachi
CM |LKR|LK|SL|xcol colombo
AX |AUD|AU|AU AT|xasx asx australian sydney
XA |AUD|AU||cboe_australia
NZ |NZD|NZ|NZ|xnze nzx nze
"""
_COUNTRIES = """
US usa united_states vereinigte_staaten etats_unis estados_unidos stati_uniti verenigde_staten
CA canada kanada;MX mexico mexiko mexique messico;BR brazil brasilien bresil brasil brasile
AR argentina;CL chile;CO colombia kolumbien;PE peru;VE venezuela
GB uk united_kingdom great_britain vereinigtes_konigreich grossbritannien royaume_uni reino_unido
GB regno_unito verenigd_koninkrijk storbritannien;IE ireland irland irlande irlanda ierland
DE germany deutschland allemagne alemania germania duitsland tyskland
FR france frankreich francia frankrijk frankrike
NL netherlands niederlande pays_bas paises_bajos holanda paesi_bassi olanda nederland
BE belgium belgien belgique belgica belgio belgie;PT portugal portogallo
IT italy italien italie italia;ES spain spanien espagne espana spagna spanje
AT austria osterreich autriche oostenrijk;GR greece griechenland grece grecia
CH switzerland schweiz suisse suiza svizzera zwitserland
SE sweden schweden suede suecia svezia zweden sverige
DK denmark danemark dinamarca danimarca denemarken danmark;FI finland finnland finlande finlandia
NO norway norwegen norvege noruega norvegia noorwegen norge;IS iceland;EE estonia;LV latvia
LT lithuania;PL poland polen pologne polonia;CZ czech czechia tschechien;HU hungary ungarn
RO romania;TR turkey turkiye turkei;RU russia russian russland;IL israel israele
SA saudi;AE emirates emirate uae;QA qatar katar;KW kuwait;EG egypt agypten
ZA south_africa sudafrika afrique_du_sud sudafrica;JP japan japon giappone;HK hong_kong hongkong
CN china chine cina;KR korea sudkorea coree corea;TW taiwan;IN india indien inde
SG singapore singapur singapour;MY malaysia;ID indonesia indonesien;TH thailand;PH philippines
VN vietnam;PK pakistan;LK sri_lanka;AU australia australien australie;NZ new_zealand neuseeland
"""
# Operators of several markets, whose name alone does not say which.
_SHARED = {"euronext", "omx", "nordic", "baltic", "north"}
# These are American alone, and give way to any other market that is named, as in "Nasdaq Helsinki".
_ALSO_ABROAD = {"nyse", "nasdaq", "cboe", "bats", "otc"}
# Words of an exchange's name that do not say where it is.
_GENERIC = """stock stocks exchange exchanges exch se market markets mkt securities equity equities
    share shares cash main prime standard first growth global select capital national international
    financial composite consolidated all board segment regulated electronic trading clearing group
    sheets the of and formerly known as inc llc ltd limited plc ag asa ab oy sa spa nv co corp bors
    borse boerse borsen beurs bourse bolsa borsa bursa valores valori comercio mercado continuo balcao
    de di da del la a s n v p mainboard large mid small cap blue chips access star sets sibe mta micex
    st eq gs gm cm bm f intermarket non quotation service"""
# What a column of exchanges may hold in place of one: a broker's routing, or a class of markets.
_NO_EXCHANGE = """smart smartrouting best auto sor routed routing default any various multiple
    overnight ibkrats dark primary listed public mutual fund funds etf equity equities stock stocks
    developed emerging frontier domestic market markets cash other unknown"""

_ROWS = [line.split("|") for line in _TABLE.replace("\n    ", " ").strip("\n").split("\n")]
MARKETS = {row[0].strip(): Market(*map(str.strip, row)) for row in _ROWS}
US = MARKETS[""]
BY_BLOOMBERG = {code: market for market in MARKETS.values() for code in market.bloomberg.split()}
BY_COUNTRY = {market.country: market for market in reversed(MARKETS.values())}
_BY_NAME = {name: market for market in MARKETS.values() for name in market.names.split()}
_COUNTRY_OF = {
    name: entry.split()[0]
    for entry in re.split("[;\n]", _COUNTRIES.strip())
    for name in entry.split()[1:]
}
_PLACELESS = {*_SHARED, *_GENERIC.split(), *_NO_EXCHANGE.split()}


@lru_cache(maxsize=1024)
def market_named(exchange: str) -> Market | None:
    """The market with this name or code, or None unless the whole name fits one country.

    "NYSE Euronext Paris" is Paris. "BATS Europe" has a word that we cannot place, and "Shanghai-Hong
    Kong Stock Connect" has two places, so neither is known.
    """
    parts = _parts(exchange)
    places = [part for part in parts if part not in _PLACELESS]
    if not all(place in _BY_NAME or place in _COUNTRY_OF for place in places):
        return None
    places = [place for place in places if place not in _ALSO_ABROAD] or places
    found = [_BY_NAME[place] for place in places if place in _BY_NAME]
    found += [BY_COUNTRY[_COUNTRY_OF[place]] for place in places if place not in _BY_NAME]
    if len({market.country for market in found}) != 1:
        return None
    return None if found[0] is US and _SHARED.intersection(parts) else found[0]


@lru_cache(maxsize=1024)
def is_unknown_exchange(exchange: str) -> bool:
    """Whether an exchange is named that we cannot place. A broker's routing, as SMART, names none."""
    is_named = not set(_words(exchange)) <= set(_NO_EXCHANGE.split())
    return is_named and not market_named(exchange) and exchange not in BY_BLOOMBERG


@lru_cache(maxsize=1024)
def country_code(country: str) -> str:
    """The two letters of a country that is given by name or by code, or "" if it is not known."""
    named = (_COUNTRY_OF[phrase] for phrase in _phrases(country) if phrase in _COUNTRY_OF)
    return next(named, country if re.fullmatch("[A-Z]{2}", country) else "")


def _words(text: str) -> list[str]:
    bare = unicodedata.normalize("NFKD", text[:100].casefold().replace("ø", "o"))
    return re.findall(r"[^\W_]+", "".join(c for c in bare if not unicodedata.combining(c)))


def _phrases(text: str) -> list[str]:
    """Each run of up to three words, the longest first."""
    words = _words(text)
    return ["_".join(words[i : i + n]) for n in (3, 2, 1) for i in range(len(words) - n + 1)]


def _parts(text: str) -> list[str]:
    """The words in order, with those that name one market or country together joined into one."""
    words, parts = _words(text), []
    while words:
        runs = ("_".join(words[:n]) for n in (3, 2))
        parts.append(next((run for run in runs if run in _BY_NAME or run in _COUNTRY_OF), words[0]))
        del words[: parts[-1].count("_") + 1]
    return parts
