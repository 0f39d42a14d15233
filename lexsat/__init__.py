"""Symmetry in SAT and constraint problems."""

__version__ = "0.1.0"
