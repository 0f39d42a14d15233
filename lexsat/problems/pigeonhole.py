"""Each pigeon in a hole of its own."""

from lexsat.model import Model, all_different


def pigeonhole(pigeons: int, holes: int) -> Model:
    model = Model("pigeonhole")
    hole = model.int_array("hole", pigeons, range(holes))
    model.add(all_different(hole))
    model.interchangeable(hole)
    model.interchangeable_values(range(holes))
    model.show("hole", "groups")
    return model
