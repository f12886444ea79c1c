"""Versions of what users store, and the way from each to the next."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .errors import DataError


@dataclass(frozen=True)
class StoredFormat:
    """One kind of stored content, such as a Spec, in JSON's plain values.

    A key that may be absent can be added within a version. Any other change raises the ``version``,
    and adds a migration.

    Attributes
    ----------
    name
        What a message calls the content.
    version
        The one that is written today.
    migrations
        For each earlier version, the function that turns its content into that of the next.
    """

    name: str
    version: int
    migrations: Mapping[int, Callable[[Any], Any]] = field(default_factory=dict)

    def upgraded(self, content: Any, version: int) -> Any:
        """Bring content that was written in this version up to today's."""
        if version > self.version:
            raise DataError(
                f"This {self.name} was saved by a later release. Upgrade DAR Risk to open it."
            )
        for earlier in range(version, self.version):
            content = self.migrations[earlier](content)
        return content
