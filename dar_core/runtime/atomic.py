"""Write a file so that a reader, or a crash, never meets half of it."""

import os
import uuid
from collections.abc import Mapping
from pathlib import Path


def write_atomically(path: Path, text: str) -> None:
    write_together({path: text})


def write_together(texts: Mapping[Path, str | bytes]) -> None:
    """No file is replaced until all have been written. They then take their places in order."""
    drafts = {path: path.with_name(f".{uuid.uuid4().hex}.draft") for path in texts}
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                file.write(text.encode() if isinstance(text := texts[path], str) else text)
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()


def remove_drafts(folder: Path) -> None:
    """Clear what a killed writer left behind."""
    for draft in folder.glob(f".{'[0-9a-f]' * 32}.draft"):
        draft.unlink(missing_ok=True)
