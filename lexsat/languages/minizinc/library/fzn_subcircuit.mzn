include "fzn_all_different_int.mzn";
include "lexsat_predicates.mzn";

% A permutation in which every cycle but the loops passes through one root. Any node may be the
% root, so that all of them are treated alike.
predicate fzn_subcircuit(array[int] of var int: x) =
  if length(x) = 0 then true else
    let { set of int: Node = index_set(x); var Node: root } in
    forall(u in Node)(x[u] in Node) /\ fzn_all_different_int(x) /\
    lexsat_acyclic([u != v /\ x[u] = v /\ root != v | u, v in Node])
  endif;
