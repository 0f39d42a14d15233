% What lexsat reads whole. FlatZinc's arrays start at 1, so first indices are passed beside them.

predicate lexsat_all_different_except(array[int] of var int: x, array[int] of int: free);
predicate lexsat_all_different_except_reif(array[int] of var int: x, array[int] of int: free, var bool: b);
predicate lexsat_table(array[int] of var int: x, array[int] of int: rows);
predicate lexsat_table_reif(array[int] of var int: x, array[int] of int: rows, var bool: b);
predicate lexsat_lex_less(array[int] of var int: x, array[int] of var int: y);
predicate lexsat_lex_less_reif(array[int] of var int: x, array[int] of var int: y, var bool: b);
predicate lexsat_lex_lesseq(array[int] of var int: x, array[int] of var int: y);
predicate lexsat_lex_lesseq_reif(array[int] of var int: x, array[int] of var int: y, var bool: b);
predicate lexsat_circuit(array[int] of var int: x, int: first);
predicate lexsat_circuit_reif(array[int] of var int: x, int: first, var bool: b);
predicate lexsat_inverse(array[int] of var int: f, int: f1, array[int] of var int: g, int: g1);
predicate lexsat_inverse_reif(array[int] of var int: f, int: f1, array[int] of var int: g, int: g1, var bool: b);
predicate lexsat_first_case(array[int] of var bool: c, array[int] of var int: x, var int: y);
predicate lexsat_first_case_bool(array[int] of var bool: c, array[int] of var bool: x, var bool: y);
predicate lexsat_acyclic(array[int] of var bool: arcs);

function int: lexsat_first(array[int] of var int: x) =
  if length(x) = 0 then 1 else min(index_set(x)) endif;
