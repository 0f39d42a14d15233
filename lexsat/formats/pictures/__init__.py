"""Pictures, with the `plot` extra."""
