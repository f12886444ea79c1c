"""Portfolios: positions, the prices behind them, and where their risk comes from."""
