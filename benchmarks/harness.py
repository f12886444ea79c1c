"""Streamlit, Dask and Chromium, started on 127.0.0.1. The tests use them too."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

APP = Path(__file__).parents[1] / "app.py"
CHART = ".js-plotly-plot .main-svg .trace"
_QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]


def chromium_path() -> str | None:
    """The headless shell comes first: it draws the same pages with less work."""
    chosen = os.environ.get("DAR_RISK_CHROMIUM", "chromium-headless-shell")
    names = chosen, "chromium", "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def listening(command: list[str], port: int) -> Iterator[subprocess.Popen[bytes]]:
    """Run a server, offline and with an empty download cache, from when its port answers."""
    with tempfile.TemporaryDirectory() as folder:
        quiet = {"DAR_RISK_OFFLINE": "1", "DAR_RISK_CACHE": folder, "STREAMLIT_SERVER_HEADLESS": "true"}
        process = subprocess.Popen(
            command, env=os.environ | quiet, cwd=folder, stdout=subprocess.DEVNULL
        )
        try:
            deadline = time.monotonic() + 120
            while not _answers(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"{command} did not start")
                time.sleep(0.02)
            yield process
        finally:
            process.kill()
            process.wait()


@contextmanager
def serve(script: Path = APP) -> Iterator[str]:
    port = free_port()
    flags = [f"--server.port={port}", "--server.address=127.0.0.1", "--browser.gatherUsageStats=false"]
    with listening([sys.executable, "-m", "streamlit", "run", str(script), *flags], port):
        yield f"http://127.0.0.1:{port}"


@contextmanager
def dask_cluster(count: int) -> Iterator[tuple[str, list[subprocess.Popen[bytes]]]]:
    """The address of a ``dask scheduler``, and its process followed by those of its workers."""
    dask, port = [sys.executable, "-m", "dask"], free_port()
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:
        started = [stack.enter_context(listening([*dask, "scheduler", *local, f"--port={port}"], port))]
        for _ in range(count):
            port = free_port()
            flags = [*local, "--no-nanny", "--nthreads=1", f"--worker-port={port}"]
            started.append(stack.enter_context(listening([*dask, "worker", address, *flags], port)))
        yield address, started


@contextmanager
def open_browser() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET)


def keep_still(page: Page) -> None:
    """Turn off animations. With no graphics card, drawing them takes the server's processor time."""
    page.add_init_script(
        "const still = new CSSStyleSheet();"
        "still.replaceSync('* { animation: none !important; transition: none !important; }');"
        "document.adoptedStyleSheets = [still];"
    )


def settle(page: Page) -> None:
    """Wait until the page's script has run and stays finished."""
    page.wait_for_selector("[data-testid=stMain] h1")
    for _ in range(2):
        page.wait_for_timeout(300)
        page.wait_for_selector("[data-test-script-state=notRunning]")


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
