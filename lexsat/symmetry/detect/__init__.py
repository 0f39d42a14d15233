"""The graph of a formula or a model, whose automorphisms are its symmetries."""
