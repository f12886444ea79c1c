"""Each release, by the module that reaches its surface."""

import json

from . import added_0_2, added_0_3, added_0_4, added_0_5, surface

RELEASES = {
    "0.1.0": surface,
    "0.2.0": added_0_2,
    "0.3.0": added_0_3,
    "0.4.0": added_0_4,
    "0.5.0": added_0_5,
}


def snapshots():
    return {
        version: json.loads((release.FOLDER / "surface.json").read_text(encoding="utf-8"))
        for version, release in RELEASES.items()
    }


def cases(part):
    """The version and the name of everything that a release recorded under this part."""
    return [(version, name) for version, pinned in snapshots().items() for name in pinned[part]]
