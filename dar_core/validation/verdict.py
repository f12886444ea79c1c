"""What a backtest says of a model, in words. `judgement` decides it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ..basics.notes import Note
from ..basics.phrases import count, level_name, listed, p_value
from ..market.omissions import LEFT_OUT, in_words
from . import basel
from .clustering import BURST_DAYS
from .judgement import Finding, Judgement, busiest_two_years, tone_of
from .named_tests import CC, DEPTH, POF, Test, light

WORDS = {"good": "Passes", "fair": "Care", "bad": "Fails", "none": "Too few"}

# The codes of a run's notes on doubtful days: where the next forecast rests on them, and where not.
DOUBTFUL_DAYS, HARMLESS_DAYS = "doubtful-days", "harmless-days"
SEEN_BY_PRIOR = "seen-by-prior"
# While a warning with one of these codes stands, tests that find nothing are not called a pass.
_UNDERMINING = {
    DOUBTFUL_DAYS,
    *("loss-over-all", "no-loss", "far-beyond-worst"),
    *("bad-ticks", "splits", "unit-change", "prices-at-zero", "stale-prices", "filled-weekends"),
    *("frequency-changes", "columns-disagree", "unexplained-flows"),
}


@dataclass(frozen=True)
class Answer:
    """One of the verdict's plain questions. ``fault`` is a clause for the headline, or is empty."""

    question: str
    tone: str
    word: str
    text: str
    p_value: float = math.nan
    fault: str = ""


@dataclass(frozen=True)
class Verdict:
    """The judgement on a backtest.

    Attributes
    ----------
    tone
        "good", "fair" for care, "bad" for failure, or "none" where there is too little to go on.
    headline, summary
        The judgement in a sentence, and how sure it is.
    p_value
        The chance that a correct model would look this bad, all questions and levels together.
    answers
        Whether the count is right, whether the exceptions cluster, and whether the ES is deep enough.
    recent
        How the last 250 days went. It is said apart from the history, and does not decide the tone.
    data_in_doubt
        Whether the figures rest on doubtful data. The tone is then "fair" at best.
    """

    tone: str
    headline: str
    summary: str
    p_value: float = math.nan
    answers: tuple[Answer, ...] = ()
    recent: Answer | None = None
    data_in_doubt: bool = False

    @property
    def detail(self) -> str:
        """The summary, the size of each fault, and the recent past."""
        faults = [answer.text for answer in self.answers if answer.fault]
        return " ".join([*faults, self.summary, *([self.recent.text] if self.recent else [])])


def word_verdict(
    judgement: Judgement,
    tests: pd.DataFrame,
    hits: dict[float, pd.Series],
    size: float,
    period: str,
    lights: bool,
    earlier: int,
    advice: str,
) -> Verdict:
    """``lights`` says whether Basel's traffic light applies to these forecasts.

    ``hits`` has each level's exceptions on its own days, and ``earlier`` days precede those tested.
    ``advice`` says how to get more forecasts, should these be too few.
    """
    answers: tuple[Answer, ...] = (
        _cluster_answer(judgement.clusters, hits, size, period),
        _depth_answer(judgement.depth, tests, size),
    )
    if judgement.too_few:
        answers = tuple(map(_without_praise, answers))
    answers = (_count_answer(judgement.counts, tests, size, judgement.too_few), *answers)
    sentences = [
        _certainty(judgement, max(map(len, hits.values())), advice),
        _single_tests(judgement, tests, size),
    ]
    if lights:
        sentences.append(_red_light(tests, period, earlier))
    return Verdict(
        judgement.tone,
        _headline(judgement.tone, [answer.fault for answer in answers if answer.fault]),
        " ".join(filter(None, sentences)),
        judgement.p_value,
        answers,
        _recent_answer(tests, period, lights),
    )


def qualified(verdict: Verdict, notes: Sequence[Note]) -> Verdict:
    """The verdict with what these notes say of the data: days in doubt or left out, and more."""
    doubts = [note for note in notes if note.serious and note.code in _UNDERMINING]
    if doubts:
        verdict = _in_doubt(verdict, _days_of(doubts))
    elif days := _days_of(note for note in notes if note.code == HARMLESS_DAYS):
        verdict = _beside_harmless_days(verdict, days)
    verdict = _on_a_part(verdict, notes)
    if seen := [note for note in notes if note.code == SEEN_BY_PRIOR]:
        verdict = replace(verdict, summary=f"{seen[0]} {verdict.summary}")
    if days := _days_of(note for note in notes if note.code == LEFT_OUT):
        headline = verdict.headline[0].lower() + verdict.headline[1:]
        verdict = replace(verdict, headline=f"With {days} left out, {headline}")
    return verdict


