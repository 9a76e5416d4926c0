# 9. The universal function (paper §3f)
#
# Define `eval[e; a]`, the value of the form e when its variables have the values in a. That is a
# list such as `((X, A), (Y, B))`, for `assoc`. Begin with your `value`, and add these forms.
#
# An atom is a variable. `(COND, (p, e), …)` is a conditional.
#
# For `((LAMBDA, (X, Y), body), e1, e2)`, evaluate the arguments, pair them with the variables
# by `pair`, put those pairs in front of a, and evaluate the body.
#
# For `((LABEL, F, function), e1)`, put `(F, function)` in front of a, and evaluate
# `(function, e1)`. For `(F, e1)` with any other atom F, look F up and do the same.
# Do not use `apply`.

#: require eval

eval[e; a] =
  [atom[e] → assoc[e; a];
   eq[car[e]; QUOTE] → cadr[e];
   eq[car[e]; ATOM] → atom[eval[cadr[e]; a]];
   eq[car[e]; EQ] → eq[eval[cadr[e]; a]; eval[caddr[e]; a]];
   eq[car[e]; CAR] → car[eval[cadr[e]; a]];
   eq[car[e]; CDR] → cdr[eval[cadr[e]; a]];
   eq[car[e]; CONS] → cons[eval[cadr[e]; a]; eval[caddr[e]; a]];
   eq[car[e]; COND] → evcon[cdr[e]; a];
   atom[car[e]] → eval[cons[assoc[car[e]; a]; cdr[e]]; a];
   eq[caar[e]; LABEL] →
     eval[cons[caddar[e]; cdr[e]]; cons[list[cadar[e]; caddar[e]]; a]];
   eq[caar[e]; LAMBDA] →
     eval[caddar[e]; append[pair[cadar[e]; evlis[cdr[e]; a]]; a]]]
evcon[c; a] = [eval[caar[c]; a] → eval[cadar[c]; a]; T → evcon[cdr[c]; a]]
evlis[m; a] = [null[m] → NIL; T → cons[eval[car[m]; a]; evlis[cdr[m]; a]]]

first_atom = (LABEL, G, (LAMBDA, (X), (COND, ((ATOM, X), X), ((QUOTE, T), (G, (CAR, X))))))

eval[Y; ((X, A), (Y, B))] = B
eval[(CONS, (CAR, X), (CDR, X)); ((X, (A, B)))] = (A, B)
eval[(COND, ((EQ, X, (QUOTE, B)), (CAR, X)), ((ATOM, X), X)); ((X, A))] = A
eval[((LAMBDA, (X, Y), (CONS, X, Y)), (QUOTE, B), X); ((X, A))] = (B · A)
for all x: eval[list[first_atom; list[QUOTE; x]]; NIL] = ff[x]
