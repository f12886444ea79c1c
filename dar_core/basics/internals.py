"""The one guard before any use of a dependency's private or undocumented names.

Such names may change in any release. Code that uses them asks `usable` first, and has another way that
needs only the package's public interface.
"""

import sys
from importlib import import_module, metadata

# A changed meaning in the first three could give a wrong number, so each minor version is checked
# anew. Of the others we use a few attributes, and it is enough that they are still there.
CHECKED_VERSIONS = {
    "numba": ("0.68",),
    "llvmlite": ("0.50",),
    "arch": ("9.0",),
    "starlette": ("0", "1"),
    "xlrd": ("2",),
    "yfinance": ("1",),
}


def is_checked(package: str) -> bool:
    """Whether the package's version is one that was checked. The package is not imported for this."""
    try:
        version = getattr(sys.modules.get(package), "__version__", None) or metadata.version(package)
    except metadata.PackageNotFoundError:
        return False
    return any(f"{version}.".startswith(f"{checked}.") for checked in CHECKED_VERSIONS[package])


def usable(names: dict[str, str]) -> bool:
    """Whether all these names exist, in checked versions. On any other version nothing is imported.

    Each key is a ``module`` or a ``module:object``. Its value lists attributes, with spaces between.
    """
    places = [(*place.partition(":")[::2], attributes.split()) for place, attributes in names.items()]
    if not all(is_checked(module.partition(".")[0]) for module, _, _ in places):
        return False
    try:
        for module, name, attributes in places:
            owner = getattr(import_module(module), name) if name else import_module(module)
            if not all(_has(owner, attribute) for attribute in attributes):
                return False
    except Exception:  # A module that fails to import may raise anything.
        return False
    return True


def _has(owner: object, attribute: str) -> bool:
    """A class also has the attributes that its constructors name, which only its instances hold."""
    constructors = (vars(base).get("__init__") for base in getattr(owner, "__mro__", ()))
    codes = (getattr(constructor, "__code__", None) for constructor in constructors)
    return hasattr(owner, attribute) or any(code and attribute in code.co_names for code in codes)
