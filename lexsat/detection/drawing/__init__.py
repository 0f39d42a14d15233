"""Models and formulas as coloured graphs, whose automorphisms are their symmetries."""
