# One definition that means something else in each dialect: try `lisp704 compare` on it

second[x] = car[cdr[x]]

second[(A,B)] = B
second[(A,(B,C))]
cons[A; B]
car[cons[A; NIL]]
