"""The path by which programs written for release 0.1.0 import the errors."""

from .basics.errors import ChoiceNeeded, DataError, DataWarning

__all__ = ["ChoiceNeeded", "DataError", "DataWarning"]
