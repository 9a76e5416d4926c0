# S-expressions and the five elementary functions (paper §3a–c)

# A list abbreviates a chain of pairs that ends in NIL.
[((A, B), C, D)] = ((A · (B · NIL)) · (C · (D · NIL)))
[((A, B), C, D · E)] = ((A · (B · NIL)) · (C · (D · E)))

atom[X] = T
atom[(X · A)] = F
atom[APPLE PIE NUMBER 3] = T

eq[X; X] = T
eq[X; A] = F

car[(X · A)] = X
car[((X · A) · Y)] = (X · A)
car[X] is undefined

cdr[(X · A)] = A
cdr[((X · A) · Y)] = Y
cdr[X] is undefined

cons[X; A] = (X · A)
cons[(X · A); Y] = ((X · A) · Y)

# Each undoes the other.
car[cons[X; (A)]] = X
cdr[cons[X; (A)]] = (A)
cons[car[(X · A)]; cdr[(X · A)]] = (X · A)

# On lists they are: the first element, the others, and one more in front.
car[(M1, M2, M3)] = M1
cdr[(M1, M2, M3)] = (M2, M3)
cdr[(M)] = NIL
cons[M1; (M2, M3)] = (M1, M2, M3)
cons[M; NIL] = (M)
