# What the paper says of its abbreviations and of apply (paper §3d, §3f)

for all x: cadr[x] = car[cdr[x]]
for all x: caddr[x] = car[cdr[cdr[x]]]
for all x: null[x] = atom[x] ∧ eq[x; NIL]
for all e1, e2: list[e1; e2] = cons[e1; cons[e2; NIL]]

# The five rules for lists, with n = 2.
for all m1, m2: car[list[m1; m2]] = m1
for all m1, m2: cdr[list[m1; m2]] = list[m2]
for all m: cdr[list[m]] = NIL
for all m1, m2: cons[m1; list[m2]] = list[m1; m2]
for all m: cons[m; NIL] = list[m]

# apply is defined for the same arguments as the function, and has the same values.
for all x: apply[(LAMBDA, (X), (CONS, (CAR, X), X)); list[x]] = cons[car[x]; x]
