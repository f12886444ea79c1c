"""The model: its specification, estimation, inference and the choice of K."""
