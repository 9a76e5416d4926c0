//! The clauses of a program that no check reaches.

use lisp704_core::inner::code::Landmark;
use lisp704_core::inner::{ExprInner, ItemKindInner, MachineInner, SessionInner, shorten};
use lisp704_core::text::Span;
use lisp704_core::{Expr, Item, Kind, Name, Session};

/// Characters of a test, or of what goes with it.
const LONGEST_PART: usize = 40;

/// A clause of a conditional. A function that has no conditional counts as one.
pub struct Clause {
    landmark: Landmark,
    place: Span,
    function: Name,
    parts: Option<(Expr, Expr)>,
}

/// Has the session watch the clauses that an item defines. It must not have run yet.
pub fn watch_clauses(session: &mut Session, item: &Item) -> Vec<Clause> {
    let mut all = Vec::new();
    for kind in session.meaning(item).unwrap_or_default() {
        let Some((function, value)) = kind.defined().filter(|(_, value)| value.parameters().is_some()) else {
            continue;
        };
        let first = all.len();
        for part in value.descendants() {
            let Kind::Conditional(clauses) = part.kind() else { continue };
            let mut place = part.span;
            for (index, parts) in clauses.iter().enumerate() {
                // An atom in a form has no place of its own.
                let mut own = [parts.0.span, parts.1.span].into_iter().filter(|own| own.is_known());
                place = own.find(|own| own.range().start > place.range().start).unwrap_or(place);
                let (landmark, parts) = (Landmark(part.span, Some(index)), Some(parts.clone()));
                all.push(Clause { landmark, place, function: function.clone(), parts });
            }
        }
        let body = value.descendants().find(|part| part.parameters().is_none());
        if let Some(body) = body.filter(|_| all.len() == first) {
            let landmark = Landmark(body.span, None);
            all.push(Clause {
                landmark,
                place: value.span.or(item.span),
                function: function.clone(),
                parts: None,
            });
        }
    }
    all.retain(|clause| clause.landmark.0.is_known());
    all.sort_by_key(|clause| clause.place.range().start);
    session.machine().coverage().landmarks.extend(all.iter().map(|clause| (clause.landmark, false)));
    all
}

impl Clause {
    /// A line about it, unless it has been reached.
    pub fn if_missed(&self, session: &mut Session) -> Option<String> {
        let (machine, function) = (session.machine(), &self.function);
        if machine.coverage().landmarks[&self.landmark] {
            return None;
        }
        let text = |part: &Expr| shorten(&machine.wording().expression_text(part), LONGEST_PART).into_owned();
        let arrow = if machine.options().ascii { "->" } else { "→" };
        let what = match &self.parts {
            Some((test, value)) => {
                format!("the clause `{} {arrow} {}` of `{function}`", text(test), text(value))
            }
            None => format!("`{function}`"),
        };
        Some(format!("{}: no check reached {what}", session.sources().place(self.place)?))
    }
}
