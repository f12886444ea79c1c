"""Eight browsers on one server at once, each with its own upload, beside one alone."""

import io
import time
from contextlib import ExitStack

import pandas as pd
from playwright.sync_api import Browser

import dar_core as dc

from .harness import CHART, keep_still, open_browser, serve
from .peers import made_up_returns, print_machine


def crowd(browser: Browser, url: str, seeds: range, days: int = 4800) -> tuple[list[bool], float]:
    """Whether each visitor is shown the VaRs of their own file, and the seconds until all are.

    Every file has the same name, dates and header, so that only its numbers tell it apart.
    """
    index = pd.bdate_range("2005-01-03", periods=days, name="Date")
    files = [pd.Series(made_up_returns(days, seed), index, name="return").to_csv() for seed in seeds]
    runs = [dc.backtest(dc.read_returns(io.StringIO(text)).returns) for text in files]
    right = [[f"{-quantile:.2%}" for quantile in run.next_quantiles] for run in runs]
    if len(set(map(tuple, right))) < len(right):
        raise RuntimeError("Two files have the same answer")
    with ExitStack() as stack:
        pages = [stack.enter_context(browser.new_page()) for _ in files]  # A profile for each.
        for page in pages:
            keep_still(page)
            page.set_default_timeout(300_000)
            page.goto(f"{url}/?source=File")
            page.wait_for_selector("input[type=file]", state="attached")
        began = time.perf_counter()
        for page, text in zip(pages, files, strict=True):
            page.locator("input[type=file]").set_input_files(
                {"name": "returns.csv", "mimeType": "text/csv", "buffer": text.encode()}
            )
        for page in pages:
            page.wait_for_selector(CHART, state="attached")
        taken = time.perf_counter() - began
        shown = [page.get_by_test_id("stMetricValue").all_inner_texts() for page in pages]
    return [ours == theirs for ours, theirs in zip(shown, right, strict=True)], taken


def main() -> None:
    print_machine()
    with serve() as url, open_browser() as browser:
        crowd(browser, url, range(1))
        _, alone = crowd(browser, url, range(1, 2))
        right, together = crowd(browser, url, range(2, 10))
    print(
        f"{sum(right)} of 8 right in {together:.1f} s; one alone {alone:.1f} s: "
        f"{together / alone:.1f} times"
    )


if __name__ == "__main__":
    main()
