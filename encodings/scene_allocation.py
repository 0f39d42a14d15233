"""Shoot each scene on some day, so as to pay the actors least.

An actor is paid for every day on which they have a scene. The days are interchangeable.

    lexsat solve encodings/scene_allocation.py
"""

from lexsat import Model, any_of, count_of, total

FEES = {"detective": 26, "suspect": 25, "judge": 30, "witness": 4, "doctor": 8, "clerk": 9}
SCENES = [
    {"detective", "suspect"},
    {"detective", "witness"},
    {"judge", "clerk", "suspect"},
    {"doctor", "witness"},
    {"detective", "doctor"},
    {"judge", "witness", "clerk"},
    {"suspect", "doctor"},
    {"judge", "detective"},
    {"clerk", "witness"},
]
DAYS, SCENES_A_DAY = range(3), 3

model = Model("scene allocation")
day = model.int_array("day", len(SCENES), DAYS)
model.add(count_of(day, d) <= SCENES_A_DAY for d in DAYS)
model.minimize(
    total(
        fee * any_of(day[scene] == d for scene, cast in enumerate(SCENES) if actor in cast)
        for actor, fee in FEES.items()
        for d in DAYS
    )
)
model.interchangeable_values(DAYS)
model.show("day", "groups")
