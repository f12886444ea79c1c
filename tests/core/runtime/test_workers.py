from types import SimpleNamespace

import pytest

from dar_core.runtime import workers


@pytest.mark.parametrize(
    ("platform", "jobs", "size"),
    [("win32", None, 61), ("win32", 100, 61), ("win32", 8, 8), ("linux", None, 128)],
)
def test_windows_gets_no_more_processes_than_it_allows(monkeypatch, platform, jobs, size):
    monkeypatch.setattr(workers, "cores", lambda: 128)
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform=platform))
    with workers.processes(jobs) as pool:  # None is started before the first task.
        assert pool.size == size
