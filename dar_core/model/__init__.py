"""Only a released import path lives here. The estimator is in `dar_core.dar`."""
