"""The files that are written: the report, JSON and CSV."""
