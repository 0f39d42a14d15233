"""The chromatic number of the Groetzsch graph, which is 4 although it has no triangle.

The objective counts the colours in use, so that permuting them keeps it. For a graph in a file,
take the edges from `lexsat.read_graph("graph.col").edges`.

    lexsat solve encodings/chromatic_number.py
"""

from lexsat import Model, any_of, total

RING = [(i, (i + 1) % 5) for i in range(5)]
SHADOWS = [(u, v + 5) for a, b in RING for u, v in ((a, b), (b, a))]
EDGES = RING + SHADOWS + [(shadow, 10) for shadow in range(5, 10)]
VERTICES, COLOURS = 11, range(6)

model = Model("chromatic number")
colour = model.int_array("colour", VERTICES, COLOURS)
model.add(colour[u] != colour[v] for u, v in EDGES)
model.minimize(total(any_of(colour == c) for c in COLOURS))
model.interchangeable_values(COLOURS)
model.graph_symmetry(colour, EDGES)
model.show("colour", "colours", EDGES)
