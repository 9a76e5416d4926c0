//! A dialect as the machine below it sees it, and the making of a machine for one.

use super::reading::{is_unfinished, meaning, read_data, read_first, read_program};
use super::subrs;
use crate::diagnostics::Hint;
use crate::run::{FormContext, Language, MachineInner, Occasion};
use crate::syntax::ExprInner;
use crate::term::{Resolver, Term};
use crate::text::{Notation, Printer};
use crate::{
    Arguments, Constant, Datum, Diagnostic, Dialect, Expr, Failure, Host, Item, ItemKind, Kind, Limit,
    Machine, Mode, Name, Operator, Options, Rules, Scope, Surroundings, Tree,
};

struct Spoken {
    dialect: &'static dyn Dialect,
    rules: Rules,
    options: Options,
}

/// A machine with the dialect's library loaded.
pub(crate) fn machine(
    dialect: &'static dyn Dialect,
    options: Options,
    host: Box<dyn Host>,
) -> Result<Machine, Limit> {
    let rules = dialect.rules(options.mode);
    rules.check()?;
    let language = Box::new(Spoken { dialect, rules, options: options.clone() });
    let mut machine = Machine::new(language, &rules, options, host)?;
    for subr in subrs(dialect) {
        machine.loader().add_builtin(&Name::new(subr.builtin.name), subr)?;
    }
    for text in dialect.library() {
        for item in read_program(dialect, &Options::default(), text, None).items {
            if let ItemKind::Definition(name, function) = item.kind
                && function.parameters().is_some()
            {
                machine.loader().add_to_library(&name, &function)?;
            }
        }
    }
    // Nothing that a dialect prepares is undefined.
    if let Some(Err(Failure::Limit(limit))) = dialect.inner().prepare.map(|prepare| prepare(&mut machine)) {
        return Err(limit);
    }
    let is_timeless = rules.scope != Scope::Dynamic && !rules.program_feature;
    machine.open(dialect.lexicon().notation, rules.arguments == Arguments::Substituted && is_timeless);
    Ok(machine)
}

/// The meaning of an outermost expression. `store` gives each constant its location.
pub fn resolve(
    dialect: &dyn Dialect,
    mode: Mode,
    expr: &Expr,
    is_library: bool,
    store: &dyn Fn(&Constant) -> Constant,
) -> Term {
    let (name, rules) = (dialect.description().name, dialect.rules(mode));
    Resolver { dialect: name, rules, mode, is_library, eval: &|e, a| dialect.term(e, a), store }.term(expr)
}

/// Lets a dialect look at a form where the machine has met it.
fn with_surroundings<T>(
    dialect: &dyn Dialect,
    options: &Options,
    context: &FormContext<'_>,
    look: impl FnOnce(&Surroundings<'_>) -> T,
) -> T {
    let is_dynamic = dialect.rules(options.mode).scope == Scope::Dynamic;
    look(&Surroundings {
        mode: options.mode,
        nesting: options.limits.nesting,
        is_bound: &|name| context.pairs.contains(name) || is_dynamic && (context.is_users)(name),
        show: &|tree| context.style.brief(dialect, tree),
    })
}

/// Lets a dialect look at a form among the machine's present definitions.
pub(crate) fn in_surroundings<T>(
    machine: &Machine,
    dialect: &dyn Dialect,
    look: impl FnOnce(&Surroundings<'_>) -> T,
) -> T {
    machine.read_form(|context| with_surroundings(dialect, machine.options(), context, look))
}

/// What an item means there.
pub(crate) fn meaning_in(
    machine: &Machine,
    dialect: &dyn Dialect,
    item: &Item,
) -> Result<Vec<ItemKind>, Limit> {
    in_surroundings(machine, dialect, |around| meaning(dialect, item, around))
}

impl Language for Spoken {
    fn term(&self, expr: &Expr, is_library: bool, store: &dyn Fn(&Constant) -> Constant) -> Term {
        resolve(self.dialect, self.options.mode, expr, is_library, store)
    }

    fn expression(&self, form: Tree<'_>, context: &FormContext<'_>) -> Result<Expr, Limit> {
        with_surroundings(self.dialect, &self.options, context, |around| self.dialect.eval(form, around))
    }

    fn function(&self, form: Tree<'_>, context: &FormContext<'_>) -> Result<Option<Expr>, Limit> {
        with_surroundings(self.dialect, &self.options, context, |around| self.dialect.function(form, around))
    }

    fn represent(&self, expr: &Expr) -> Result<Datum, String> {
        self.dialect.represent(expr).map_err(|(_, reason)| reason)
    }

    fn derived_function(&self, name: &Name) -> Option<Expr> {
        let elementary =
            self.rules.elementary_named(name, self.options.mode).map(|function| function.arity());
        let connective = Operator::connective(name).map(|sign| if sign == Operator::Not { 1 } else { 2 });
        match elementary.or(connective) {
            Some(arity) => Some(Expr::forwarding(name.clone().into(), arity)),
            None if name.symbol().len() > self.options.limits.nesting as usize => None,
            None => self.dialect.derived_function(name).filter(|function| function.parameters().is_some()),
        }
    }

    fn open_coded(&self, name: &Name, count: usize) -> Option<Expr> {
        let parameters = Name::numbered(count);
        let arguments: Vec<Expr> = parameters.iter().cloned().map(Expr::from).collect();
        Some(Kind::Lambda(parameters, self.dialect.open_coded(name, &arguments)?).into())
    }

    fn elementary_names(&self) -> Vec<Name> {
        self.rules.elementary.iter().map(|function| Name::new(function.name)).collect()
    }

    fn is_elementary(&self, name: &Name) -> bool {
        self.rules.elementary_named(name, self.options.mode).is_some()
    }

    fn redefines(&self) -> bool {
        self.dialect.redefines()
    }

    fn elements(&self, list: Tree<'_>) -> Option<Vec<Constant>> {
        if let Some(elements) = self.dialect.inner().elements {
            return Some(elements(list)?.into_iter().map(Constant::Written).collect());
        }
        let (mut elements, last) = list.elements();
        match self.rules.end_of_list() {
            Some(end) if last.to_datum(0).as_ref() != Some(&end) => return None,
            // Where nothing ends a list, its last element may stand in the end's place (memo §4.2).
            None if !last.is("NIL") => elements.push(last),
            _ => {}
        }
        Some(elements.into_iter().map(Tree::constant).collect())
    }

    fn read(&self, text: &str) -> Result<Vec<Datum>, Diagnostic> {
        read_data(self.dialect, &self.options, text).map(|(data, _)| data)
    }

    fn read_first(&self, code: &str, notation: Notation) -> Result<(Datum, usize), Diagnostic> {
        read_first(self.dialect, &self.options, code, notation)
    }

    fn is_unfinished(&self, text: &str) -> bool {
        is_unfinished(self.dialect, text)
    }

    fn print(&self, tree: Tree<'_>, printer: &mut Printer) {
        self.dialect.print(tree, printer);
    }

    fn describe(&self, tree: Tree<'_>, printed: &str) -> String {
        self.dialect.describe(tree, printed)
    }

    fn hint(&self, occasion: Occasion<'_>) -> Option<Hint> {
        match (self.dialect.inner().hint, occasion) {
            (Some(hint), _) => hint(occasion),
            (None, Occasion::Mishap(mishap)) => self.dialect.hint(mishap).map(Hint::from),
            (None, _) => None,
        }
    }
}
