"""The visitor's choices, which the URL shows. Nothing else reads or writes the URL.

The session holds them as the link's own texts. So they do not depend on which controls are drawn, and
no change of page, upload or interrupted run can drop one.
"""

import hashlib
from collections import Counter
from collections.abc import Mapping
from typing import Any

import streamlit as st

from dar_core.basics.phrases import quoted

from . import ui
from .fields import Field, Refused

# Streamlit adds an entry to the browser's history for each change of a parameter. Back should lead to
# the page before instead.
_ONE_ENTRY_FOR_A_PAGE = """<script>
history.pushState = function (state, title, url) {
  const samePage = new URL(url, location.href).pathname === location.pathname;
  History.prototype[samePage ? "replaceState" : "pushState"].call(history, state, title, url);
};
</script>"""


AWAITED = "awaited"
_UPLOAD = "upload-"
_Owner = tuple[str, str | None]  # Its kind, and its name.


def upload_named(content: bytes) -> str:
    """The owner of what is chosen for an upload: a short digest, which gives nothing of it away."""
    return _UPLOAD + hashlib.sha256(content).hexdigest()[:8]


def is_upload(owner: str | None) -> bool:
    return owner is not None and owner.startswith(_UPLOAD)


class Link:
    """Parameters and their texts. One that is at its default has none."""

    def __init__(self, texts: Mapping[str, list[str]] | None = None) -> None:
        self.texts = dict(texts or {})
        self.refusals: list[str] = []
        self._owners: dict[str, str | None] = {}
        self._handed: Counter[str] = Counter()
        self._set_aside: dict[_Owner, dict[str, list[str]]] = {}

    def get(self, field: Field) -> Any:
        if not (texts := self.texts.get(field.key)):
            return field.default
        try:
            return field.read(texts)
        except Refused as reason:
            self.refusals.append(f"The link's value {quoted(texts[-1])} was not used. {reason}")
            self.texts[field.key] = []
            return field.default

    def was_set(self, field: Field) -> bool:
        """Whether the URL or the visitor has given it a value, if only the default."""
        return field.key in self.texts

    def put(self, field: Field, value: Any) -> None:
        self.texts[field.key] = [] if value is None or value == field.default else field.write(value)

    def ensure(self, field: Field, value: Any) -> None:
        """`put`, but a value that stands is left as it is written: its default may change."""
        was, wanted = (None if x is None else field.write(x) for x in (self.get(field), value))
        if was != wanted:
            self.put(field, value)

    def hand_to(self, owner: str | None, keys: list[str], kind: str) -> None:
        """Set these parameters aside for the data that they were chosen for, and take the new one's.

        Each ``kind`` of owner changes by itself. An upload's name is kept in the link, under the kind,
        since a reload forgets the file but not what was chosen for it. While the page waits for a file,
        the owner is `AWAITED`. What is chosen then goes to the file that comes.
        """
        linked = next(filter(is_upload, self.texts.get(kind, [])), None)
        last = self._owners.get(kind, linked or owner)
        if owner == AWAITED and is_upload(last):
            owner = last
        if last != owner:
            keys = self._hand_over((kind, last), (kind, owner), keys)
        self._owners[kind] = owner
        if owner is not None and (linked or is_upload(owner)):
            self.texts[kind] = [owner] if is_upload(owner) and any(map(self.texts.get, keys)) else []

    def _hand_over(self, old: _Owner, new: _Owner, keys: list[str]) -> list[str]:
        """Returns the keys of the parameters that the new owner has a say in."""
        chosen = {key: self.texts[key] for key in keys if self.texts.get(key)}
        texts = self._set_aside.pop(new, {})
        if old[1] == AWAITED and is_upload(new[1]):
            texts |= chosen
        else:
            texts = {key: [] for key in keys} | texts
            self._set_aside[old] = chosen
        self._handed.update(key for key, own in texts.items() if own != self.texts.get(key, []))
        self.texts |= texts
        return list({*keys, *texts})

    def control_key(self, field: Field) -> str:
        """A value that changes hands gets a new control.

        An upload starts several runs at once, in which the old control would still send its value.
        """
        return f"{field.key}-{times}" if (times := self._handed[field.key]) else field.key

    @property
    def query(self) -> dict[str, list[str]]:
        return {key: texts for key, texts in self.texts.items() if texts}


def current() -> Link:
    link: Link = st.session_state.setdefault("_link", Link())
    return link


def get(field: Field) -> Any:
    return current().get(field)


def choose(*choices: tuple[Field, Any]) -> None:
    """Set some controls, as a button's callback does."""
    for field, value in choices:
        current().put(field, value)


def take_up() -> None:
    """Read the URL. Of a parameter that the session knows already, it may hold an older value."""
    texts = current().texts
    for key in st.query_params:
        texts.setdefault(key, st.query_params.get_all(key))


def publish() -> None:
    """Write the URL, and say which of its values were not used."""
    link = current()
    if link.query != {key: st.query_params.get_all(key) for key in st.query_params}:
        st.query_params.from_dict(link.query)
    while link.refusals:
        ui.toast(link.refusals.pop(0))


def keep_history_short() -> None:
    st.container(key="script").html(_ONE_ENTRY_FOR_A_PAGE, unsafe_allow_javascript=True)
