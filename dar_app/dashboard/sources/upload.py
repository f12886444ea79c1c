"""A file that the analyst uploads, with their choices on how to read it.

It stays in the visitor's session, in memory.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar, cast

import streamlit as st

from dar_core.basics.phrases import quoted
from dar_core.runs.loader import Loader
from dar_core.runs.sources import FromFile

from ..shell import link, ui, waiting
from .upload_memory import keep_uploads_in_memory

T = TypeVar("T")

keep_uploads_in_memory()


class Choice(NamedTuple):
    """A control's label, and the name of each value on offer. If ``open``, others may be typed."""

    label: str
    names: Mapping[Any, str]
    open: bool = False

    @classmethod
    def among(cls, label: str, names: Any) -> "Choice":
        return cls(label, {name: name for name in names})


OVERRIDES = {
    "kind": Choice(
        "The values are",
        {
            "prices": "Prices",
            "log": "Log returns",
            "simple": "Simple returns",
            "pnl": "Profit and loss, in money",
            "levels": "Levels: rates, spreads or a running sum",
            "cumulative": "Cumulative returns",
        },
    ),
    "unit": Choice(
        "Unit of returns", {"decimal": "Decimal: 0.01 is 1%", "percent": "Percent: 1 is 1%"}
    ),
    "dayfirst": Choice("Date order", {True: "Day first", False: "Month first"}),
    "decimal": Choice("Decimal mark", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
}


@dataclass(frozen=True)
class Upload:
    """One place to upload to. Its keys in the session begin with ``prefix``."""

    prefix: str
    label: str
    template: Callable[[], Any]

    @property
    def file(self) -> tuple[str, bytes] | None:
        return st.session_state.get(f"{self.prefix}file")

    @property
    def options(self) -> dict[str, Any]:
        """The choices made. They outlive their controls, which come and go."""
        return cast(dict[str, Any], st.session_state.setdefault(f"{self.prefix}options", {}))

    @property
    def loader(self) -> Loader:
        """It can open this upload, and no other file."""
        if (key := f"{self.prefix}loader") not in st.session_state:
            st.session_state[key] = Loader(waiting.watch, dict([self.file] if self.file else []))
        return cast(Loader, st.session_state[key])

    @property
    def owner(self) -> str:
        """It stands for the file's content, so what was chosen for one file never reaches another."""
        return cast(str, st.session_state.get(f"{self.prefix}owner", link.AWAITED))

    def source(self, column: str = "column") -> FromFile:
        """The file as the choices say to read it. ``column`` is the option that names its column."""
        reading = {name: self.options.get(name) for name in ("sheet", *OVERRIDES)}
        return FromFile(self.file[0] if self.file else "", self.options.get(column), **reading)

    def keep(self, file: tuple[str, bytes] | None) -> None:
        state, replaced = st.session_state, f"{self.prefix}replaced"
        state[replaced] = state.get(replaced, 0) + (self.file is not None)
        for name in ("reading", "loader"):
            state.pop(f"{self.prefix}{name}", None)
        state.update({f"{self.prefix}file": file, f"{self.prefix}options": {}})
        state[f"{self.prefix}owner"] = link.upload_named(file[1]) if file else link.AWAITED

    def pick_and_read(self, read: Callable[[T | None], T]) -> T | None:
        """Draw the picker. When the file or a choice changes, ``read`` is given its last result."""
        state, key = st.session_state, f"{self.prefix}picker"
        picked = st.file_uploader(
            self.label,
            key=key,
            on_change=lambda: self.keep(state[key] and (state[key].name, state[key].getvalue())),
            help="CSV or text, Excel (.xlsx, .xls or XML), an HTML table, Parquet or JSON.",
        )
        if self.file is None:
            st.download_button(
                "Download a template",
                self.template,
                "template.csv",
                on_click="ignore",
                key=f"{self.prefix}template",
            )
            return None
        if picked is None:  # The picker forgets its file while another source is shown.
            st.caption(ui.literal(f"Using {quoted(self.file[0])}."))
        read_with, reading = state.get(f"{self.prefix}reading", (None, None))
        if read_with != self.options:
            with st.spinner("Reading the file"):
                reading = read(reading)
            state[f"{self.prefix}reading"] = dict(self.options), reading
        return cast(T, reading)

    def controls(self, shown: Mapping[str, Choice], folded: Mapping[str, Choice], needs: str) -> None:
        """The choice that the file ``needs`` is never folded away."""
        for option, choice in {**shown, **folded}.items():
            if option == needs or (option in shown and len(choice.names) > 1):
                self._select(option, choice, "Choose one" if option == needs else "Automatic")
        with st.expander("How to read it"):
            for option, choice in folded.items():
                if option != needs:
                    self._select(option, choice, "Automatic")

    def _select(self, option: str, choice: Choice, placeholder: str) -> None:
        state, key, options = st.session_state, f"{self.prefix}option-{option}", self.options
        if files := state.get(f"{self.prefix}replaced"):
            key += f"-{files}"  # The last file's control could still send its choice.

        def remember() -> None:
            options[option] = state[key]
            if option == "sheet":  # What was chosen in one sheet may not be in another.
                for other in set(options) - {"sheet", *OVERRIDES}:
                    options[other] = None

        if choice.open and (typed := options.get(option)):
            choice = choice._replace(names={**choice.names, typed: typed})
        state[key] = options.get(option) if options.get(option) in choice.names else None
        st.selectbox(
            choice.label,
            choice.names,
            None,
            lambda value: choice.names.get(value, value),
            key=key,
            on_change=remember,
            placeholder=placeholder,
            accept_new_options=choice.open,
        )
