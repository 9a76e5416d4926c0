# The first atom of an expression (paper §3d)
ff[x] = [atom[x] → x; T → ff[car[x]]]

ff[((A · B) · C)]

# This makes garbage: choose its call, and Memory.
rev[x] = [null[x] → NIL;
          T → append[rev[cdr[x]]; list[car[x]]]]

rev[(A, B, C, D)]
