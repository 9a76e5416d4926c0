# The formulas of the paper's section 3 that run as its PDF gives them
#
# The PDF splits capitals, as in N IL, and joins the letters of ﬀ. The definitions of pair, assoc,
# sublis, eval, diff and search cannot be read as they stand: see docs/errata.md.

# §3a. The paper says "for" where these have =.
((AB, C), D) = ((AB · (C · N IL)) · (D · N IL))
((A, B), C, D · E) = ((A · (B · N IL)) · (C · (D · E)))

# §3c
atom [X] = T
atom [(X · A)] = F
eq [X; X] = T
eq [X; A] = F
car [X] is undeﬁned.
car [(X · A)] = X
car [((X · A) · Y )] = (X · A)
cdr [X] is undeﬁned.
cdr [(X · A)] = A
cdr [((X · A) · Y )] = Y

# §3d
ﬀ[x] = [atom[x] → x; T → ﬀ[car[x]]]
ﬀ[((A · B) · C)] = A

# Changed: the PDF's second line has a dot out of place, in (A · B)C·.
ﬀ [((A · B) · C)]
= [atom[((A · B) · C)] → ((A · B) · C); T → ﬀ[car[((A · B) · C)]]]
= [F → ((A · B) · C); T → ﬀ[car[((A · B) · C)]]]
= [T → ﬀ[car[((A · B) · C)]]]
= ﬀ[car[((A · B) · C)]]
= ﬀ[(A · B)]
= [atom[(A · B)] → (A · B); T → ﬀ[car[(A · B)]]]
= [F → (A · B); T → ﬀ[car[(A · B)]]]
= [T → ﬀ[car[(A · B)]]]
= ﬀ[car[(A · B)]]
= ﬀ[A]
= [atom[A] → A; T → ﬀ[car[A]]]
= [T → A; T → ﬀ[car[A]]]
= A

subst [x; y; z] = [atom [z] → [eq [z; y] → x; T → z];
T → cons [subst [x; y; car [z]]; subst [x; y; cdr [z]]]]
subst[(X · A); B; ((A · B) · C)] = ((A · (X · A)) · C)

equal [x; y] = [atom [x] ∧ atom [y] ∧ eq [x; y]]
∨[¬ atom [x] ∧¬ atom [y] ∧ equal [car [x]; car [y]]
∧ equal [cdr [x]; cdr [y]]]

null[x] = atom[x] ∧ eq[x; N IL]

append [x; y] = [null[x] → y; T → cons [car [x]; append [cdr [x]; y]]]
append [(A, B); (C, D, E)] = (A, B, C, D, E)

among[x; y] = ¬null[y] ∧ [equal[x; car[y]] ∨ among[x; cdr[y]]]

pair[(A, B, C); (X, (Y, Z), U)] = ((A, X), (B, (Y, Z)), (C, U)).

assoc[X; ((W, (A, B)), (X, (C, D)), (Y, (E, F )))] = (C, D).

sub2[x; z] = [null[x] → z; eq[caar[x]; z] → cadar[x]; T → sub2[cdr[x]; z]]
sublis [((X, (A, B)), (Y, (B, C))); (A, X · Y)] = (A, (A, B), B, C)

# §3e. The arguments are those of the example above.
label [subst; λ [[x; y; z]; [atom [z] → [eq [y; z] → x; T → z]; T → cons [subst
[x; y; car [z]]; subst [x; y; cdr [z]]]]]] [(X · A); B; ((A · B) · C)] = ((A · (X · A)) · C)

# §3f, with the library's eval.
apply[f ; args] = eval[cons[f ; appq[args]]; N IL],
appq[m] = [null[m] → N IL; T → cons[list[QU OT E; car[m]]; appq[cdr[m]]]]
evcon[c; a] = [eval[caar[c]; a] → eval[cadar[c]; a]; T → evcon[cdr[c]; a]]
evlis[m; a] = [null[m] → N IL; T → cons[eval[car[m]; a]; evlis[cdr[m]; a]]]

λ[[x; y]; cons[car[x]; y]][(A, B); (C, D)]
= apply[(LAM BDA, (X, Y ), (CON S, (CAR, X), Y )); ((A, B), (C, D))] = (A, C, D)

# §3g
maplist[x; f ] = [null[x] → N IL; T → cons[f [x]; maplist[cdr[x]; f ]]]

# The paper has no examples of these.
among[(B); (A, (B))] = T
sub2[((X, A)); X] = A
evcon[((F, A), (T, B)); ((B, C))] = C
evlis[(X, (CAR, X)); ((X, (A)))] = ((A), A)
maplist[(A, B); cdr] = ((B), NIL)
