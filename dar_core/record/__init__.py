"""The record of what was reported on each fund. It is only ever added to."""
