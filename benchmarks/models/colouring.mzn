% The queens' graph of a 6 by 6 board needs 7 colours.
int: n = 6;
enum Colour = anon_enum(10);
array[1..n, 1..n] of var Colour: colour;
constraint forall(a, b, c, d in 1..n where a * n + b < c * n + d)(
  a = c \/ b = d \/ abs(a - c) = abs(b - d) -> colour[a, b] != colour[c, d]);
solve minimize sum(k in Colour)(exists(c in colour)(c = k));
