# 1. Conditional expressions (paper §2)
#
# The value of `[p → a; q → b; T → c]` is that of the first expression whose test is true.
# A function is defined by an equation, such as `size[n] = [n < 0 → −n; T → n]`.
#
# Define `sign[n]`, which is −1, 0 or 1 as the number n is negative, zero or positive.
# Then define `differ[p; q]`, which is T if just one of the truth values p and q is T, and else F.

#: require sign, differ

sign[n] = [n < 0 → −1; n = 0 → 0; T → 1]
differ[p; q] = [p → ¬q; T → q]

sign[7] = 1
sign[−7] = −1
for all n ∈ (−100, −1, 1, 100): sign[n] · abs[n] = n
sign[0] = 0
for all p ∈ (T, F), q ∈ (T, F): differ[p; q] = [p ≠ q]
