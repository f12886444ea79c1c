"""Judges forecasts: the tests, the verdict, scores and comparisons. It knows no model.

The sign convention holds throughout: a forecast is a quantile of the outcome, negative for a loss, and
day t is an exception when its outcome lies strictly below the forecast for day t.
"""
