//! The mistakes that a term shows.

use lisp704_core::inner::{
    Call, Cause, Clause, DiagnosticInner, ItemKindInner, MachineInner, Namespace, Node, Proposal, Reason,
    SessionInner, TermInner, Variable, nearest,
};
use lisp704_core::term::Term;
use lisp704_core::text::{Notation, Span, Style};
use lisp704_core::{
    Arity, Constant, Datum, Diagnostic, Elementary, Expr, Failure, Kind, Name, Rules, Session, Tree, deeper,
};
use rustc_hash::FxHashMap;

use super::constants::{Foreseen, foresee};
use super::names::Names;
use crate::words::place_of;

struct Walk<'a> {
    names: &'a Names<'a>,
    /// It knows the library.
    session: &'a mut Session,
    rules: Rules,
    notation: Notation,
    /// The meaning that is being looked at.
    index: usize,
    /// Inside a function, which may be called at any later time.
    in_function: bool,
    /// Inside a part that need not be evaluated.
    is_optional: bool,
    /// The number of arguments of each label.
    labels: FxHashMap<Variable, usize>,
    findings: Vec<Diagnostic>,
}

/// What is wrong with a term of the meaning that has this index.
pub(super) fn findings(
    term: &Term,
    index: usize,
    notation: Notation,
    names: &Names<'_>,
    session: &mut Session,
) -> Vec<Diagnostic> {
    let rules = session.dialect().rules(session.machine().options().mode);
    let (labels, findings) = (FxHashMap::default(), Vec::new());
    let mut walk = Walk {
        names,
        session,
        rules,
        notation,
        index,
        in_function: false,
        is_optional: false,
        labels,
        findings,
    };
    walk.visit(term, names.meanings[index].item);
    walk.findings
}

