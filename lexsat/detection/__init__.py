"""From constraints to generators: draw them as a graph, and find its automorphisms."""
