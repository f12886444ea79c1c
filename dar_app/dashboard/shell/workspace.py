"""The workspace that this server was given. Nothing that a visitor sends can name another."""

import os
from pathlib import Path

from dar_core.basics.errors import DataError
from dar_core.basics.phrases import legible
from dar_core.monitoring.workspace import VARIABLE, Workspace

NONE_GIVEN = (
    "This copy has no workspace, so that its visitors never see each other's funds. To keep funds of "
    "your own, start it on your machine with “dar-risk app”."
)


def given() -> Workspace | None:
    """Never the user's own folder by default, since a hosted copy would share it with everyone."""
    folder = os.environ.get(VARIABLE)
    return Workspace(folder) if folder else None


def place_of(space: Workspace) -> str:
    folder, home = space.folder, Path(os.path.expanduser("~"))
    return legible(str("~" / folder.relative_to(home) if folder.is_relative_to(home) else folder))


def fund_names() -> list[str]:
    """A mistake in funds.toml leaves none. The pages that show a fund say what it is."""
    space = given()
    try:
        return list(space.funds) if space else []
    except DataError:
        return []
