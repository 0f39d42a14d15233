"""Tables of allowed rows, by the support encoding.

Each row has a literal that implies its values, and each value implies one of its rows. Unit
propagation then keeps the table arc consistent (Bacchus, CP 2007).
"""

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.cnf.store import Cnf
from lexsat.cnf.views import IntView


def require_row(cnf: Cnf, views: list[IntView], rows: Array, unless: int) -> None:
    chosen = cnf.fresh(len(rows))
    cnf.add(unless, *chosen.tolist())
    for view, column in zip(views, rows.T):
        matches = view.equals(column)
        cnf.add_each(-chosen, matches)
        if view.listed:
            cnf.add_each(unless, -view.direct[~np.isin(view.values, column)])
            for same in classes(column):
                cnf.add(unless, -int(matches[same[0]]), *chosen[same].tolist())


def forbid_rows(cnf: Cnf, views: list[IntView], rows: Array, unless: int) -> None:
    cnf.add_each(unless, *(-view.equals(column) for view, column in zip(views, rows.T)))
