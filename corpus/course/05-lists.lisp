# 5. Recursion along a list (paper §3d)
#
# A list is NIL, which `null[x]` tests, or else has a first element `car[x]` and a rest `cdr[x]`.
#
# Define `append[x; y]`, the list of the elements of x followed by those of y.
# Then define `among[x; y]`, which says whether x is an element of the list y. An element may
# itself be a list, so compare with `equal`.

#: require append, among

append[x; y] = [null[x] → y; T → cons[car[x]; append[cdr[x]; y]]]
among[x; y] = ¬null[y] ∧ [equal[x; car[y]] ∨ among[x; cdr[y]]]

is_list[x] = null[x] ∨ ¬atom[x] ∧ is_list[cdr[x]]

append[(A, B); (C, D, E)] = (A, B, C, D, E)
for all x where is_list[x]: append[x; NIL] = x
among[C; (A, B, C)] = T
for all x, y where is_list[y]: among[x; append[y; list[x]]] = T
among[B; (A, (B), C)] = F
among[(B); (A, (B), C)] = T
