# The formulas of the paper's section 2, as they are printed
#
# Those that cannot be pasted as they stand are marked. docs/errata.md has the reasons.

# §2c
(1 < 2 → 4, 1 > 2 → 3) = 4
(2 < 1 → 4, 2 > 1 → 3, 2 > 1 → 2) = 3
(2 < 1 → 4, T → 3) = 3
(2 < 1 → 0/0, T → 3) = 3
(2 < 1 → 3, T → 0/0) is undefined
(2 < 1 → 3, 4 < 1 → 4) is undefined

|x| = (x < 0 → −x, T → x)
sgn(x) = (x < 0 → −1, x = 0 → 0, T → 1)

# Changed: the paper writes the variables as subscripts.
δ(i, j) = (i = j → 1, T → 0)

sgn(−7) · |−7| = −7
δ(2, 2) − δ(2, 3) = 1

# §2d
n! = (n = 0 → 1, T → n · (n − 1)!)

# Changed: the PDF's third line has lost a comma and a 1.
2! = (2 = 0 → 1, T → 2 · (2 − 1)!)
= 2 · 1!
= 2 · (1 = 0 → 1, T → 1 · (1 − 1)!)
= 2 · 1 · 0!
= 2 · 1 · (0 = 0 → 1, T → 0 · (0 − 1)!)
= 2 · 1 · 1
= 2

gcd(m, n) = (m > n → gcd(n, m), rem(n, m) = 0 → m, T → gcd(rem(n, m), m))
gcd(84, 36) = 12

# Changed: the paper's fraction of one half is 0.5 here, and the product has its sign.
sqrt(a, x, ε)
= (|x² − a| < ε → x, T → sqrt(a, 0.5 · (x + a/x), ε))
sqrt(2.0, 1.0, 0.01) = 1.4166666666666665

# §2e
λ((x, y), y² + x)(3, 4) = 19.
λ((x, y), y² + x)(3, 4) = λ((u, v), v² + u)(3, 4) = λ((y, x), x² + y)(3, 4)

# §2f, with the same change. It is defined again on purpose.
sqrt = λ((a, x, ε), (|x² − a| < ε → x, T → sqrt(a, 0.5 · (x + a/x), ε))),

label(sqrt, λ((a, x, ε), (|x² − a| < ε → x, T → sqrt(a, 0.5 · (x + a/x), ε))))(2.0, 1.0, 0.01)
= sqrt(2.0, 1.0, 0.01)
