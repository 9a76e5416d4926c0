# The recursive functions of lists (paper §3d, §3g)
#
# The library has all of these. They are defined again here, so that they can be read and changed.
# The slips in the paper's pair, assoc, sublis and search are mended; docs/errata.md lists them.

# The first atom of an expression.
ff[x] = [atom[x] → x; T → ff[car[x]]]
ff[((A · B) · C)] = A

# x in the place of each atom y in z.
subst[x; y; z] = [atom[z] → [eq[z; y] → x; T → z];
                  T → cons[subst[x; y; car[z]]; subst[x; y; cdr[z]]]]
subst[(X · A); B; ((A · B) · C)] = ((A · (X · A)) · C)

equal[x; y] = [atom[x] ∧ atom[y] ∧ eq[x; y]]
  ∨ [¬atom[x] ∧ ¬atom[y] ∧ equal[car[x]; car[y]] ∧ equal[cdr[x]; cdr[y]]]
equal[(A, (B, C)); (A, (B, C))] = T
equal[(A, (B, C)); (A, B, C)] = F

null[x] = atom[x] ∧ eq[x; NIL]
null[cdr[(A)]] = T

# The abbreviations.
cadr[(A, B, C)] = B
caddr[(A, B, C)] = C
list[A; (B); C] = (A, (B), C)

append[x; y] = [null[x] → y; T → cons[car[x]; append[cdr[x]; y]]]
append[(A, B); (C, D, E)] = (A, B, C, D, E)

among[x; y] = ¬null[y] ∧ [equal[x; car[y]] ∨ among[x; cdr[y]]]
among[(B); (A, (B), C)] = T
among[B; (A, (B), C)] = F

pair[x; y] = [null[x] ∧ null[y] → NIL;
              ¬atom[x] ∧ ¬atom[y] → cons[list[car[x]; car[y]]; pair[cdr[x]; cdr[y]]]]
pair[(A, B, C); (X, (Y, Z), U)] = ((A, X), (B, (Y, Z)), (C, U))
pair[(A, B); (X)] is undefined

assoc[x; y] = [eq[caar[y]; x] → cadar[y]; T → assoc[x; cdr[y]]]
assoc[X; ((W, (A, B)), (X, (C, D)), (Y, (E, F)))] = (C, D)

sub2[x; z] = [null[x] → z; eq[caar[x]; z] → cadar[x]; T → sub2[cdr[x]; z]]
sublis[x; y] = [atom[y] → sub2[x; y]; T → cons[sublis[x; car[y]]; sublis[x; cdr[y]]]]
sublis[((X, (A, B)), (Y, (B, C))); (A, X · Y)] = (A, (A, B), B, C)

# f of each tail.
maplist[x; f] = [null[x] → NIL; T → cons[f[x]; maplist[cdr[x]; f]]]
maplist[(A, B, C); cdr] = ((B, C), (C), NIL)

# f of the first tail that has the property p, or else the value of u.
search[x; p; f; u] = [null[x] → u[]; p[x] → f[x]; T → search[cdr[x]; p; f; u]]
search[(A, (B), C); λ[[l]; ¬atom[car[l]]]; car; λ[[]; NONE]] = (B)
search[(A, C); λ[[l]; ¬atom[car[l]]]; car; λ[[]; NONE]] = NONE
