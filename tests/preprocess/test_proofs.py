from random import Random

import pytest
from hypothesis import settings
from preprocess import families
from preprocess.checker import Rejected, check

from lexsat import break_symmetry


@pytest.fixture
def proved(tmp_path):
    def run(clauses):
        broken = break_symmetry(clauses, proof=tmp_path / "proof.sr")
        return broken, (tmp_path / "proof.sr").read_text()

    return run


@pytest.mark.parametrize(
    "clauses",
    [
        families.pigeonhole(6, 5),
        families.channel(4, 5),
        families.colouring(16, families.queen_graph(4), 4),
        families.clique_colouring(5, 4, 3),
        families.tseitin(14, True, Random(0)),
        [[1], []],
    ],
)
def test_refutations(clauses, proved):
    clauses = families.shuffled(clauses, Random(0))
    _, proof = proved(clauses)
    assert check(clauses, proof)[-1] == []


@pytest.mark.parametrize(
    "source", [families.closed_under_a_group, families.near_a_hard_family, families.with_one_orbit]
)
def test_the_proof_leads_from_the_input_to_the_output(source, proved):
    for seed in range(settings().max_examples):
        clauses = families.shuffled(source(Random(seed)), Random(seed))
        broken, proof = proved(clauses)
        added = check(clauses, proof)
        assert broken.formula.clauses() == ([[]] if [] in added else clauses + added)


def test_corrupted_proofs_are_rejected(proved):
    clauses = families.pigeonhole(5, 4)
    first, *rest = proved(clauses)[1].splitlines()
    numbers = first.split()
    wrong_image = [*numbers[:-2], str(-int(numbers[-2])), "0"]
    without_witness = [*numbers[:2], "0"]
    for lines in [rest, rest[-1:], [" ".join(wrong_image), *rest], [" ".join(without_witness)]]:
        with pytest.raises(Rejected):
            check(clauses, "\n".join(lines))


def test_a_proof_does_not_refute_a_satisfiable_neighbour(proved):
    clauses = families.pigeonhole(5, 4)
    _, proof = proved(clauses)
    for dropped in range(len(clauses)):
        with pytest.raises(Rejected):
            check(clauses[:dropped] + clauses[dropped + 1 :], proof)
