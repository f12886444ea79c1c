"""What is stored names no class or field by chance."""

import dataclasses
import json

import pytest

import dar_core as dc
from dar_core.basics.formats import StoredFormat
from dar_core.runs import stored_spec
from dar_core.runs.stored_spec import FORMS, SPEC, Form


@pytest.mark.parametrize(("kind", "form"), [(dc.Spec, SPEC), *FORMS.items()], ids=str)
def test_a_form_stores_every_field(kind, form):
    stored = {form.renamed.get(key, key) for key in f"{form.keys} {form.optional}".split()}
    if dataclasses.is_dataclass(kind):
        assert stored == {field.name for field in dataclasses.fields(kind) if field.init}
    else:
        assert stored == {"code", "text", "weight", "positions"}


def test_a_class_and_its_field_can_be_renamed(monkeypatch):
    @dataclasses.dataclass(frozen=True)
    class Quotes:
        symbol: str

    released = dc.Spec(dc.FromYahoo("KO")).to_json()
    monkeypatch.delitem(FORMS, dc.FromYahoo)
    monkeypatch.setitem(FORMS, Quotes, Form("FromYahoo", "ticker", renamed={"ticker": "symbol"}))
    opened = dc.Spec.from_json(released)
    assert opened.source == Quotes("KO") and opened.to_json() == released


def test_an_earlier_version_passes_through_each_migration_in_turn(monkeypatch):
    released = dc.Spec(horizon=2).to_json()
    migrations = {
        2: lambda saved: {"spec": saved["spec"] | {"horizon": saved["spec"]["horizon"] + 1}},
        3: lambda saved: {"spec": saved["spec"] | {"horizon": saved["spec"]["horizon"] * 5}},
    }
    monkeypatch.setattr(stored_spec, "FORMAT", StoredFormat("Spec", 4, migrations))
    opened = dc.Spec.from_json(released)
    assert opened.horizon == 15 and json.loads(opened.to_json())["format"] == 4
    assert dc.Spec.from_json(opened.to_json()) == opened


def test_a_note_keeps_the_positions_that_it_names():
    note = dc.Note("other", "Check these.", dc.Weight.DOUBT, positions=["KO", "XOM"])
    spec = dc.Spec(dc.FromPositions(dc.Positions({"KO": 1.0}, remarks=(note,))))
    assert dc.Spec.from_json(spec.to_json()).source.positions.remarks[0].positions == ("KO", "XOM")
