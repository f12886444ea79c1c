"""Rolling forecasts of VaR and expected shortfall, and the tests of them.

The sign convention holds throughout: a forecast is a quantile of the return, negative for a loss, and
day t is an exception when its return is at or below the forecast for day t.
"""
