# Linear LISP's first. A character is an atom, a longer string is a list of characters, and the null string is NIL.
first_char[x] = [symbol[x] → x; T → car[x]]
# Linear LISP's rest.
rest_chars[x] = [symbol[x] → NIL; null[rest[rest[x]]] → car[rest[x]]; T → rest[x]]
# Linear LISP's combine.
prefix_char[x; y] = [symbol[x] → [null[y] → x; atom[y] → combine[x; combine[y; NIL]]; T → combine[x; data[y]]]]
# Linear LISP's =, which is defined for characters only.
same_char[x; y] = [symbol[x] ∧ symbol[y] → eq[x; y]]
# Whether x stands for a string.
is_string[x] = atom[x] ∨ ¬atom[cdr[x]] ∧ are_chars[x]
are_chars[x] = null[x] ∨ symbol[car[x]] ∧ are_chars[cdr[x]]
