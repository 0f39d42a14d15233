"""Groups, their detection, and the clauses that break them."""
