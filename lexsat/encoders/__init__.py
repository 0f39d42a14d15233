"""Model to CNF, one file per family of constraints."""
