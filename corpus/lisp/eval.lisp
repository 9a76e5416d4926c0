# The universal function, written in LISP, and run on itself (paper §3e–f)
#
# The names end in 1 so that the built-in eval and apply stay in sight. One clause is corrected:
# a named function gets its arguments unevaluated. errata/paper-eval.lisp has the printed one.

apply1[f; args] = eval1[cons[f; appq[args]]; NIL]

appq[m] = [null[m] → NIL; T → cons[list[QUOTE; car[m]]; appq[cdr[m]]]]

eval1[e; a] =
  [atom[e] → assoc[e; a];
   atom[car[e]] →
     [eq[car[e]; QUOTE] → cadr[e];
      eq[car[e]; ATOM] → atom[eval1[cadr[e]; a]];
      eq[car[e]; EQ] → [eval1[cadr[e]; a] = eval1[caddr[e]; a]];
      eq[car[e]; COND] → evcon[cdr[e]; a];
      eq[car[e]; CAR] → car[eval1[cadr[e]; a]];
      eq[car[e]; CDR] → cdr[eval1[cadr[e]; a]];
      eq[car[e]; CONS] → cons[eval1[cadr[e]; a]; eval1[caddr[e]; a]];
      T → eval1[cons[assoc[car[e]; a]; cdr[e]]; a]];
   eq[caar[e]; LABEL] → eval1[cons[caddar[e]; cdr[e]]; cons[list[cadar[e]; car[e]]; a]];
   eq[caar[e]; LAMBDA] → eval1[caddar[e]; append[pair[cadar[e]; evlis[cdr[e]; a]]; a]]]

evcon[c; a] = [eval1[caar[c]; a] → eval1[cadar[c]; a]; T → evcon[cdr[c]; a]]

evlis[m; a] = [null[m] → NIL; T → cons[eval1[car[m]; a]; evlis[cdr[m]; a]]]

# The paper's examples.
prefix = (LAMBDA, (X, Y), (CONS, (CAR, X), Y))
first_atom = (LABEL, FF, (LAMBDA, (X), (COND, ((ATOM, X), X), ((QUOTE, T), (FF, (CAR, X))))))
substitute = (LABEL, SUBST, (LAMBDA, (X, Y, Z),
  (COND, ((ATOM, Z), (COND, ((EQ, Y, Z), X), ((QUOTE, T), Z))),
         ((QUOTE, T), (CONS, (SUBST, X, Y, (CAR, Z)), (SUBST, X, Y, (CDR, Z)))))))

apply1[prefix; ((A, B), (C, D))] = (A, C, D)
apply1[first_atom; ((A · B))] = A
apply1[substitute; ((X · A), B, ((A · B) · C))] = ((A · (X · A)) · C)

# It agrees with the built-in one, where that has a value and where it has none.
apply1[prefix; ((A, B), (C, D))] = apply[prefix; ((A, B), (C, D))]
apply1[substitute; (X, B, (A, B, (B)))] = apply[substitute; (X, B, (A, B, (B)))]
eval1[(CONS, X, Y); ((X, A), (Y, (B)))] = eval[(CONS, X, Y); ((X, A), (Y, (B)))]
eval1[(CAR, (QUOTE, A)); NIL] is undefined
eval[(CAR, (QUOTE, A)); NIL] is undefined

# eval1 as data: a list of pairs that gives each of its functions as an S-expression.
itself = (
  (EVAL1, (LAMBDA, (E, A), (COND,
    ((ATOM, E), (ASSOC, E, A)),
    ((ATOM, (CAR, E)), (COND,
      ((EQ, (CAR, E), (QUOTE, QUOTE)), (CADR, E)),
      ((EQ, (CAR, E), (QUOTE, ATOM)), (ATOM, (EVAL1, (CADR, E), A))),
      ((EQ, (CAR, E), (QUOTE, EQ)), (EQ, (EVAL1, (CADR, E), A), (EVAL1, (CADR, (CDR, E)), A))),
      ((EQ, (CAR, E), (QUOTE, COND)), (EVCON, (CDR, E), A)),
      ((EQ, (CAR, E), (QUOTE, CAR)), (CAR, (EVAL1, (CADR, E), A))),
      ((EQ, (CAR, E), (QUOTE, CDR)), (CDR, (EVAL1, (CADR, E), A))),
      ((EQ, (CAR, E), (QUOTE, CONS)), (CONS, (EVAL1, (CADR, E), A), (EVAL1, (CADR, (CDR, E)), A))),
      ((QUOTE, T), (EVAL1, (CONS, (ASSOC, (CAR, E), A), (CDR, E)), A)))),
    ((EQ, (CAR, (CAR, E)), (QUOTE, LABEL)),
      (EVAL1, (CONS, (CADR, (CDR, (CAR, E))), (CDR, E)), (BIND, (CADR, (CAR, E)), (CAR, E), A))),
    ((EQ, (CAR, (CAR, E)), (QUOTE, LAMBDA)),
      (EVAL1, (CADR, (CDR, (CAR, E))), (EVBIND, (CADR, (CAR, E)), (CDR, E), A)))))),
  (EVCON, (LAMBDA, (C, A), (COND,
    ((EVAL1, (CAR, (CAR, C)), A), (EVAL1, (CADR, (CAR, C)), A)),
    ((QUOTE, T), (EVCON, (CDR, C), A))))),
  (EVBIND, (LAMBDA, (V, M, A), (COND,
    ((ATOM, V), A),
    ((QUOTE, T), (BIND, (CAR, V), (EVAL1, (CAR, M), A), (EVBIND, (CDR, V), (CDR, M), A)))))),
  (BIND, (LAMBDA, (X, Y, A), (CONS, (CONS, X, (CONS, Y, (QUOTE, NIL))), A))),
  (ASSOC, (LAMBDA, (X, Y), (COND,
    ((EQ, (CAR, (CAR, Y)), X), (CADR, (CAR, Y))),
    ((QUOTE, T), (ASSOC, X, (CDR, Y)))))),
  (CADR, (LAMBDA, (X), (CAR, (CDR, X)))))

# The form that has that eval evaluate e.
under_itself[e] = list[EVAL1; list[QUOTE; e]; (QUOTE, NIL)]
example = cons[first_atom; appq[(((A · B) · C))]]

eval1[under_itself[example]; itself] = A
eval1[under_itself[example]; itself] = eval[under_itself[example]; itself]
