"""The search through PySAT, with blocking clauses. It is the reference and the fallback."""
