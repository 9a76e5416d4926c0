# Under the paper's eval, maplist's x captures diff's x
#
# diff is cut down to sums here, and has car[y] where the paper prints car[Y].

maplist[x; f] = [null[x] → NIL; T → cons[f[x]; maplist[cdr[x]; f]]]

# As that eval has it: the function is a LAMBDA list, which runs on its caller's list of pairs.
# There x is maplist's list, which equals no atom.
diff[y; x] = [atom[y] → [eq[y; x] → ONE; T → ZERO];
              eq[car[y]; PLUS] → cons[PLUS; maplist[cdr[y]; (LAMBDA, (Z), (DIFF, (CAR, Z), X))]]]

diff[(PLUS, X, A); X] = (PLUS, ZERO, ZERO)

# As meant: a λ carries the bindings of the place where it stands. It is defined again on purpose.
diff[y; x] = [atom[y] → [eq[y; x] → ONE; T → ZERO];
              eq[car[y]; PLUS] → cons[PLUS; maplist[cdr[y]; λ[[z]; diff[car[z]; x]]]]]

diff[(PLUS, X, A); X] = (PLUS, ONE, ZERO)
