"""Frozen dataclasses as JSON's plain values, and back."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import fields, is_dataclass
from numbers import Integral, Real
from typing import Any

from ..basics.errors import DataError
from ..basics.notes import Note
from ..basics.phrases import quoted


def to_plain(value: Any, without: Container[str] = ()) -> Any:
    """An object becomes its fields and its ``type``. Fields named in ``without`` are left out.

    A mapping is wrapped too, since its keys are a user's and one of them could be "type".
    """
    if isinstance(value, Note):
        return {"type": "Note", "code": value.code, "text": value.text, "weight": int(value.weight)}
    if value is None or isinstance(value, str | bool):
        return value
    if is_dataclass(value):
        names = [field.name for field in fields(value) if field.init and field.name not in without]
        settings = {name: to_plain(getattr(value, name), without) for name in names}
        return {"type": type(value).__name__, **settings}
    if isinstance(value, Mapping):
        return {"type": "dict", "items": [[key, to_plain(item)] for key, item in value.items()]}
    if isinstance(value, list | tuple):
        return [to_plain(item, without) for item in value]
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    raise DataError(f"A {type(value).__name__} cannot be saved. Use numbers, text or a dataclass.")


def from_plain(value: Any, classes: Mapping[str, type]) -> Any:
    """Only the ``classes`` given are ever built."""
    if isinstance(value, list):
        return tuple(from_plain(item, classes) for item in value)
    if not isinstance(value, dict):
        return value
    settings = {name: from_plain(item, classes) for name, item in value.items()}
    name = settings.pop("type", None)
    if name == "dict":
        return dict(settings["items"])
    if name not in classes:
        raise DataError(f"There is no type {quoted(name)}. If it is a model of yours, import it first.")
    return classes[name](**settings)


def descendants(base: type) -> Iterator[type]:
    child: type
    for child in base.__subclasses__():
        yield child
        yield from descendants(child)
