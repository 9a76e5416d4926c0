# Factorial, greatest common divisor and square root (paper §2d, §2f)

factorial[n] = [n = 0 → 1; T → n · factorial[n − 1]]

factorial[0] = 1
factorial[2] = 2

gcd[m; n] = [m > n → gcd[n; m]; rem[n; m] = 0 → m; T → gcd[rem[n; m]; m]]

gcd[1071; 462] = 21
gcd[17; 5] = 1

# Newton's method, from the guess x until the square is within e of a.
sqrt[a; x; e] = [abs[x · x − a] < e → x; T → sqrt[a; 0.5 · [x + a / x]; e]]

sqrt[2.0; 1.0; 0.01] = 1.4166666666666665

# With label, the function needs no definition.
label[root; λ[[a; x; e]; [abs[x · x − a] < e → x; T → root[a; 0.5 · [x + a / x]; e]]]][2.0; 1.0; 0.01]
  = sqrt[2.0; 1.0; 0.01]

# Integers are exact at any size. On the 704 itself, where they have 35 bits, this meets a limit.
factorial[25] = 15511210043330985984000000
