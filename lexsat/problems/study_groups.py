"""Students of some categories at tables of limited size, in rooms (Flener et al., 2009)."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from lexsat.errors import LimitError
from lexsat.model import Model, count_of
from lexsat.model.factory import MAX_LITERALS


def study_groups(students: Sequence[int], rooms: int, tables: int, seats: int) -> Model:
    if max(sum(students), 1) * rooms * tables > MAX_LITERALS:
        raise LimitError(f"study-groups is past the limit of {MAX_LITERALS} literals")
    by_room = [[(room, table) for table in range(tables)] for room in range(rooms)]
    places = [place for room in by_room for place in room]
    model = Model("study-groups")
    seat = model.enum_array("seat", sum(students), places)
    model.add(count_of(seat, place) <= seats for place in places)
    for start, end in pairwise([0, *accumulate(students)]):
        model.interchangeable(seat[start:end])
    model.wreath_values(by_room)
    model.show("seat", "groups")
    return model
