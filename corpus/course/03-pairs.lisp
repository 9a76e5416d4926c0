# 3. Pairs and lists (paper §3a–c)
#
# `cons[A; B]` makes the pair `(A · B)`, and `car` and `cdr` give its two halves.
# The list `(A, B)` is short for `(A · (B · NIL))`. The view Boxes draws it.
#
# Define `swap[x]`, which exchanges the halves of a pair.
# Then define `third[x]`, the third element of a list, and `couple[x; y]`, the list of x and y.

#: require swap, third, couple

swap[x] = cons[cdr[x]; car[x]]
third[x] = car[cdr[cdr[x]]]
couple[x; y] = cons[x; cons[y; NIL]]

swap[(A · B)] = (B · A)
for all x, y: swap[cons[x; y]] = cons[y; x]
third[(A, B, C, D)] = C
couple[A; (B)] = (A, (B))
for all x, y: couple[x; y] = list[x; y]
