"""Bracelets of eight beads in three colours, with no two neighbours alike.

The group comes from sympy: a bracelet can be turned and flipped.

    lexsat enumerate encodings/bracelets.py
"""

from sympy.combinatorics import DihedralGroup

from lexsat import Model

BEADS = 8

model = Model("bracelets")
bead = model.enum_array("bead", BEADS, ["red", "green", "blue"])
model.add(bead[i] != bead[i - 1] for i in range(BEADS))
model.variable_group(bead, DihedralGroup(BEADS))