impl Walk<'_> {
    /// It gives the term's value, if that is a constant. `place` is that of the term around it.
    fn visit(&mut self, term: &Term, place: Span) -> Option<Datum> {
        let place = term.source().map_or(place, |source| source.span.or(place));
        deeper(|| {
            match term.node() {
                Node::Constant(Constant::Written(datum)) => return Some(datum.clone()),
                Node::Primitive(function, operands) => return self.primitive(function, operands, place),
                Node::Named(Namespace::Library, ..) => {}
                Node::Named(_, name, otherwise) => self.name(name, otherwise, place),
                Node::Function(function) | Node::Delay(function) => {
                    self.labels
                        .extend(function.label.clone().map(|label| (label, function.parameters.len())));
                    let outer = self.in_function;
                    self.in_function |= matches!(term.node(), Node::Function(_));
                    self.visit_optional(&function.body, place);
                    self.in_function = outer;
                }
                Node::IfLibrary(_, name, library, users) => {
                    let is_users = !self.definitions(name).is_empty() || self.names.is_unsettled(name, true);
                    self.visit(if is_users { users } else { library }, place);
                }
                Node::Call(call) => self.call(call, term.source(), place),
                Node::Fail(reason) => match reason.failure() {
                    Failure::Caused(cause, _) if *cause == Cause::NoTrueTest => {}
                    failure => self.error(failure, place),
                },
                Node::Test(clauses, _) => {
                    let is_written = matches!(term.source().map(Expr::kind), Some(Kind::Conditional(_)));
                    if is_written && !self.is_demonstration() {
                        self.unreachable(clauses, place);
                    }
                    for (index, part) in term.parts().into_iter().enumerate() {
                        _ = if index == 0 {
                            self.visit(part, place)
                        } else {
                            self.visit_optional(part, place)
                        };
                    }
                }
                _ => term.parts().into_iter().for_each(|part| _ = self.visit(part, place)),
            }
            None
        })
    }

    fn visit_optional(&mut self, term: &Term, place: Span) -> Option<Datum> {
        let outer = std::mem::replace(&mut self.is_optional, true);
        let value = self.visit(term, place);
        self.is_optional = outer;
        value
    }

    fn is_demonstration(&self) -> bool {
        self.names.meanings[self.index].is_demonstration()
    }

    /// A deck's interpreter lets pass some of what `lisp15` does not, so nothing is sure there.
    fn error(&mut self, failure: impl Into<Failure>, place: Span) {
        let mut finding = Diagnostic::of(failure, place);
        finding.is_warning = self.names.is_deck;
        if let Some(Cause::NoLabel(label)) = finding.cause() {
            let others = self.names.labels.iter().filter(|&other| other != label).map(Name::symbol);
            if let Some(near) = nearest(label.symbol(), others, |own| own) {
                finding = finding.with_hint(Proposal::Name(near.to_owned()).to_string());
            }
        }
        self.findings.push(finding);
    }

    fn definitions(&self, name: &Name) -> Vec<usize> {
        self.names.definitions(name, self.names.meanings[self.index].source)
    }

    /// The definitions that the name may have when this place is reached, and whether it may have none yet.
    fn in_force(&self, name: &Name) -> (Vec<usize>, bool) {
        let (mut definitions, meanings) = (self.definitions(name), self.names.meanings);
        let Some(&first) = definitions.first() else { return (definitions, true) };
        if meanings[first].source != meanings[self.index].source {
            return (definitions, true);
        }
        if self.in_function {
            let may_be_early =
                meanings[self.index.min(first)..first].iter().any(|own| own.kind.is_evaluated());
            return (definitions, may_be_early || first == self.index && meanings[first].kind.is_evaluated());
        }
        definitions.retain(|&index| index < self.index);
        let last = definitions.pop();
        (Vec::from_iter(last), last.is_none())
    }

    fn library_has(&mut self, name: &Name) -> bool {
        matches!(self.session.machine().loader().library_value(name), Ok(Some(_)))
    }

    fn name(&mut self, name: &Name, otherwise: &Term, place: Span) {
        let Node::Fail(reason @ Reason::Unbound(..)) = otherwise.node() else { return };
        let is_preset = |walk: &mut Self| {
            walk.definitions(name).is_empty() && walk.session.machine().loader().has_value(name)
        };
        if self.names.is_unsettled(name, self.in_function)
            || self.library_has(name)
            || !self.in_force(name).0.is_empty()
            || is_preset(self)
        {
            return;
        }
        let sources = self.session.sources();
        let place = place_of(name, place, sources);
        let mut finding = match self.definitions(name).first() {
            None => Diagnostic::of(reason.failure(), place),
            Some(&later) => {
                let line = sources.place(self.names.meanings[later].item).map_or(0, |place| place.line);
                Diagnostic::new(
                    format!("`{name}` is still unbound here: it gets its value only in line {line}"),
                    place,
                )
                .with_hint("items run in order, so put this one below that definition")
            }
        };
        finding.is_warning = self.names.is_deck || self.names.may_define_anything();
        self.findings.push(finding);
    }

    /// Whether the name of a call may be that of a FEXPR, which evaluates its arguments only if it likes.
    fn may_take_forms(&mut self, call: &Call) -> bool {
        let (Node::Named(_, name, _), Some(otherwise)) = (call.function.node(), &call.otherwise) else {
            return false;
        };
        if self.names.atoms.contains(name) && self.names.mentions("fexpr") {
            return true;
        }
        if self.library_has(name) || !self.definitions(name).is_empty() {
            return false;
        }
        let mut waiting = vec![otherwise];
        while let Some(term) = waiting.pop() {
            if let Node::Named(Namespace::Global, fexpr, _) = term.node() {
                return self.session.machine().loader().has_value(fexpr);
            }
            waiting.extend(term.parts().into_iter().rev());
        }
        false
    }

    fn call(&mut self, call: &Call, source: Option<&Expr>, place: Span) {
        match source.map(Expr::kind) {
            // Under dynamic scope these may be among a FEXPR's forms, and then their prog is elsewhere.
            Some(Kind::Go(label)) if !self.names.mentions("fexpr") || !self.names.labels.contains(label) => {
                return self.error(Cause::NoLabel(label.clone()), place);
            }
            Some(Kind::Return(_)) if !self.names.mentions("fexpr") && !self.names.mentions("eval") => {
                self.error(Cause::OutsideProg, place)
            }
            _ if self.may_take_forms(call) => return,
            _ => {}
        }
        for part in std::iter::once(&call.function).chain(&call.arguments) {
            self.visit(part, place);
        }
        let given = call.arguments.len();
        if let Some((function, wanted)) = self.wanted(&call.function, given).filter(|_| !self.rules.forgiving)
        {
            self.error(Cause::WrongCount { function, wanted: Arity::Exactly(wanted), given }, place);
        }
    }

    /// The function's name and number of arguments, if it is sure not to take those that are `given`.
    fn wanted(&mut self, function: &Term, given: usize) -> Option<(Option<Name>, usize)> {
        let (name, counts) = match function.node() {
            Node::Function(function) => (None, vec![function.parameters.len()]),
            Node::Local(label) | Node::Force(label) => (Some(label.name()), vec![*self.labels.get(label)?]),
            Node::Named(Namespace::Global | Namespace::Dynamic, name, _)
                if !self.names.is_unsettled(name, self.in_function) =>
            {
                let (definitions, may_be_librarys) = self.in_force(name);
                let mut counts: Vec<usize> =
                    definitions.iter().map(|&index| self.names.arity(index)).collect::<Option<_>>()?;
                let mut loader = self.session.machine().loader();
                if let Some(own) = loader.library_value(name).ok()?.filter(|_| may_be_librarys) {
                    counts.push(loader.arity(own).filter(|_| !self.names.is_deck)?);
                }
                (Some(name), counts)
            }
            _ => return None,
        };
        Some((name.cloned(), *counts.first()?)).filter(|_| !counts.contains(&given))
    }

    fn primitive(&mut self, function: &'static Elementary, operands: &[Term], place: Span) -> Option<Datum> {
        let arguments: Vec<Option<Datum>> =
            operands.iter().map(|operand| self.visit(operand, place)).collect();
        match foresee(function, &arguments, self.rules.end_of_list().as_ref()) {
            Foreseen::Value(datum) => return Some(datum),
            Foreseen::Undefined if self.names.is_deck || self.is_optional && self.is_demonstration() => {}
            Foreseen::Undefined => {
                let (dialect, style) =
                    (self.session.dialect(), Style { notation: self.notation, ascii: false });
                let describe = |datum: &Datum| {
                    dialect.describe(Tree::Written(datum), &style.brief(dialect, Tree::Written(datum)))
                };
                let arguments = arguments
                    .iter()
                    .map(|own| own.as_ref().map_or("another value".to_owned(), describe))
                    .collect();
                self.error(
                    Cause::OutsideDomain { function: function.name, pattern: function.undefined, arguments },
                    place,
                );
            }
            _ => {}
        }
        None
    }

    fn unreachable(&mut self, clauses: &[Clause], place: Span) {
        let is_truth = |clause: &Clause| match clause.test.source().map(Expr::kind) {
            Some(Kind::NameOr(name, _)) if self.names.is_bound_somewhere(name) => false,
            Some(Kind::Constant(constant) | Kind::NameOr(_, constant)) => match constant {
                Constant::Written(Datum::Number(number)) => {
                    self.rules.truth.yes.contains(&&*number.to_string())
                }
                Constant::Written(datum) => {
                    self.rules.truth.yes.iter().any(|yes| datum.is(yes)) || datum.is("*T*")
                }
                other => matches!(other, Constant::Truth(true)),
            },
            _ => false,
        };
        if let Some(next) = clauses.iter().skip_while(|clause| !is_truth(clause)).nth(1) {
            let place = next.test.source().map_or(place, |test| test.span.or(place));
            let warning =
                Diagnostic::warning("this clause is never reached: the test before it is always true", place);
            self.findings.push(warning.with_hint("the clause whose test is T belongs last"));
        }
    }
}
