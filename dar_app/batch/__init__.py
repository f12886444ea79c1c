"""Backtest many series, here or on a cluster, into a folder from which a run can resume."""
