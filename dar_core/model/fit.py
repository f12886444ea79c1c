"""The path by which programs written for release 0.1.0 import `Fit`."""

from ..dar.fit import Fit

__all__ = ["Fit"]
