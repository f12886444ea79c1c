"""The release. Raise it with any change to results: stored runs and workers are checked against it."""

VERSION = "0.6.0"
