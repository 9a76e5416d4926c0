//! Warnings about items that have an outcome, but probably not the one that their writer meant.

use rustc_hash::FxHashMap;

use super::{Session, SessionInner};
use crate::diagnostics::{DiagnosticInner, Hint, Proposal};
use crate::host::{Span, SpanInner, shorten};
use crate::program::ItemKindInner;
use crate::run::MachineInner;
use crate::syntax::ExprInner;
use crate::{Datum, Diagnostic, Expr, Failure, ItemKind, Kind, Name, Operator, Role};

/// Words in a comment that silence these warnings.
const ON_PURPOSE: &str = "on purpose";

/// Where each name was last defined.
pub(super) type Definitions = FxHashMap<Name, Span>;

impl Session {
    /// The warnings about what one item means.
    pub(super) fn slips(&mut self, kind: &ItemKind, item: Span) -> Vec<Diagnostic> {
        let bodies = match kind {
            ItemKind::Definition(_, value) => Some(value),
            ItemKind::Law(law) => law.condition.as_ref(),
            _ => None,
        };
        let parts = bodies.into_iter().flat_map(Expr::descendants);
        let mut slips: Vec<Diagnostic> =
            parts.filter_map(|part| self.comparison_with_a_list(part)).take(3).collect();
        slips.extend(
            kind.defined().and_then(|(name, value)| self.second_definition(name, value.span.or(item))),
        );
        slips.retain(|slip| item.is_known() && !self.is_on_purpose(slip.span));
        slips
    }

    /// Whether the line of this place has a comment that says so, or is below a line that is such a comment.
    pub(super) fn is_on_purpose(&self, place: Span) -> bool {
        let (text, start) = (self.sources.whole_text(place), place.range().start);
        let Some((before, after)) = text.split_at_checked(start) else { return false };
        let above = before.rsplit('\n').nth(1).filter(|line| line.trim_start().starts_with(['#', ';']));
        let comment =
            after.lines().next().and_then(|line| line.rsplit_once(['#', ';'])).map(|(_, comment)| comment);
        above.into_iter().chain(comment).any(|comment| comment.contains(ON_PURPOSE))
    }

    fn second_definition(&mut self, name: &Name, here: Span) -> Option<Diagnostic> {
        let first = self
            .definitions
            .insert(name.clone(), here)
            .filter(|first| first.shares_source_with(here) && *first != here)?;
        let message = format!(
            "`{name}` is defined a second time, which replaces the definition in line {}",
            self.sources.place(first)?.line
        );
        let hint = format!(
            "a function is defined once, with a clause for each case; to state an equation about `{name}`, start with `for all`, or put its left side in square brackets"
        );
        Some(
            Diagnostic::warning(message, here)
                .with_hint(hint)
                .with_hint(format!("if it is meant, add the comment `# {ON_PURPOSE}`")),
        )
    }

    /// No value is at the location of the constant in `x = (A)`. Where only atoms may be compared, running it says so.
    fn comparison_with_a_list(&self, part: &Expr) -> Option<Diagnostic> {
        let (operands, is_negated) = match part.kind() {
            Kind::Operation(sign @ (Operator::Equal | Operator::NotEqual), operands) => {
                (operands, sign.is_negation())
            }
            Kind::Call(function, operands) if function.as_name()?.symbol() == "EQ" => (operands, false),
            _ => return None,
        };
        let list = operands.iter().find(|operand| matches!(operand.as_datum(), Some(Datum::Pair(_))))?;
        let rules = self.dialect.rules(self.machine.options().mode);
        rules.elementary_for(Role::Equal).filter(|equal| equal.undefined.is_empty())?;
        let text = |expr: &Expr| shorten(&self.machine.wording().expression_text(expr), 40).into_owned();
        let message = format!(
            "this is {} true: it compares locations, and the constant {} has a location of its own",
            if is_negated { "always" } else { "never" },
            text(list)
        );
        let mend = format!(
            "{}equal[{}]",
            if is_negated { "¬" } else { "" },
            Vec::from_iter(operands.iter().map(text)).join("; ")
        );
        let hint =
            Hint::new("to compare lists element by element, use a function such as", Proposal::Text(mend));
        Some(Diagnostic::warning(message, part.span).with(hint))
    }

    /// A claim holds of any misspelt name.
    pub(super) fn hollow_claim(&mut self, failure: &Failure, claim: Span) -> Option<Diagnostic> {
        let mut warning = Diagnostic::of(failure.clone(), claim);
        let name = warning.cause()?.unbound()?.clone();
        let mut program = self.items.iter().flat_map(|item| self.meaning(item).unwrap_or_default());
        if self.is_on_purpose(claim)
            || program.any(|kind| kind.defined().is_some_and(|(own, _)| *own == name))
        {
            return None;
        }
        warning.message = format!("this claim holds only because `{name}` is defined nowhere");
        warning.is_warning = true;
        self.advise_on_doubt(&mut warning);
        Some(warning)
    }
}
