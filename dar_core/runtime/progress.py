"""How long work reports on itself."""

from collections.abc import Callable

Progress = Callable[[int, int], None]
"""Called with the work done and the total. An exception that it raises stops the work."""
