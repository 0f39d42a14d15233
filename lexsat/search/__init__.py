"""Enumeration, optimisation and verification on a SAT solver."""
