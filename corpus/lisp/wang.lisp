# A prover for propositional logic, by Hao Wang's method
#
# A sequent says that if all the formulas on its left hold, so does one on its right. Taking a
# connective apart gives one or two simpler sequents. One that has only letters left is valid
# when some letter stands on both sides.

theorem[formula] = valid[NIL; list[formula]; NIL; NIL]

# The formulas still to be taken apart on each side, and the letters met on each side.
valid[left; right; given; wanted] =
  [¬null[left] → assume[car[left]; cdr[left]; right; given; wanted];
   ¬null[right] → prove[car[right]; cdr[right]; given; wanted];
   T → F]

assume[p; left; right; given; wanted] =
  [atom[p] → among[p; wanted] ∨ valid[left; right; cons[p; given]; wanted];
   eq[car[p]; NOT] → valid[left; cons[cadr[p]; right]; given; wanted];
   eq[car[p]; AND] → valid[append[cdr[p]; left]; right; given; wanted];
   eq[car[p]; OR] → assume[cadr[p]; left; right; given; wanted] ∧
                    assume[caddr[p]; left; right; given; wanted];
   T → assume[expand[p]; left; right; given; wanted]]

prove[p; right; given; wanted] =
  [atom[p] → among[p; given] ∨ valid[NIL; right; given; cons[p; wanted]];
   eq[car[p]; NOT] → assume[cadr[p]; NIL; right; given; wanted];
   eq[car[p]; OR] → valid[NIL; append[cdr[p]; right]; given; wanted];
   eq[car[p]; AND] → prove[cadr[p]; right; given; wanted] ∧ prove[caddr[p]; right; given; wanted];
   T → prove[expand[p]; right; given; wanted]]

expand[p] =
  [eq[car[p]; IMPLIES] → list[OR; list[NOT; cadr[p]]; caddr[p]];
   eq[car[p]; EQUIV] → list[AND; cons[IMPLIES; cdr[p]]; list[IMPLIES; caddr[p]; cadr[p]]]]

# The excluded middle, Peirce's law, the syllogism, and one of De Morgan's laws.
theorem[(OR, P, (NOT, P))] = T
theorem[(IMPLIES, (IMPLIES, (IMPLIES, P, Q), P), P)] = T
theorem[(IMPLIES, (AND, (IMPLIES, P, Q), (IMPLIES, Q, R)), (IMPLIES, P, R))] = T
theorem[(EQUIV, (NOT, (AND, P, Q)), (OR, (NOT, P), (NOT, Q)))] = T

# Two fallacies, and a connective that it does not know.
theorem[(IMPLIES, (AND, (IMPLIES, P, Q), Q), P)] = F
theorem[(EQUIV, (OR, P, Q), (AND, P, Q))] = F
theorem[(NAND, P, Q)] is undefined
