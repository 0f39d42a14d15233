"""Golomb rulers of exactly the given length: no two pairs of marks are the same distance apart."""

from itertools import combinations

from lexsat.model import Model, all_different


def golomb(marks: int, length: int) -> Model:
    model = Model("golomb")
    mark = model.int_array("mark", marks, range(length + 1))
    model.add(mark[0] == 0, mark[-1] == length, mark[:-1] < mark[1:])
    model.add(all_different(right - left for left, right in combinations(mark, 2)))
    model.literal_symmetry(lambda m, place: (mark[-1 - m.index[0]], length - place))
    model.show("mark", "ruler")
    return model
