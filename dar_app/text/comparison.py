"""A model's standing among others, in sentences."""

from collections.abc import Mapping

from dar_core.phrases import level_name, listed, p_value
from dar_core.validation.standing import Standing
from dar_core.validation.verdict import Verdict


def describe_standing(
    found: Standing, names: Mapping[str, str], ours: str, level: float, size: float
) -> Verdict:
    if found.place == "no loss":
        return Verdict(
            "none",
            "The models cannot be ranked.",
            "One has no loss at all: the prices seem to stand still. Check the Data page.",
        )
    if found.place == "too few":
        return Verdict(
            "none", "There are too few forecasts to rank the models.", "Compare a longer period."
        )
    name, at, gap = names[ours], f"at {level_name(level)}", found.gap
    amount = f"{abs(gap):.{0 if abs(gap) >= 0.1 else 1}%}"
    side = "above" if gap > 0 else "below"
    difference = f"Its quantile loss is {amount} {side} that of {names[found.rival]}."
    if found.place == "best":
        company = "It is alone in the model confidence set."
        if found.peers:
            company = f"The lead over {listed([names[key] for key in found.peers])} could be chance."
        return Verdict("good", f"{name} has the lowest loss {at}.", f"{difference} {company}")
    ahead, p = f"Ahead of it: {listed([names[key] for key in found.ahead])}.", p_value(found.p_value)
    if found.p_value < size:
        chance = f"It is outside the model confidence set ({p})."
    else:
        chance = f"Chance cannot be ruled out: it stays in the model confidence set ({p})."
    if found.place == "loses":
        return Verdict("bad", f"{name} loses {at}.", f"{difference} {ahead} {chance}")
    return Verdict("none", f"{name} is close behind {at}.", f"{difference} {ahead} {chance}")
