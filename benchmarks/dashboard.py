"""What a user waits for in Chromium, beside a bare Streamlit app that draws the very same chart."""

import argparse
import os
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, Page

import dar_core as dc
from dar_app.charts.backtest import bands_chart
from dar_app.charts.spans import recent_span, spans_of

from .harness import APP, CHART, open_browser, serve, settle
from .peers import print_machine

# From a click to the frame after the page has changed, by the browser's own clock.
_CLICK_UNTIL = """async ([selector, text, condition]) => {
    const target = [...document.querySelectorAll(selector)].find(e => e.innerText.trim() === text);
    const frame = () => new Promise(requestAnimationFrame), done = new Function(`return ${condition}`);
    const began = performance.now();
    target.click();
    while (!done()) await frame();
    await frame();
    return (performance.now() - began) / 1000;
}"""
_LEGEND = "[...document.querySelectorAll('.legendtext')].some(e => e.textContent === '{}')"


def first_chart(page: Page, url: str) -> float:
    began = time.perf_counter()
    page.goto(url)
    page.wait_for_function(f"!!document.querySelector({CHART!r})")
    return time.perf_counter() - began


def click(page: Page, selector: str, text: str, condition: str) -> float:
    settle(page)
    return float(page.evaluate(_CLICK_UNTIL, [selector, text, condition]))


def visit(browser: Browser, script: Path) -> dict[str, float]:
    began = time.perf_counter()
    with serve(script) as url:
        started = time.perf_counter() - began
        with browser.new_page() as page:
            times = {"First chart, cold server": first_chart(page, url)}
            times["The same, from the command"] = started + times["First chart, cold server"]
            settle(page)
        with browser.new_page() as page:
            times["First chart, warm server"] = first_chart(page, url)
            shown, button = _LEGEND.format("2.5% VaR"), "[data-testid=stSidebar] button"
            toggles = [click(page, button, "2.5%", shown if i % 2 else f"!{shown}") for i in range(6)]
            times["Level toggle"] = float(np.median(toggles))
            if script == APP:
                for name, trace in (
                    ("Model", "Fitted mixture"),
                    ("Backtest", "Expected"),
                    ("Overview", "Return"),
                ):
                    times[f"Switch to {name}"] = click(page, "a", name, _LEGEND.format(trace))
    return times


def both(browser: Browser, bare_first: bool) -> list[dict[str, float]]:
    """Our times and the bare app's. They take turns to go first, as the machine's speed drifts."""
    scripts = APP, Path(__file__).with_name("bare_app.py")
    times = {script: visit(browser, script) for script in (scripts[::-1] if bare_first else scripts)}
    return [times[script] for script in scripts]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=11, help="the median is shown; default: 11")
    options = parser.parse_args()
    print_machine()
    run = dc.backtest(dc.sample_returns(start="2005-01-01").returns)
    run.fit_as_of().summary()  # Compile.
    with tempfile.TemporaryDirectory() as folder, open_browser() as browser:
        os.environ["BARE_FIGURE"] = str(Path(folder, "figure.json"))
        days = run.outcomes.index
        bands_chart(run, run.levels, rows=spans_of(days)[recent_span(days)]).write_json(
            os.environ["BARE_FIGURE"]
        )
        rounds = [both(browser, bare_first=number % 2 == 1) for number in range(options.rounds)]
    for name in rounds[0][0]:
        ours = np.array([times[name] for times, _ in rounds])
        line = f"{name}: {np.median(ours):.2f} s"
        if name in rounds[0][1]:
            bare = np.array([times[name] for _, times in rounds])
            ratios = ours / bare
            line += f"; bare {np.median(bare):.2f} s: {np.median(ratios):.2f} times"
            line += f" ({ratios.min():.2f} to {ratios.max():.2f})"
        print(line)


if __name__ == "__main__":
    main()
