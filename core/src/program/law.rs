//! `for all x, y ∈ e where p: a = b`

use crate::{Constant, Expr, Kind, Name};

/// What is claimed of all the dialect's expressions, or of the elements of some lists.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Law {
    pub variables: Vec<Name>,
    /// For each variable, the list that it is taken from, if it has one. That may use the variables before it.
    pub ranges: Vec<Option<Expr>>,
    pub condition: Option<Expr>,
    /// The sides of an equation or a chain, or else one expression, which is claimed to be true.
    pub sides: Vec<Expr>,
}

impl Law {
    /// A side or the condition, as a function of the variables.
    pub fn function(&self, part: &Expr) -> Expr {
        Expr::new(Kind::Lambda(self.variables.clone(), part.clone()), part.span)
    }

    /// The same applied to values.
    pub fn instance(&self, part: &Expr, values: &[Constant]) -> Expr {
        let arguments = values.iter().map(|value| Kind::Constant(value.clone()).into());
        Expr::new(Kind::Call(self.function(part), arguments.collect()), part.span)
    }

    /// The range of the variable with this index, as a function of the variables before it.
    pub fn range_function(&self, index: usize) -> Option<Expr> {
        let range = self.ranges[index].as_ref()?;
        Some(Expr::new(Kind::Lambda(self.variables[..index].to_vec(), range.clone()), range.span))
    }

    /// The condition, the sides and the ranges, each as a function.
    pub(crate) fn functions(&self) -> Vec<Expr> {
        let ranges = (0..self.variables.len()).filter_map(|index| self.range_function(index));
        self.condition.iter().chain(&self.sides).map(|part| self.function(part)).chain(ranges).collect()
    }

    /// The variables that have no range, and so stand for any expression.
    pub fn free_variables(&self) -> Vec<&Name> {
        let all = self.variables.iter().zip(&self.ranges);
        all.filter(|(_, range)| range.is_none()).map(|(variable, _)| variable).collect()
    }
}
