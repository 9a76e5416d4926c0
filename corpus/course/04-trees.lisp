# 4. Recursion on both halves (paper §3d)
#
# Every S-expression is an atom or a pair, and `atom[x]` says which. So a function of them has a
# clause for atoms, and for a pair it uses itself on the halves. `eq[x; y]` compares two atoms.
#
# Define `ff[x]`, the first atom in x, however deep it lies.
# Then define `equal[x; y]`, which says whether any two S-expressions are the same.

#: require ff, equal

ff[x] = [atom[x] → x; T → ff[car[x]]]
equal[x; y] =
  [atom[x] → atom[y] ∧ eq[x; y];
   atom[y] → F;
   T → equal[car[x]; car[y]] ∧ equal[cdr[x]; cdr[y]]]

copy[x] = [atom[x] → x; T → cons[copy[car[x]]; copy[cdr[x]]]]

ff[((A · B) · C)] = A
ff[Z] = Z
for all x, y: ff[cons[x; y]] = ff[x]
for all x: equal[x; copy[x]] = T
equal[(A, (B), C); (A, (B), D)] = F
equal[((A), B); ((C), B)] = F
for all x, y: [equal[x; cons[x; y]] ∨ equal[cons[x; y]; x]] = F
