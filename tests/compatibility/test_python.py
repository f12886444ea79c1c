"""``dar_core``: names, arguments and the results' attributes."""

from enum import EnumType

import pytest

import dar_core as dc

from . import surface
from .releases import RELEASES, cases, snapshots

PINNED = snapshots()


@pytest.fixture(scope="module")
def made():
    return {version: release.instances() for version, release in RELEASES.items()}


def assert_takes_released_calls(function, released):
    today = surface.arguments(function)
    by_name = {name: (kind, default) for name, kind, default in today}
    positional = [argument[:2] for argument in released if argument[1].startswith("POSITIONAL")]
    assert [argument[:2] for argument in today[: len(positional)]] == positional
    for name, _, default in released:
        assert name in by_name
        assert default is None or by_name[name][1] == default, name
    required = {name for name, kind, default in today if default is None and "VAR_" not in kind}
    assert required <= {name for name, _, default in released if default is None}


@pytest.mark.parametrize("version", RELEASES)
def test_exports_remain(version):
    assert set(PINNED[version]["exports"]) <= set(dc.__all__)
    assert isinstance(dc.__version__, str)


@pytest.mark.parametrize(("version", "name"), cases("arguments"))
def test_arguments_keep_their_names_order_and_defaults(version, name):
    found = surface.find(name)
    if isinstance(found, EnumType):  # Its signature is Python's own, and differs between versions.
        assert [found(member.value) for member in found] == list(found)
    else:
        assert_takes_released_calls(found, PINNED[version]["arguments"][name])


@pytest.mark.parametrize(("version", "name"), cases("members"))
def test_results_keep_their_attributes(made, version, name):
    today, released = made[version][name], PINNED[version]["members"][name]
    assert [member for member in released if not hasattr(today, member)] == []
    for member, arguments in released.items():
        if arguments is not None:
            assert_takes_released_calls(getattr(today, member), arguments)


@pytest.mark.parametrize("version", RELEASES)
def test_results_keep_their_labels(made, version):
    today = RELEASES[version].labels(made[version])
    for name, released in PINNED[version]["labels"].items():
        assert set(released) <= set(today[name]), name


def test_types_stay_where_they_are_imported_from(made):
    backtest, fit, choice_needed = map(surface.find, surface.NAMED)
    assert isinstance(made["0.1.0"]["backtest"], backtest)
    assert isinstance(made["0.1.0"]["fit"], fit)
    assert issubclass(choice_needed, dc.DataError)
    assert issubclass(dc.DataError, ValueError)
