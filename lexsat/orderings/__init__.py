"""Ordering constraints in a model's own names, for any modelling language to spell."""
