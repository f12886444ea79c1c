"""Read series of prices, returns or P&L from a table."""