def _on_a_part(verdict: Verdict, notes: Sequence[Note]) -> Verdict:
    """A backtest can find no fault in a risk that the portfolio's series does not have."""
    if verdict.tone != "good":
        return verdict
    if missing := [note for note in notes if note.code in ("no-size", "main-risk-missing")]:
        headline = f"Use these figures with care. {missing[-1]}"
        summary = f"The backtest does not reject the model. {verdict.summary}"
        return replace(verdict, tone="fair", headline=headline, summary=summary)
    if any(note.code == "coverage" for note in notes):
        return replace(
            verdict, headline="The model passes its backtest on the positions that it covers."
        )
    return verdict


def _days_of(notes: Iterable[Note]) -> str:
    return in_words(day for note in notes for day in note.days)


def _beside_harmless_days(verdict: Verdict, days: str) -> Verdict:
    """They hardly move the next forecast, but they were among the data that were fitted and tested."""
    if verdict.tone != "good":
        headline = f"{verdict.headline} The backtest includes the doubtful data of {days}."
        return replace(verdict, headline=headline)
    headline = f"The backtest does not reject the model, but it includes the doubtful data of {days}."
    return replace(verdict, tone="fair", headline=headline, data_in_doubt=True)


def _in_doubt(verdict: Verdict, days: str) -> Verdict:
    rests = (
        f"rest on the doubtful data of {days}"
        if days
        else "rest on the doubtful data that the warnings name"
    )
    if verdict.tone != "good":
        cause = "" if verdict.tone == "none" else ", which may be the cause"
        headline = f"{verdict.headline} The figures {rests}{cause}."
        return replace(verdict, headline=headline, data_in_doubt=True)
    return replace(
        verdict,
        tone="fair",
        headline=f"Use these figures with care: they {rests}.",
        summary=f"The backtest does not reject the model. {verdict.summary}",
        data_in_doubt=True,
    )


def _headline(tone: str, faults: list[str]) -> str:
    return {
        "good": "The model passes its backtest.",
        "none": "There is too little to judge this model by.",
        "fair": f"Use this model with care: there are signs that {listed(faults)}.",
        "bad": f"The model fails its backtest: {listed(faults)}.",
    }[tone]


def _without_praise(answer: Answer) -> Answer:
    """On so few forecasts, to find no fault is no answer."""
    if answer.tone != "good":
        return answer
    return replace(answer, tone="none", word="Too few", text="So few forecasts cannot show it.")


def _certainty(judgement: Judgement, days: int, advice: str) -> str:
    p = p_value(judgement.p_value)
    if judgement.tone == "none":
        return (
            f"The backtest does not reject it ({p}), but that says little with only "
            f"{count(days, 'forecast')}. {advice}"
        )
    how_often = {"good": "can well", "fair": "would seldom", "bad": "would hardly ever"}[judgement.tone]
    return f"A correct model {how_often} look like this ({p} for the whole backtest)."


def _single_tests(judgement: Judgement, tests: pd.DataFrame, size: float) -> str:
    """Where LR POF and LR CC, the best known tests, seem to disagree with the whole."""
    rejections = [
        f"{test.short} rejects it at {levels}"
        for test in (POF, CC)
        if (levels := _rejections(test, tests, size))
    ]
    if judgement.p_value >= size and rejections:
        return f"Taken alone, {', and '.join(rejections)}, but among many tests that can be chance."
    if judgement.p_value < size and not (tests[CC.p] < size).any():
        return "It passes LR CC, which looks only at the count and at exceptions in a row."
    return ""


def _rejections(test: Test, tests: pd.DataFrame, size: float) -> str:
    levels = [level_name(level) for level in tests.index[tests[test.p] < size]]
    return listed(levels) if levels else ""


def _red_light(tests: pd.DataFrame, period: str, earlier: int) -> str:
    red = tests[tests["basel_red_days"] > 0]
    if red.empty:
        return ""
    row = red.loc[level := basel.main_level(red.index)]
    days = row["observations"] + min(earlier, basel.DAYS - 1)
    chance = basel.chance_of_reaching(row["basel_most"], days, level)
    share = "under 0.1%" if chance < 0.001 else f"about {chance:.{0 if chance >= 0.01 else 1}%}"
    return (
        f"Basel's light at {level_name(level)} was red for {count(row['basel_red_days'], period)}, "
        f"with up to {row['basel_most']} exceptions in {basel.DAYS}; a correct model gets that far in "
        f"{share} of backtests this long."
    )


