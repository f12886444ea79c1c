"""A fitted model's equations, with its estimates in them."""

import re
from html import escape
from typing import NamedTuple

from dar_core.dar.fit import Fit

_LETTERS = {
    "constant": "c",
    "weight": "p",
    "mean": "mu",
    "sd": "sigma",
    "rise": "a1",
    "fall": "a2",
    "up": "b1",
    "down": "b2",
    "range": "b3",
    "slow": "b4",
}


class Symbol(NamedTuple):
    """A parameter's letter, as LaTeX names it, and its subscript."""

    letter: str
    subscript: str

    @property
    def latex(self) -> str:
        letter = f"\\{self.letter}" if len(self.letter) > 1 else self.letter
        return f"{letter}_{{{self.subscript}}}" if self.subscript else letter


def symbol(parameter: str) -> Symbol:
    name, number = re.findall(r"([a-z]+)(\d*)", parameter)[0]
    return Symbol(*re.findall(r"([a-z]+)(\d*)", _LETTERS.get(name, name) + number)[0])


def equations(fit: Fit) -> list[str]:
    """The mean, the volatility and the innovations' law, as plain text such as "y(t-1)^2"."""
    params, lags = fit.params, range(1, fit.model.order + 1)
    is_variance = fit.dynamics.power == 2
    mean = [("constant", ""), *((f"phi{lag}", f"y(t-{lag})") for lag in lags)]
    if is_variance:
        responses = [(f"alpha{lag}", f"y(t-{lag})^2") for lag in lags]
        responses += [("gamma", "y(t-1)^2 [y(t-1)<0]"), ("beta", "h(t-1)")]
    else:
        terms = "rise", "fall", "up", "down", "range", "slow"
        responses = [*((name, f"{name}(t-1)") for name in terms), ("beta", "s(t-1)")]

    def total(terms: list[tuple[str, str]]) -> str:
        used = [
            (params[name], term)
            for name, term in terms
            if name in params and name not in fit.dynamics.unused
        ]
        signed = (f"{'-' if size < 0 else '+'} {abs(size):.4g} {term}".strip() for size, term in used)
        return re.sub(r"^\+ |(?<=^-) ", "", " ".join(signed))

    lines = [
        f"y(t) = {total(mean)} + e(t) {'sqrt(h(t))' if is_variance else 's(t)'}",
        f"{'h' if is_variance else 's'}(t) = {total([('omega', ''), *responses])}",
    ]
    if (mixture := fit.mixture) and len(mixture.weights) > 1:
        parts = zip(mixture.weights, mixture.means, mixture.sds, strict=True)
        lines.append("e(t) ~ " + " + ".join(f"{w:.3g} N({m:.3g}, {s:.3g}^2)" for w, m, s in parts))
    return lines


def equations_html(fit: Fit) -> str:
    """`equations` with subscripts and powers, in lines that break only between terms."""
    lines = "".join(f"<div>{_typeset(line)}</div>" for line in equations(fit))
    return f'<div class="dar-equations">{lines}</div>'


def legend(fit: Fit) -> str:
    """What the symbols stand for, and in which units."""
    spread = "h its variance" if fit.dynamics.power == 2 else "s its standard deviation"
    units = fit.units.replace("omega", "the base level ω")
    return f"Here y is each period's value, {spread}, and η an innovation with variance 1. {units}"


def _typeset(line: str) -> str:
    terms = re.split(r" (?=[-+=~] )", escape(line))
    text = " ".join(f"<span>{term}</span>" for term in terms).replace("sqrt(h(t))", "√h(t)")
    text = re.sub(r"(\d)e\+?(-?)0*(\d+)", r"\1×10<sup>\2\3</sup>", re.sub(r"\be\(t\)", "η(t)", text))
    text = re.sub(r"y(\(t-\d+\))\^2", r"y²\1", text)
    text = re.sub(r"(\w+)\((t(?:-\d+)?)\)", r"<i>\1</i><sub>\2</sub>", text)
    return text.replace("^2", "²").replace("-", "−")
