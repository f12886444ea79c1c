"""The measures on which a fund can have a limit, and the check of a portfolio against its limits."""
