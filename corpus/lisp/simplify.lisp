# An algebraic simplifier, which tidies the answers of diff

is[x; name] = atom[x] ∧ eq[x; name]
is_a[x; operator] = ¬atom[x] ∧ eq[car[x]; operator]

simplify[e] =
  [atom[e] → e;
   eq[car[e]; PLUS] → build[PLUS; ZERO; operands[PLUS; ZERO; cdr[e]]];
   eq[car[e]; TIMES] → product[operands[TIMES; ONE; cdr[e]]]]

product[factors] = [among[ZERO; factors] → ZERO; T → build[TIMES; ONE; factors]]

# The operands simplified, without the unit, and with those of a like operation spliced in.
operands[operator; unit; l] =
  [null[l] → NIL; T → adjoin[operator; unit; simplify[car[l]]; operands[operator; unit; cdr[l]]]]

adjoin[operator; unit; x; l] =
  [is[x; unit] → l; is_a[x; operator] → append[cdr[x]; l]; T → cons[x; l]]

build[operator; unit; l] = [null[l] → unit; null[cdr[l]] → car[l]; T → cons[operator; l]]

simplify[(PLUS, X, ZERO)] = X
simplify[(TIMES, X, (PLUS, ZERO, ZERO), Y)] = ZERO
simplify[(TIMES, ONE, (TIMES, X, Y), (PLUS, A, (PLUS, B, C)))] = (TIMES, X, Y, (PLUS, A, B, C))

# diff, by the rule for two factors: the first, and the product of the others.
diff[y; x] =
  [atom[y] → [eq[y; x] → ONE; T → ZERO];
   eq[car[y]; PLUS] → cons[PLUS; maplist[cdr[y]; λ[[z]; diff[car[z]; x]]]];
   null[cdr[y]] → ZERO;
   T → list[PLUS; cons[TIMES; cons[diff[cadr[y]; x]; cddr[y]]];
                  list[TIMES; cadr[y]; diff[cons[TIMES; cddr[y]]; x]]]]

simplify[diff[(TIMES, X, (PLUS, X, A), Y); X]] = (PLUS, (TIMES, (PLUS, X, A), Y), (TIMES, X, Y))

# The paper's own answer comes to the same.
simplify[(PLUS, (TIMES, ONE, (PLUS, X, A), Y), (TIMES, X, (PLUS, ONE, ZERO), Y),
                (TIMES, X, (PLUS, X, A), ZERO))] = (PLUS, (TIMES, (PLUS, X, A), Y), (TIMES, X, Y))
