"""Proofs by substitution redundancy, in the text DSR format that dsr-trim reads.

A line is a clause, then for a witness its first literal again (made true), that literal once
more, and pairs of a variable and the literal that replaces it. A line without a witness is DRAT.
"""

from typing import BinaryIO

import numpy as np

from lexsat.formats.dimacs import write_numbers
from lexsat.preprocess.step import Step


def write_proof(stream: BinaryIO, step: Step) -> None:
    literals, starts = step.added.literals, step.added.starts
    tails = [np.zeros(1, np.int64)] * len(step.added)
    for index, pairs in step.witnesses.items():
        pivots = [literals[starts[index]]] * (2 if len(pairs) else 1)
        tails[index] = np.concatenate([pivots, pairs.ravel(), [0]])
    if tails:
        places = np.repeat(starts[1:], list(map(len, tails)))
        write_numbers(stream, np.insert(literals, places, np.concatenate(tails)))
