# 2. Recursion (paper §2)
#
# A function may use itself, if some clause of its conditional does not. The paper's example is
# `factorial[n] = [n = 0 → 1; T → n · factorial[n − 1]]`.
#
# Define `triangle[n]`, the sum of the whole numbers from 0 to n.
# Then define `gcd[m; n]`, the greatest common divisor, by Euclid's rule: it is m if n is 0, and
# otherwise it is that of n and the remainder `rem[m; n]`.

#: require triangle, gcd

triangle[n] = [n = 0 → 0; T → n + triangle[n − 1]]
gcd[m; n] = [n = 0 → m; T → gcd[n; rem[m; n]]]

triangle[4] = 10
for all n ∈ (0, 1, 2, 10, 100): 2 · triangle[n] = n · [n + 1]
gcd[12; 18] = 6
gcd[7; 0] = 7
gcd[1000000007; 2] = 1  #: steps 100
