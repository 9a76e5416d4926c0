//! The signs that stand between or before their operands.

use super::environment::primitive;
use super::{Clause, Environment, Node, Term};
use crate::diagnostics::Cause;
use crate::{Arity, Constant, Expr, Name, Operator, Role};

impl Environment<'_> {
    /// A sign means the library's function, whatever the user has defined.
    pub(super) fn operation(&self, sign: Operator, operands: &[Expr]) -> Term {
        let name = Name::of_symbol(sign.symbol());
        let mut operands = self.evlis(operands);
        let positive = match sign {
            _ if !sign.admits(operands.len()) => {
                let wanted = Arity::Exactly(if sign == Operator::Not { 1 } else { 2 });
                return Term::failing(Cause::WrongCount {
                    function: Some(name),
                    wanted,
                    given: operands.len(),
                });
            }
            _ if sign.is_connective() => return self.connective(sign, operands),
            Operator::Close if operands.len() == 1 => return operands.remove(0),
            Operator::Equal | Operator::NotEqual
                if let Some(equal) = self.rules().elementary_for(Role::Equal) =>
            {
                primitive(equal, operands)
            }
            _ => {
                let missing = format!("{} has no numbers, so no arithmetic", self.resolver.dialect);
                Term::library(&name, Term::fail(missing)).call(operands)
            }
        };
        if sign.is_negation() { self.connective(Operator::Not, vec![positive]) } else { positive }
    }

    /// The connectives are conditionals (paper §2d): p ∧ q is [p → q; T → F], and so on.
    pub(super) fn connective(&self, sign: Operator, mut operands: Vec<Term>) -> Term {
        let truth = |holds: bool| self.constant(&Constant::Truth(holds));
        // An operand that is `sense` decides the whole.
        let (sense, decided) = match sign {
            Operator::And => (false, false),
            Operator::Or => (true, true),
            Operator::Implies => (false, true),
            _ => (true, false),
        };
        let last = operands.pop_if(|_| sign != Operator::Not).unwrap_or_else(|| truth(!decided));
        let clauses = operands.into_iter().map(|test| Clause { test, sense, value: truth(decided) });
        Term::new(Node::Test(clauses.collect(), last))
    }
}
