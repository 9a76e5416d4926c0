# The S-functions of the paper's section 3d, as it defines them but for a few lost brackets.

ff[x] = [atom[x] → x; T → ff[car[x]]]

subst[x; y; z] = [atom[z] → [eq[z; y] → x; T → z];
                  T → cons[subst[x; y; car[z]]; subst[x; y; cdr[z]]]]

equal[x; y] = [atom[x] ∧ atom[y] ∧ eq[x; y]]
  ∨ [¬atom[x] ∧ ¬atom[y] ∧ equal[car[x]; car[y]] ∧ equal[cdr[x]; cdr[y]]]

null[x] = atom[x] ∧ eq[x; NIL]

append[x; y] = [null[x] → y; T → cons[car[x]; append[cdr[x]; y]]]

among[x; y] = ¬null[y] ∧ [equal[x; car[y]] ∨ among[x; cdr[y]]]

pair[x; y] = [null[x] ∧ null[y] → NIL;
              ¬atom[x] ∧ ¬atom[y] → cons[list[car[x]; car[y]]; pair[cdr[x]; cdr[y]]]]

assoc[x; y] = [eq[caar[y]; x] → cadar[y]; T → assoc[x; cdr[y]]]

sub2[x; z] = [null[x] → z; eq[caar[x]; z] → cadar[x]; T → sub2[cdr[x]; z]]

sublis[x; y] = [atom[y] → sub2[x; y]; T → cons[sublis[x; car[y]]; sublis[x; cdr[y]]]]

# Section 3f.
appq[m] = [null[m] → NIL; T → cons[list[QUOTE; car[m]]; appq[cdr[m]]]]

# Section 3g. The formula of search returns u and its prose calls u; this does whichever suits u.
maplist[x; f] = [null[x] → NIL; T → cons[f[x]; maplist[cdr[x]; f]]]

search[x; p; f; u] = [null[x] → [functionp[u] → u[]; T → u];
                      p[x] → f[x];
                      T → search[cdr[x]; p; f; u]]
