"""Counting orbits without visiting them: their number is the mean number of solutions that an
element of the group fixes (Burnside's lemma, due to Cauchy and Frobenius)."""
