% Every tournament on 8 players has four who beat each other in order.
int: n = 8;
array[1..n, 1..n] of var bool: beats;
constraint forall(a in 1..n)(not beats[a, a]) /\ forall(a, b in 1..n where a < b)(beats[a, b] != beats[b, a]);
constraint forall(a, b, c, d in 1..n where card({a, b, c, d}) = 4)(
  not (beats[a, b] /\ beats[a, c] /\ beats[a, d] /\ beats[b, c] /\ beats[b, d] /\ beats[c, d]));
solve satisfy;
