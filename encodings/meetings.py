"""Give each meeting a day and a room of its own; those who share a member need different days.

The days are interchangeable, and so are the rooms on each day: a wreath product.

    lexsat enumerate encodings/meetings.py
"""

from lexsat import Model, all_different

DAYS, ROOMS, MEETINGS = ["Mon", "Tue", "Wed"], ["north", "south", "east"], 7
SHARE_A_MEMBER = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (0, 6)]

by_day = [[(day, room) for room in ROOMS] for day in DAYS]

model = Model("meetings")
slot = model.enum_array("slot", MEETINGS, [pair for pairs in by_day for pair in pairs])
day_of = [meeting.map(lambda pair: DAYS.index(pair[0])) for meeting in slot]
model.add(all_different(slot))
model.add(day_of[a] != day_of[b] for a, b in SHARE_A_MEMBER)
model.wreath_values(by_day)
model.show("slot", "groups")
