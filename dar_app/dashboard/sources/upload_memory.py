"""Streamlit's web server would pass an upload of over 1 MB through a temporary file."""

import logging

from dar_core.basics.internals import usable
from dar_core.readers.grid.limits import MAX_BYTES


def keep_uploads_in_memory() -> None:
    """Raise the size at which Starlette turns to a file. If that cannot be done, uploads still work."""
    if usable({"starlette.formparsers:MultiPartParser": "spool_max_size"}):
        from starlette.formparsers import MultiPartParser

        MultiPartParser.spool_max_size = 2 * MAX_BYTES
    else:
        logging.getLogger(__name__).warning(
            "With this version of Starlette, a large upload may pass through a temporary file."
        )
