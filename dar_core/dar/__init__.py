"""The DAR estimator: its specification, estimation, inference and the choice of K."""
