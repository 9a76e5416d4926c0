# The paper's connectives are conditionals (paper §2d)

for all p, q: p ∧ q = (p → q, T → F)
for all p, q: p ∨ q = (p → T, T → q)
for all p ∈ (T, F): ¬p = (p → F, T → T)
for all p, q: p ⊃ q = (p → q, T → T)

# They commute for truth values only. The paper's counterexample has an undefined operand.
for all p ∈ (T, F), q ∈ (T, F): p ∧ q = q ∧ p
[F ∧ car[A]] = F
[car[A] ∧ F] is undefined
