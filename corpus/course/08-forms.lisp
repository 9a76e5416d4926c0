# 8. Programs as data (paper §3e)
#
# An expression can be written as a list, which is called its form. The constant `(A, B)` has the
# form `(QUOTE, (A, B))`, and `cons[A; B]` has `(CONS, (QUOTE, A), (QUOTE, B))`.
#
# Define `value[e]`, the value of a form that is made of QUOTE, ATOM, EQ, CAR, CDR and CONS.
# Look at `car[e]` to see which it is. Its arguments are `cadr[e]` and `caddr[e]`. Do not use `eval`.

#: require value

value[e] =
  [eq[car[e]; QUOTE] → cadr[e];
   eq[car[e]; ATOM] → atom[value[cadr[e]]];
   eq[car[e]; EQ] → eq[value[cadr[e]]; value[caddr[e]]];
   eq[car[e]; CAR] → car[value[cadr[e]]];
   eq[car[e]; CDR] → cdr[value[cadr[e]]];
   eq[car[e]; CONS] → cons[value[cadr[e]]; value[caddr[e]]]]

for all x: value[list[QUOTE; x]] = x
value[(CAR, (CDR, (QUOTE, (A, B))))] = B
value[(CONS, (QUOTE, A), (CDR, (QUOTE, (B, C))))] = (A, C)
value[(ATOM, (QUOTE, A))] = T
value[(ATOM, (QUOTE, (A)))] = F
value[(EQ, (QUOTE, A), (CAR, (QUOTE, (A))))] = T
value[(EQ, (QUOTE, A), (QUOTE, B))] = F
