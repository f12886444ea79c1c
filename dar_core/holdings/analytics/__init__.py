"""What is worked out from a portfolio: contributions, groups, hedges, trades and relative VaR."""
