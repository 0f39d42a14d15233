"""As many symmetries as a budget finds: by elimination, by a search tree, then by guesses."""

from lexsat.arrays import Array
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.clauses import Clauses
from lexsat.detection.refinement.guess import guess_generators
from lexsat.detection.refinement.movable import MovableClauses
from lexsat.detection.refinement.refine import Structure, refine
from lexsat.detection.refinement.search import Search
from lexsat.detection.refinement.xors import Xors


def find_generators(
    structure: Structure,
    colours: Array,
    budget: Budget,
    shown: int | None = None,
    *,
    tree: bool = True,
) -> list[Array]:
    """What a search `tree` finds, and guesses besides if there is none or it cannot finish."""
    generators: list[Array] = []
    if isinstance(structure, Clauses) and (xors := Xors.of(structure, colours, budget)):
        with budget.share(2) as share:
            [refined] = refine(xors.unsigned, share, xors.colours)
            unsigned = find_generators(xors.unsigned, refined, share, shown, tree=tree)
        generators, _ = xors.signed(unsigned, budget, flips=False) or ([], [])
        if len(generators) == len(unsigned):
            return generators
    if tree:
        with budget.share(2) as share:
            found = Search(structure, colours, share, shown).run()
        if found.order is not None:
            return found.generators
        generators += found.generators
    if not isinstance(structure, Clauses):
        return generators + guess_generators(structure, colours, budget)
    movable = MovableClauses.on(structure, colours, budget)
    guessed = guess_generators(movable, colours[movable.places], budget)
    return generators + list(map(movable.lifted, guessed))
