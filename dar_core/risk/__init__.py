"""Makes forecasts of VaR and expected shortfall: the schedule, the models, and the backtest."""
