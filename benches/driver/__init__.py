"""The driver behind scripts/bench: one module for each group of rows."""
