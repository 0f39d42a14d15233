"""Social golfers: each week all play in groups, and no two share a group twice."""

from itertools import combinations

from lexsat.model import Model, total


def golfers(weeks: int, groups: int, size: int) -> Model:
    players = range(groups * size)
    model = Model("golfers")
    schedule = model.set_array("schedule", (weeks, groups), players)
    model.add(group.size == size for group in schedule.flat)
    model.add(total(group.contains(p) for group in week) == 1 for week in schedule for p in players)
    all_meet = weeks * (size - 1) == len(players) - 1
    for p, q in combinations(players, 2):
        meetings = total(group.contains(p) & group.contains(q) for group in schedule.flat)
        model.add(meetings == 1 if all_meet else meetings <= 1)
    model.interchangeable_values(players)
    model.interchangeable_rows(schedule)
    for week in schedule:
        model.interchangeable(week)
    return model
