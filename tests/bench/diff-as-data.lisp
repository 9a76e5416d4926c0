# The paper's diff and maplist as S-expressions, on the list of pairs that its eval takes.
# That eval binds dynamically, so maplist's variables must not be named as diff's are.
functions = (
  (MAPLIST, (LAMBDA, (L, FN), (COND,
    ((EQ, L, (QUOTE, NIL)), (QUOTE, NIL)),
    ((QUOTE, T), (CONS, (FN, L), (MAPLIST, (CDR, L), FN)))))),
  (DIFF, (LAMBDA, (Y, X), (COND,
    ((ATOM, Y), (COND, ((EQ, Y, X), (QUOTE, ONE)), ((QUOTE, T), (QUOTE, ZERO)))),
    ((EQ, (CAR, Y), (QUOTE, PLUS)),
      (CONS, (QUOTE, PLUS), (MAPLIST, (CDR, Y), (QUOTE, (LAMBDA, (Z), (DIFF, (CAR, Z), X)))))),
    ((EQ, (CAR, Y), (QUOTE, TIMES)),
      (CONS, (QUOTE, PLUS), (MAPLIST, (CDR, Y), (QUOTE, (LAMBDA, (Z),
        (CONS, (QUOTE, TIMES), (MAPLIST, (CDR, Y), (QUOTE, (LAMBDA, (W),
          (COND, ((EQ, Z, W), (DIFF, (CAR, W), X)), ((QUOTE, T), (CAR, W))))))))))))))))

interpreted[y; x] = eval1[list[DIFF; list[QUOTE; y]; list[QUOTE; x]]; functions]
by_the_system[y; x] = eval[list[DIFF; list[QUOTE; y]; list[QUOTE; x]]; functions]
