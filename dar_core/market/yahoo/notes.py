"""What a reader should know about a download."""

import pandas as pd

from ...basics.notes import DOUBT, FAULT, REMARK, Note
from ...basics.phrases import count
from ..download_cache import Download
from ..frequency import DAILY
from ..quality import some_days

SAVED_WITHOUT_RANGES = (
    "The saved download has no highs and lows. They will come with Yahoo's next full answer."
)

_FEW_DAYS = 5


def stands_in(reason: str, saved: Download) -> Note:
    days = saved.closes.dropna().index
    text = (
        f"{reason} Using the download of {saved.time:%Y-%m-%d %H:%M} UTC, {_age(saved.time)} "
        f"old, which runs from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}."
    )
    return Note("saved-download", text, FAULT)


def cut_short(lost: pd.Index) -> str:
    return (
        f"Yahoo's answer was cut short: it lacks {count(len(lost), 'day')} of the saved download "
        f"({some_days(lost, 3)})."
    )


def filled_in(lost: pd.Index) -> Note:
    text = f"{cut_short(lost)} The saved prices fill the gap."
    return Note("short-answer", text, DOUBT if len(lost) > _FEW_DAYS else REMARK)


def clamped(earliest: pd.Timestamp) -> Note:
    return Note(
        "longest-period",
        f"Yahoo serves 100 years at most, so it was asked for prices from {earliest:%Y-%m-%d}.",
    )


def left_out(download: Download, first: pd.Timestamp, last: pd.Timestamp | None) -> list[Note]:
    """The days of the period that give no return. Those at its end make the forecast an old one."""
    closes, notes = download.closes.loc[first:last], []
    missing, latest = closes.index[closes.isna()], closes.last_valid_index()
    if len(missing):
        text = f"Days without a price were left out: {some_days(missing)}."
        notes.append(Note("days-without-price", text))
    if latest is not None and latest < closes.index[-1]:
        text = (
            f"Yahoo has no price for the latest day, {closes.index[-1]:%Y-%m-%d}. The forecast is made "
            f"from the close of {latest:%Y-%m-%d}, and misses any move since."
        )
        notes.append(Note("out-of-date", text, FAULT))
    if download.unfinished is not None and (last is None or download.unfinished <= last):
        text = f"{download.unfinished:%Y-%m-%d} was left out: its trading had not ended."
        notes.append(Note("unfinished-day", text))
    return notes


def ended_early(download: Download, last: pd.Timestamp | None) -> list[Note]:
    """A warning if the prices stop well before both the day of the download and the period's end."""
    asked = download.time.tz_localize(None).normalize()
    wanted, latest = min(last or asked, asked), download.closes.last_valid_index()
    if latest is None or (days := (wanted - latest).days) <= DAILY.longest_step:
        return []
    text = (
        f"Yahoo's prices ended on {latest:%Y-%m-%d}, {count(days, 'day')} before {wanted:%Y-%m-%d}, so "
        "the forecast is out of date. Check whether the ticker was delisted, suspended or renamed."
    )
    return [Note("out-of-date", text, FAULT)]


def _age(time: pd.Timestamp) -> str:
    minutes = max((pd.Timestamp.now("UTC") - time).total_seconds() / 60, 0)
    size, unit = (1440, "day") if minutes >= 2880 else (60, "hour") if minutes >= 60 else (1, "minute")
    return count(int(minutes // size), unit)
