"""Clauses: the store that encoders write to, integer views, and formulas as arrays."""
