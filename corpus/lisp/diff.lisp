# The derivative of a sum or a product (paper §3g)
#
# The slips in the paper's formula are mended; docs/errata.md lists them.

maplist[x; f] = [null[x] → NIL; T → cons[f[x]; maplist[cdr[x]; f]]]

diff[y; x] =
  [atom[y] → [eq[y; x] → ONE; T → ZERO];
   eq[car[y]; PLUS] → cons[PLUS; maplist[cdr[y]; λ[[z]; diff[car[z]; x]]]];
   eq[car[y]; TIMES] → cons[PLUS; maplist[cdr[y]; λ[[z];
     cons[TIMES; maplist[cdr[y]; λ[[w]; [¬eq[z; w] → car[w]; T → diff[car[w]; x]]]]]]]]]

# The paper's example, X(X + A)Y.
diff[(TIMES, X, (PLUS, X, A), Y); X]

diff[(TIMES, X, (PLUS, X, A), Y); X] =
  (PLUS, (TIMES, ONE, (PLUS, X, A), Y), (TIMES, X, (PLUS, ONE, ZERO), Y), (TIMES, X, (PLUS, X, A), ZERO))

diff[(TIMES, X, X); X] = (PLUS, (TIMES, ONE, X), (TIMES, X, ONE))
