"""Files: formulas, graphs, generators, proofs and certificates."""
