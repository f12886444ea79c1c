"""The ways in which one date is written."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from .vocabulary import plain

# English, German, French, Spanish, Italian, Portuguese, Dutch, Polish, Turkish and Russian.
_MONTHS = """
    january januar jänner janvier enero gennaio janeiro januari stycznia styczeń ocak января январь
    february februar février febrero febbraio fevereiro februari lutego luty şubat февраля февраль
    march märz maerz mrz mär mars marzo março maart mrt marca marzec mart марта
    april avril abril aprile kwietnia kwiecień nisan апреля апрель
    may mai mayo maggio maio mei maja mayıs мая май
    june juni juin junio giugno junho czerwca czerwiec haziran июня июнь
    july juli juillet julio luglio julho lipca lipiec temmuz июля июль
    august août agosto augustus augusti sierpnia sierpień ağustos августа
    september septembre septiembre settembre setembro września wrzesień eylül сентября сентябрь
    october oktober octobre octubre ottobre outubro października ekim октября октябрь
    november novembre noviembre novembro listopada kasım ноября ноябрь
    december dezember décembre diciembre dicembre dezembro grudnia grudzień aralık декабря декабрь
"""
_MONTH_OF = {
    name[:length]: month
    for month, names in enumerate(_MONTHS.strip().splitlines(), start=1)
    for name in plain(names).split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_IDLE_WORDS = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|st|nd|rd|th|er|of|de|del|г|r|m"
    r"|mo|di|mi|do|fr|sa|so|\w+tag|mittwoch|\w+di|dimanche|lunes|martes|miercoles|jueves|viernes"
    r"|[年月日년월일火水木金土]+"
)
_TIME = re.compile(
    r"(?:^|[T\s,_]+)(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([AP]M)?|-([AP]M))"
    r"\s*(?:[A-Z]{1,5}|[A-Z]+/[A-Z_]+)?\s*(?:[-+]\d\d?(?::?\d\d)?)?(?:\s*\(?[A-Z]{3,5}\)?)?(?=$|\s\d{4}$)",
    re.IGNORECASE,
)
_COMPACT_TIME = re.compile(r"(?<=^\d{8})[T ](\d\d)(\d\d)(\d\d)Z?$")
_QUARTER = re.compile(r"(\d{4})\W?Q([1-4])|Q([1-4])\W?(\d{4})", re.IGNORECASE)

KNOWN, EITHER, NAMED = range(3)


class Parts(NamedTuple):
    """Three numbers and the time of day. What the numbers are depends on the form:

    KNOWN: year, month, day. EITHER: as written, in an order that the whole column must decide.
    NAMED: as written around a named month, so that only the day and a short year can be confused.
    """

    form: int
    first: int
    second: int
    third: int
    seconds: int = 0


def split_time(cell: str) -> tuple[str, int | None]:
    """The cell without its time, and that time in seconds. A zone is dropped: the local day counts."""
    if len(cell) > 60 or not (":" in cell or cell[-1:] in "Mm") or not (found := _TIME.search(cell)):
        return cell, None
    hours, minutes, seconds = (int(part or 0) for part in found.group(1, 2, 3))
    if half := (found[4] or found[5] or "").upper():
        hours = hours % 12 + 12 * (half == "PM")
    time = min(3600 * hours + 60 * minutes + seconds, 86_399)
    return cell[: found.start()] + cell[found.end() :], time


def date_parts(cell: str) -> Parts | None:
    """None unless the cell is written as a date. A plain number never is."""
    if not 5 <= len(cell) <= 60:
        return None
    text, seconds = split_time(_COMPACT_TIME.sub(r" \1:\2:\3", cell.strip("'=\"")))
    if seconds is not None and re.fullmatch(r"[0-9]{8}", text):
        return Parts(KNOWN, int(text[:4]), int(text[4:6]), int(text[6:]), seconds)
    parts = _day_parts(text)
    return parts._replace(seconds=seconds) if parts and seconds else parts


def _day_parts(text: str) -> Parts | None:
    if found := re.fullmatch(r"([0-9]{4})([-/.])([0-9]{1,2})\2([0-9]{1,2})(?:Z|[-+]\d\d:\d\d)?", text):
        return Parts(KNOWN, int(found[1]), int(found[3]), int(found[4]))
    text = unicodedata.normalize("NFKC", text)
    if found := _QUARTER.fullmatch(text):
        return Parts(KNOWN, int(found[1] or found[4]), 3 * int(found[2] or found[3]) - 2, 1)
    digits = re.findall(r"[0-9]+", text)
    if not 1 <= len(digits) <= 3 or any(len(run) not in (1, 2, 4) for run in digits):
        return None
    months = [month for word in re.findall(r"[^\W\d_]+", text) if (month := _month(word)) != 0]
    if None in months or re.search(r"[%$€£;|]|^[-+−(]", text):
        return None
    numbers, long = [int(run) for run in digits], [len(run) == 4 for run in digits]
    if months:
        return _around_month(months[-1] or 0, numbers, long, text[:1].isdigit())
    if long == [True, False, False]:
        return Parts(KNOWN, *numbers) if not re.search(r"\d,\d", text) else None
    if len(numbers) == 3 and not any(long[:2]) and len(digits[2]) > 1:
        return Parts(EITHER, *numbers) if not re.search(r"\d,\d", text) else None
    if len(numbers) == 2 and sum(long) == 1 and not re.search(r"\d[.,\s]\d", text):
        year, month = numbers if long[0] else numbers[::-1]
        return Parts(KNOWN, year, month, 1)
    return None


def _around_month(month: int, numbers: list[int], long: list[bool], day_leads: bool) -> Parts | None:
    if len(numbers) == 1:
        return Parts(KNOWN, numbers[0], month, 1)
    if len(numbers) > 2 or all(long):
        return None
    if any(long) or not day_leads:
        year, day = numbers if long[0] else numbers[::-1]
        return Parts(KNOWN, year, month, day)
    return Parts(NAMED, numbers[0], month, numbers[1])


@lru_cache(maxsize=512)
def _month(word: str) -> int | None:
    """A month's number, 0 for a word that may stand in a date, and None for any other."""
    word = plain(word.lower())
    return _MONTH_OF.get(word, 0 if _IDLE_WORDS.fullmatch(word) else None)
