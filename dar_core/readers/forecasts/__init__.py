"""A desk's own forecasts, read from a file into `Forecasts`."""
