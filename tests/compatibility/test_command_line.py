"""``dar-risk``: commands, flags, exit statuses and JSON keys."""

import pytest

from . import added_0_4, surface
from .releases import RELEASES, cases, snapshots

PINNED = snapshots()
WIDER = {None: ["?", "+", "*"], "?": ["*"], "+": ["*"]}


@pytest.mark.parametrize(("version", "name"), cases("commands"))
def test_flags_keep_their_choices_and_defaults(version, name):
    today, released = surface.commands()[name], PINNED[version]["commands"][name]
    assert set(released) <= set(today)
    assert [flag for flag, about in today.items() if about["required"]] == []
    for flag, was in released.items():
        now = today[flag]
        assert now["nargs"] in [was["nargs"], *WIDER.get(was["nargs"], [])], flag
        # A default may move out of the parser; the stored forecasts then hold it.
        assert now["default"] in (was["default"], None), flag
        if now["choices"] is not None:
            assert was["choices"] and set(was["choices"]) <= set(now["choices"]), flag


@pytest.mark.parametrize(("version", "name"), cases("json"))
def test_json_keeps_its_keys(version, name):
    added_0_4.fresh_copy()
    today = surface.json_output(RELEASES[version].JSON_COMMANDS[name])
    released = PINNED[version]["json"][name]
    assert today["status"] == released["status"]
    assert set(released["keys"]) - set(today["keys"]) == set()
