"""What is worked out from a portfolio: contributions, groups, hedges, trades' effects and relative VaR."""
