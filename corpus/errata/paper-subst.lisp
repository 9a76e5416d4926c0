# The paper's S-expression for subst has parentheses and commas out of place
#
# As printed it cannot be read at all. Here are two of its slips, one at a time.

# With no parenthesis round the inner COND's first clause, (EQ, Y, Z) is taken for a clause.
clause_undone = (LABEL, SUBST, (LAMBDA, (X, Y, Z),
  (COND, ((ATOM, Z), (COND, (EQ, Y, Z), X, ((QUOTE, T), Z))),
         ((QUOTE, T), (CONS, (SUBST, X, Y, (CAR, Z)), (SUBST, X, Y, (CDR, Z)))))))

apply[clause_undone; (X, B, (A · B))] is undefined

# With no comma, CAR Z is one atom.
comma_lost = (LABEL, SUBST, (LAMBDA, (X, Y, Z),
  (COND, ((ATOM, Z), (COND, ((EQ, Y, Z), X), ((QUOTE, T), Z))),
         ((QUOTE, T), (CONS, (SUBST, X, Y, (|CAR Z|)), (SUBST, X, Y, (CDR, Z)))))))

apply[comma_lost; (X, B, (A · B))] is undefined  # CAR Z names nothing, on purpose

corrected = (LABEL, SUBST, (LAMBDA, (X, Y, Z),
  (COND, ((ATOM, Z), (COND, ((EQ, Y, Z), X), ((QUOTE, T), Z))),
         ((QUOTE, T), (CONS, (SUBST, X, Y, (CAR, Z)), (SUBST, X, Y, (CDR, Z)))))))

apply[corrected; (X, B, (A · B))] = (A · X)
