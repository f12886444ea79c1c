"""The pages on a model's forecasts: Overview, Backtest, Compare, Model and Simulation."""
