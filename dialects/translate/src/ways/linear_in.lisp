# A character is an atom, a longer string is a list of characters, and the null string is NIL.
is_char[x] = atom[x] ∧ ¬null[x]
# Linear LISP's first.
first_char[x] = [is_char[x] → x; T → car[x]]
# Linear LISP's rest.
rest_chars[x] = [is_char[x] → NIL; null[rest[rest[x]]] → car[rest[x]]; T → rest[x]]
# Linear LISP's combine.
prefix_char[x; y] = [is_char[x] → [null[y] → x; atom[y] → combine[x; combine[y; NIL]]; T → combine[x; y]]]
# Linear LISP's =, which is defined for characters only.
same_char[x; y] = [is_char[x] ∧ is_char[y] → eq[x; y]]
