"""What the values of a series are."""

AMOUNTS = ("pnl", "levels")  # The kinds of series that keep their own units.
