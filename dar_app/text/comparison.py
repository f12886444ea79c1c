"""A model's standing among others, in sentences."""

from collections.abc import Mapping

from dar_core.phrases import level_name, listed, p_value
from dar_core.validation.standing import Standing
from dar_core.validation.verdict import Verdict


def describe_standing(found: Standing, names: Mapping[str, str], ours: str, level: float) -> Verdict:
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
    if found.place == "best":
        difference = f"Its quantile loss is {amount} below that of {names[found.rival]}."
        company = "It is alone in the model confidence set."
        if found.peers:
            company = f"The lead over {listed([names[key] for key in found.peers])} could be chance."
        return Verdict("good", f"{name} has the lowest loss {at}.", f"{difference} {company}")
    ahead, p = f"Ahead of it: {listed([names[key] for key in found.ahead])}.", p_value(found.p_value)
    worse = f"{name} is {amount} worse than {names[found.rival]} {at}"
    if found.place == "loses":
        return Verdict(
            "bad",
            f"{worse}, which is beyond chance.",
            f"By quantile loss it is outside the model confidence set ({p}). {ahead}",
        )
    return Verdict(
        "fair" if found.place == "behind" else "none",
        f"{worse}, but that could be chance.",
        f"By quantile loss it stays in the model confidence set ({p}). {ahead}",
    )
