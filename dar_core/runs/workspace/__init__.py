"""The daily run: funds, their limits, and the record of what was reported."""
