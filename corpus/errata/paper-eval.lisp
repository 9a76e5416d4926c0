# The paper's eval evaluates a named function's arguments twice
#
# As printed it cannot be read: a `]` is missing after list's arguments in the clause for LABEL, and
# another after pair's in the clause for LAMBDA. Both are supplied here, as is the `(` that the S-expression
# of ff lacks before its first clause. The last clause for an atom is moved into `named`.

eval[e; a] =
  [atom[e] → assoc[e; a];
   atom[car[e]] →
     [eq[car[e]; QUOTE] → cadr[e];
      eq[car[e]; ATOM] → atom[eval[cadr[e]; a]];
      eq[car[e]; EQ] → [eval[cadr[e]; a] = eval[caddr[e]; a]];
      eq[car[e]; COND] → evcon[cdr[e]; a];
      eq[car[e]; CAR] → car[eval[cadr[e]; a]];
      eq[car[e]; CDR] → cdr[eval[cadr[e]; a]];
      eq[car[e]; CONS] → cons[eval[cadr[e]; a]; eval[caddr[e]; a]];
      T → named[e; a]];
   eq[caar[e]; LABEL] → eval[cons[caddar[e]; cdr[e]]; cons[list[cadar[e]; car[e]]; a]];
   eq[caar[e]; LAMBDA] → eval[caddar[e]; append[pair[cadar[e]; evlis[cdr[e]; a]]; a]]]

evcon[c; a] = [eval[caar[c]; a] → eval[cadar[c]; a]; T → evcon[cdr[c]; a]]
evlis[m; a] = [null[m] → NIL; T → cons[eval[car[m]; a]; evlis[cdr[m]; a]]]
apply[f; args] = eval[cons[f; appq[args]]; NIL]

first_atom = (LABEL, FF, (LAMBDA, (X), (COND, ((ATOM, X), X), ((QUOTE, T), (FF, (CAR, X))))))

# The last clause for an atom, as printed. The LAMBDA clause then evaluates the values again,
# so the paper's own example looks for a variable called A.
named[e; a] = eval[cons[assoc[car[e]; a]; evlis[cdr[e]; a]]; a]

apply[first_atom; ((A · B))] is undefined

# As corrected. It is defined again on purpose.
named[e; a] = eval[cons[assoc[car[e]; a]; cdr[e]]; a]

apply[first_atom; ((A · B))] = A
