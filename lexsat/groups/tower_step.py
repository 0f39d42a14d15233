"""One step of the `tower`: from an involution to the symmetric groups that its conjugates generate.

`letters` guesses a set of objects that the involution exchanges with one other such set. The images
of that set under the group are the letters, and the involution must fix all but those two. Its
conjugates are then transpositions of letters, so they generate a symmetric group on each block of
letters that they connect; Atkinson's algorithm (1975) finds those blocks.

That product acts faithfully on the letters if an object is known by its orbit and its letters. All
this is checked, and where a hash collides a family is missed, never made up.
"""

from dataclasses import dataclass

import numpy as np

from lexsat.arrays import Array, classes, components, mix
from lexsat.groups.factor import Star
from lexsat.groups.letters import guess_letters
from lexsat.groups.permutation import Swap, distinct

_MAX_LETTERS_AT_A_POINT = 6
"""On average. More admits actions on larger subsets, and follows each wrong guess for longer."""


@dataclass(frozen=True, eq=False)
class Family:
    """Conjugate factors: each row of `blocks` lists the letters of one, and `stars` generate them.

    A row of `letters` lists a letter's objects, and generator g takes letter i to `moves[g, i]`.
    The factors move `objects`, and `orbits` has the least of each object's orbit under them.
    """

    letters: Array
    moves: Array
    blocks: Array
    stars: list[Star]
    objects: Array
    orbits: Array


def family_of(swap: Swap, rows: Array, marks: Array) -> Family | None:
    """`swap` and the generators in `rows` act on the objects and, after those, on the points.

    The hash of a set of objects is the sum of their `marks`.
    """
    on_objects = half_of(swap, len(marks), 0)
    for guess in guess_letters(on_objects, rows):
        if orbit := _orbit_of_letter(guess, on_objects, rows, marks):
            letters, moves = orbit
            if family := _checked(swap, letters, moves, rows, marks):
                return family
    return None


def half_of(swap: Swap, degree: int, half: int) -> Swap:
    """Its action on the objects (half 0) or on the points (half 1)."""
    inside = swap.left // degree == half
    return Swap(swap.left[inside] % degree, swap.right[inside] % degree)


def _orbit_of_letter(
    letter: Array, swap: Swap, rows: Array, marks: Array
) -> tuple[Array, Array] | None:
    """All images of `letter` and the generators' action, if `swap` moves only the first two."""
    exchange = swap.dense(len(marks))
    letters = [letter, exchange[letter]]
    number = {int(marks[objects].sum()): index for index, objects in enumerate(letters)}
    if len(number) < 2:
        return None
    moves = []
    for index, objects in enumerate(letters):
        images = rows[:, objects]
        moving = np.flatnonzero((images != objects).any(axis=1))
        keys = marks[images[moving]].sum(axis=1).tolist()
        for row, key in zip(moving.tolist(), keys):
            if key not in number:
                too_many = len(letters) * len(letter) > _MAX_LETTERS_AT_A_POINT * len(marks)
                if too_many or int(marks[exchange[images[row]]].sum()) != key:
                    return None
                number[key] = len(letters)
                letters.append(images[row])
        moves.append(np.full(len(images), index))
        moves[-1][moving] = [number[key] for key in keys]
    listed, action = np.sort(letters), np.array(moves).T
    # Equal sums only suggested which letter an image is.
    swapped = [1, 0, *range(2, len(letters))]
    for element, targets in zip([exchange, *rows], [swapped, *action]):
        if not np.array_equal(np.sort(element[listed]), listed[targets]):
            return None
    return listed, action


def _checked(swap: Swap, letters: Array, moves: Array, rows: Array, marks: Array) -> Family | None:
    """The family, if it is faithful on the letters and the generators permute its orbits."""
    blocks, neighbours = _minimal_blocks(swap, letters, moves, rows)
    stars = [_star(members, neighbours) for members in blocks.tolist()]
    on_objects = [half_of(ray, len(marks), 0) for star in stars for ray in star]
    left = np.concatenate([ray.left for ray in on_objects])
    right = np.concatenate([ray.right for ray in on_objects])
    objects = distinct(np.concatenate([left, right, letters.ravel()]))
    orbits = components(len(marks), left, right)

    names = marks[orbits]  # a hash of each object's orbit and letters
    letter_marks = mix(marks[letters].sum(axis=1))
    np.add.at(names, letters, letter_marks[:, None])
    if len(distinct(names[objects])) < len(objects):
        return None
    if not np.isin(letters, [left, right]).all():
        return None
    images, leaders_images = rows[:, objects], rows[:, orbits[objects]]
    if not np.array_equal(orbits[images], orbits[leaders_images]):
        return None
    return Family(letters, moves, blocks, stars, objects, orbits)


def _minimal_blocks(
    swap: Swap, letters: Array, moves: Array, rows: Array
) -> tuple[Array, list[dict[int, Swap]]]:
    """The finest blocks that have the letters 0 and 1 together, in the order of their objects.

    Each merger has a conjugate of `swap` behind it, and those form a spanning forest: for each
    letter, the transposition with each of its neighbours.
    """
    block = np.arange(len(letters))
    block[1] = 0
    mergers = [(0, 1, swap)]
    for i, j, known in mergers:
        for row in np.flatnonzero(block[moves[:, i]] != block[moves[:, j]]):
            x, y = int(moves[row, i]), int(moves[row, j])
            if block[x] != block[y]:
                block[block == block[y]] = block[x]
                mergers.append((x, y, known.conjugate(rows[row])))
    neighbours: list[dict[int, Swap]] = [{} for _ in letters]
    for i, j, known in mergers:
        neighbours[i][j] = neighbours[j][i] = known
    in_order = np.lexsort(letters.T[::-1])
    blocks = [in_order[same] for same in classes(block[in_order])]
    blocks.sort(key=lambda members: letters[members[0]].tolist())
    return np.array(blocks), neighbours


def _star(members: list[int], neighbours: list[dict[int, Swap]]) -> Star:
    """Walks a tree from its first member: (i j) conjugated by (root i) is (root j)."""
    root, *others = members
    rays = dict(neighbours[root])
    queue = list(rays)
    for i in queue:
        for j, known in neighbours[i].items():
            if j != root and j not in rays:
                rays[j] = known.conjugate(rays[i])
                queue.append(j)
    return tuple(rays[i] for i in others)