def _count_answer(found: Finding, tests: pd.DataFrame, size: float, too_few: bool) -> Answer:
    """With ``too_few`` forecasts, a count that shows no fault is stated but not praised."""
    question, tone = "Is the count right?", tone_of(found.p_value, size)
    row = tests.loc[basel.main_level(tests.index) if tone == "good" else found.level]
    text = f"At {level_name(float(row.name))} {_exceptions(row['exceptions'], row['expected'])}"
    if tone == "good" and too_few:
        return Answer(question, "none", "Too few", f"{text}.", found.p_value)
    if tone == "good" and (rejected := _rejections(POF, tests, size)):
        text += f". LR POF alone rejects the count at {rejected}; among many tests that can be chance."
        return Answer(question, tone, "Roughly", text, found.p_value)
    if tone == "good":
        text += ". No level is off by more than chance." if len(tests) > 1 else "."
        return Answer(question, tone, "Yes", text, found.p_value)
    if not math.isnan(found.size):
        text += f": the VaR would have to be {_change(found.size)}"
    fault = f"its VaR is exceeded too {'often' if row['exceptions'] > row['expected'] else 'seldom'}"
    return Answer(question, tone, "No", f"{text}.", found.p_value, fault)


def _cluster_answer(found: Finding, hits: dict[float, pd.Series], size: float, period: str) -> Answer:
    question, tone = "Do the exceptions cluster?", tone_of(found.p_value, size)
    if tone == "none":
        return Answer(question, tone, "Too few", "It takes two exceptions to tell.")
    if tone == "good":
        return Answer(
            question, tone, "No", "They are spread as chance could spread them.", found.p_value
        )
    column, main = hits[found.level], basel.main_level(hits)
    days = min(BURST_DAYS, len(column))
    text = (
        f"At {level_name(found.level)}, the worst {count(days, period)} hold {found.size:.0f} "
        f"exceptions, where an even spread would give {days * column.mean():.1f}."
    )
    if busiest := busiest_two_years(hits[main]):
        text += (
            f" Of the {hits[main].sum():,} at {level_name(main)}, {busiest[1]:,} fall "
            f"in {busiest[0]}–{(busiest[0] + 1) % 100:02}."
        )
    return Answer(question, tone, "Yes", text, found.p_value, "its exceptions come in clusters")


def _depth_answer(found: Finding | None, tests: pd.DataFrame, size: float) -> Answer:
    question = "Is the ES deep enough?"
    if found is None:
        return Answer(question, "none", "No ES", "These forecasts have no expected shortfall to test.")
    tone = tone_of(found.p_value, size)
    if tone == "none":
        return Answer(
            question, tone, "Too few", "It takes an exception, and an ES that is a loss, to tell."
        )
    if tone == "good" and (rejected := _rejections(DEPTH, tests, size)):
        text = f"The depth test alone rejects it at {rejected}; among many tests that can be chance."
        return Answer(question, tone, "Roughly", text, found.p_value)
    if tone == "good":
        text = "The exceptions go no deeper than the ES and chance allow."
        return Answer(question, tone, "Yes", text, found.p_value)
    level, change = level_name(found.level), _change(found.size)
    text = f"To match the exceptions at {level}, the ES would have to be {change}."
    return Answer(question, tone, "No", text, found.p_value, "its ES is too small")


def _recent_answer(tests: pd.DataFrame, period: str, lights: bool) -> Answer:
    row = tests.loc[level := basel.main_level(tests.index)]
    days = count(row["basel_days"], period)
    found = _exceptions(row["basel_exceptions"], level * row["basel_days"])
    question, text = (
        f"How did the last {days} go?",
        f"In the last {days}, at {level_name(level)}, {found}",
    )
    if not lights:
        return Answer(question, "none", "No light", f"{text}.")
    zone, (word, tone) = row["basel_zone"], light(row)
    if tone == "none":
        return Answer(question, tone, word, f"{text}. Basel's light needs {basel.DAYS}.")
    text += f": Basel's light is {zone}."
    if zone != "red" and len(red := tests.index[tests["basel_zone"] == "red"]):
        text += f" At {listed([level_name(other) for other in red])} the same rule gives red."
    return Answer(question, tone, word, text)


def _exceptions(number: int, expected: float) -> str:
    verb = "is" if number == 1 else "are"
    return f"there {verb} {count(number, 'exception')} against {expected:,.1f} expected"


def _change(factor: float) -> str:
    if factor >= 3:
        return f"{factor:,.1f} times as high"
    return f"{abs(factor - 1):.0%} {'higher' if factor > 1 else 'lower'}"
