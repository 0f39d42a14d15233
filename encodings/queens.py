"""Eight queens, with no symmetry declared: lexsat finds the 8 of the square.

lexsat count encodings/queens.py
"""

from lexsat import Model, all_different

N = 8

model = Model("queens")
column = model.int_array("column", N, range(N))
model.add(all_different(column))
model.add(all_different(column[row] + row for row in range(N)))
model.add(all_different(column[row] - row for row in range(N)))
model.show("column", "board")
