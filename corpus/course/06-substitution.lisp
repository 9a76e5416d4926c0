# 6. Substitution (paper §3d)
#
# Define `subst[x; y; z]`, which is z with x in the place of each occurrence of the atom y.
#
# Then define `assoc[x; y]`. Its y is a list of lists of two, such as `((X, A), (Y, B))`, and it
# gives what goes with the first occurrence of the atom x. You will need it for `eval`.

#: require subst, assoc

subst[x; y; z] =
  [atom[z] → [eq[z; y] → x; T → z];
   T → cons[subst[x; y; car[z]]; subst[x; y; cdr[z]]]]
assoc[x; y] = [eq[caar[y]; x] → cadar[y]; T → assoc[x; cdr[y]]]

subst[(X · A); B; ((A · B) · C)] = ((A · (X · A)) · C)
subst[X; B; (B, (A, B), B)] = (X, (A, X), X)
for all z: subst[A; A; z] = z
assoc[X; ((W, (A, B)), (X, (C, D)), (Y, (E, F)))] = (C, D)
assoc[Z; ((V, A), (W, Z), (X, B), (Y, C), (Z, D))] = D
assoc[X; ((X, NEW), (X, OLD))] = NEW
