"""A Spec as JSON. Every stored name is written out here, so a class or a field can be renamed."""

import json
from collections.abc import Container, Iterator, Mapping
from dataclasses import fields, is_dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple

from ..basics.errors import DataError
from ..basics.formats import StoredFormat
from ..basics.notes import Note
from ..basics.phrases import quoted
from ..holdings.factors.types import UNCONFIRMED, confirms_a_yield
from ..holdings.positions import Holding, Positions
from ..holdings.trading import Quantity
from ..risk.contract import Model
from ..risk.models import MODELS
from .sources import FromDesk, FromFile, FromPositions, FromRecord, FromSample, FromYahoo


def _with_unconfirmed_yields(saved: Any) -> Any:
    """From version 1, in which any Proxy beside a Duration was a yield. Now its name must show that."""
    source = saved["spec"].get("source")
    rows = source["positions"]["holdings"] if source and source["type"] == "FromPositions" else []
    for row in rows:
        proxy = row.get("proxy")
        if proxy and row.get("duration") and row["kind"] != "option" and not confirms_a_yield(proxy):
            row["proxy_type"] = UNCONFIRMED
    return saved


FORMAT = StoredFormat("Spec", version=2, migrations={1: _with_unconfirmed_yields})


class Form(NamedTuple):
    """How one class is stored.

    Attributes
    ----------
    name
        The value of its key "type".
    keys
        Those that are always written.
    optional
        Those that are written only where they have a value.
    renamed
        The field of each key whose field has another name.
    """

    name: str
    keys: str
    optional: str = ""
    renamed: Mapping[str, str] = {}


SPEC = Form(
    "Spec",
    """source model since until position start levels window refit_every quantile calibrate horizon
    interval chosen size test_from test_to rules rivals slow_refit_every trades hedge by shocks follow
    replay without""",
)
FORMS: dict[type, Form] = {
    FromYahoo: Form("FromYahoo", "ticker"),
    FromSample: Form("FromSample", "ranges"),
    FromFile: Form("FromFile", "path column kind unit dayfirst sheet decimal"),
    FromDesk: Form("FromDesk", "file var losses name"),
    FromRecord: Form("FromRecord", "folder fund"),
    FromPositions: Form("FromPositions", "positions prices value base rates fill_history"),
    Positions: Form("Positions", "sizes measure currencies remarks holdings base"),
    Holding: Form(
        "Holding",
        "name symbol kind size currency price asset details proxy duration delta hedged multiplier",
        optional="contract_size proxy_type notional size_currency",
    ),
    Quantity: Form("Quantity", "units"),
    Note: Form("Note", "code text weight", optional="positions"),
}


def to_json(spec: Any) -> str:
    return json.dumps({"format": FORMAT.version, "spec": stored(spec)}, allow_nan=False)


def stored(spec: Any, without: Container[str] = ()) -> dict[str, Any]:
    """The Spec in JSON's plain values. The keys named in ``without`` are left out at every depth."""
    return _in_form(spec, SPEC, without)


def from_json(text: str | bytes, spec_class: type) -> Any:
    """Only the classes that have a form, and models, are ever built."""
    models = [*_descendants(Model), *map(type, MODELS.values())]
    classes = {kind.__name__: (kind, _form_of_model(kind)) for kind in models}
    classes |= {form.name: (kind, form) for kind, form in [*FORMS.items(), (spec_class, SPEC)]}
    try:
        saved = json.loads(text)
        spec = _restored(FORMAT.upgraded(saved, saved["format"])["spec"], classes)
        if not isinstance(spec, spec_class):
            raise TypeError
    except DataError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise DataError("This is not a saved Spec. Give the text that to_json wrote.") from None
    return spec


def _plain(value: Any, without: Container[str]) -> Any:
    if form := next((FORMS[kind] for kind in type(value).__mro__ if kind in FORMS), None):
        return _in_form(value, form, without)
    if value is None or isinstance(value, str | bool):
        return value
    if is_dataclass(value):
        return _in_form(value, _form_of_model(type(value)), without)
    if isinstance(value, Mapping):  # It is wrapped, since one of a user's keys could be "type".
        return {"type": "dict", "items": [[key, _plain(item, ())] for key, item in value.items()]}
    if isinstance(value, list | tuple):
        return [_plain(item, without) for item in value]
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    raise DataError(f"A {type(value).__name__} cannot be saved. Use numbers, text or a dataclass.")


def _in_form(value: Any, form: Form, without: Container[str]) -> dict[str, Any]:
    def field(key: str) -> Any:
        return getattr(value, form.renamed.get(key, key))

    keys = [*form.keys.split(), *(key for key in form.optional.split() if field(key) not in (None, ()))]
    return {"type": form.name} | {
        key: _plain(field(key), without) for key in keys if key not in without
    }


def _restored(value: Any, classes: Mapping[str, tuple[type, Form]]) -> Any:
    if isinstance(value, list):
        return tuple(_restored(item, classes) for item in value)
    if not isinstance(value, dict):
        return value
    settings = {key: _restored(item, classes) for key, item in value.items()}
    name = settings.pop("type", None)
    if name == "dict":
        return dict(settings["items"])
    if name not in classes:
        raise DataError(f"There is no type {quoted(name)}. If it is a model of yours, import it first.")
    kind, form = classes[name]
    return kind(**{form.renamed.get(key, key): item for key, item in settings.items()})


def _form_of_model(kind: Any) -> Form:
    """A model is stored as it is called. Those names are public, or else they are the user's own."""
    arguments = [field.name for field in fields(kind) if field.init] if is_dataclass(kind) else []
    return Form(getattr(kind, "__name__", ""), " ".join(arguments))


def _descendants(base: type) -> Iterator[type]:
    child: type
    for child in base.__subclasses__():
        yield child
        yield from _descendants(child)
