"""`make` runs this first, to say what to do on a Python that the dependencies have no builds for.

It must run on old Pythons too, so it uses no newer syntax than 3.6 has.
"""

import platform
import sys

OLDEST, NEWEST_TESTED = (3, 11), (3, 15)
NEWEST_ON_INTEL_MAC = (3, 13)  # numba's last wheels for it are those of 0.62.


def obstacle(version: "tuple[int, int]", system: str, machine: str) -> str:
    """Why this Python cannot run DAR Risk, and the way out. Otherwise an empty text."""
    is_intel_mac = system == "darwin" and machine == "x86_64"
    newest = NEWEST_ON_INTEL_MAC if is_intel_mac else NEWEST_TESTED
    own, first, last = (f"{major}.{minor}" for major, minor in (version, OLDEST, newest))
    advice = f"Install a Python from {first} to {last}, and name it: make run PYTHON=python{last}"
    if version < OLDEST:
        return f"DAR Risk needs Python {first} or later, and this is {own}. {advice}"
    if is_intel_mac and version > newest:
        return f"numba, which DAR Risk needs, has no build for Python {own} on an Intel Mac. {advice}"
    return ""


if __name__ == "__main__":
    sys.exit(obstacle(sys.version_info[:2], sys.platform, platform.machine()) or None)
