//! A program as data (paper §3e, memo §3.1), and forms as M-expressions again.

use lisp704_core::{Constant, Datum, Diagnostic, Expr, ItemKind, Kind, Name, Operator, Tree, deeper};
use rustc_hash::FxHashSet;

use crate::build::{Carried, atom, call, constant, is_function, lambda, undefined};
use crate::listing::{Entry, Listing};
use crate::names::{Fresh, Renaming, called_names};
use crate::vocabulary::Vocabulary;

/// Heads that mean a special form, or an item of their own.
const HEADS: [&str; 10] =
    ["QUOTE", "COND", "LAMBDA", "LABEL", "PROG", "SETQ", "GO", "RETURN", "DEFINE", "DEFUN"];
/// Symbols that some eval takes for a constant, or for the end of a sequence.
const CONSTANTS: [&str; 4] = ["T", "F", "NIL", "END"];

/// Replaces what no M-expression can say by what has the same value.
pub(crate) fn as_m_expression(expr: &Expr) -> Expr {
    match expr.kind() {
        Kind::Malformed(_) => undefined(),
        Kind::Conditional(clauses) if clauses.is_empty() => undefined(),
        Kind::Operation(Operator::Equal, sides) if sides.len() != 2 => undefined(),
        _ => expr.map(as_m_expression),
    }
}

/// Renames whatever would mean something else in upper case.
fn avoid_clashes(listing: &mut Listing, dialect: &Vocabulary) {
    let (mut fresh, mut renaming) = (Fresh::new(listing), Renaming::default());
    let (defined, called) = (listing.defined_names(), called_names(listing));
    let mut signs: FxHashSet<&str> = FxHashSet::default();
    for part in listing.parts() {
        if let Kind::Operation(operator, _) = part.kind() {
            signs.insert(operator.symbol());
            if operator.is_negation() {
                signs.insert("NOT");
            }
        }
    }
    if listing.entries.iter().any(|entry| !stands_alone(entry, dialect)) {
        signs.insert("EVAL");
    }
    let variables: FxHashSet<&Name> = listing.parts().flat_map(Expr::bound_names).collect();
    let as_values =
        listing.entries.iter().flat_map(Entry::expressions).flat_map(|expr| without_calls(expr).free_names());
    let as_values: FxHashSet<Name> = as_values.collect();
    let mut symbols: Vec<&str> = signs.iter().copied().chain(HEADS).chain(CONSTANTS).chain(["EQ"]).collect();
    symbols.sort_unstable();
    symbols.dedup();
    for symbol in symbols {
        let name = Name::of_symbol(symbol);
        let is_special = (HEADS.contains(&symbol) || symbol == "EQ") && called.contains(&name);
        let is_constant = CONSTANTS.contains(&symbol);
        let global = is_special
            || is_constant && as_values.contains(&name)
            || signs.contains(symbol) && defined.contains(&name);
        let local = variables.contains(&name)
            && (HEADS.contains(&symbol)
                || is_special
                || signs.contains(symbol)
                || is_constant && hides_constant(listing, &name, dialect));
        if (global || local) && !dialect.is_elementary(&name) {
            let new = fresh.name(symbol, |new| dialect.knows(new));
            if local {
                renaming.variables.insert(name.clone(), new.clone());
            }
            if global {
                renaming.globals.insert(name, new);
            }
        }
    }
    renaming.apply(listing);
}

/// The expression without the names that stand in function position.
fn without_calls(expr: &Expr) -> Expr {
    match expr.kind() {
        Kind::Call(function, arguments) if function.as_name().is_some() => {
            call(atom("F"), arguments.iter().map(|it| deeper(|| without_calls(it))).collect())
        }
        _ => expr.map(without_calls),
    }
}

/// Whether a variable of this name has in its scope a constant that is represented by the same symbol.
fn hides_constant(listing: &Listing, name: &Name, dialect: &Vocabulary) -> bool {
    let own = dialect.dialect.represent(&name.clone().into()).ok();
    let scopes = listing.parts().filter(|part| part.bound_names().contains(name));
    let is_small = |part: &&Expr| constant(part).is_some_and(|datum| !matches!(datum, Datum::Pair(_)));
    scopes
        .flat_map(Expr::descendants)
        .filter(is_small)
        .any(|part| dialect.dialect.represent(part).ok() == own)
}

fn has_form_items(dialect: &Vocabulary) -> bool {
    let form = Datum::list(
        [Datum::atom("QUOTE"), Datum::atom("A")],
        dialect.rules.end_of_list().unwrap_or(Datum::Null),
    );
    let meaning = lisp704_core::inner::with_variables(&Default::default(), &[], |around| {
        dialect.dialect.form_item(&form, around)
    });
    meaning.is_ok_and(|kinds| matches!(kinds.as_slice(), [ItemKind::Expression(expr)] if constant(expr).is_some_and(|datum| datum.is("A"))))
}

/// Whether the item can be written as one form. The others hand their forms to `eval`.
fn stands_alone(entry: &Entry, dialect: &Vocabulary) -> bool {
    let is_data = |datum: &Datum| {
        !Tree::Written(datum).pair().is_some_and(|(head, _)| head.is("LAMBDA") || head.is("LABEL"))
    };
    let fits = match &entry.kind {
        ItemKind::Definition(_, value) => is_function(value) || constant(value).is_some_and(is_data),
        other => !matches!(other, ItemKind::Equation(..) | ItemKind::Chain(_)),
    };
    fits && has_form_items(dialect)
}

pub(crate) fn to_forms(listing: &mut Listing, dialect: &Vocabulary) -> Result<(), Vec<Diagnostic>> {
    fn with_answers(expr: &Expr, dialect: &Vocabulary) -> Expr {
        match expr.kind() {
            Kind::Constant(Constant::Truth(holds)) => {
                atom(if *holds { dialect.rules.truth.yes[0] } else { dialect.rules.truth.no[0] })
            }
            _ => expr.map(|child| with_answers(child, dialect)),
        }
    }
    listing.change(|expr| with_answers(expr, dialect));
    avoid_clashes(listing, dialect);
    let list =
        |elements: Vec<Datum>| Datum::list(elements, dialect.rules.end_of_list().unwrap_or(Datum::Null));
    let form = |expr: &Expr| -> Carried<Datum> {
        dialect.dialect.represent(expr).map_err(|(part, reason)| Diagnostic::new(reason, part.span))
    };
    // An atom that stands alone is a constant, so its form needs something around it.
    let item = |expr: &Expr| match (form(expr)?, constant(expr)) {
        (whole @ Datum::Pair(_), _) => Ok(whole),
        (_, Some(datum)) => Ok(list(vec![Datum::atom("QUOTE"), datum.clone()])),
        _ => form(&call(lambda(Vec::new(), expr.clone()), Vec::new())),
    };
    listing.try_each(|entry| {
        entry.kind = match &entry.kind {
            _ if entry.is_law => return Err(Diagnostic::new("a law cannot be written as data", entry.span)),
            _ if !stands_alone(entry, dialect) => {
                return entry.change(|expr| {
                    let pairs = dialect.rules.end.map(atom);
                    let evaluated = || {
                        Ok(call(Name::new("eval"), [form(expr)?.into()].into_iter().chain(pairs).collect()))
                    };
                    if constant(expr).is_some() { Ok(expr.clone()) } else { evaluated() }
                });
            }
            ItemKind::Definition(name, value) => {
                let value = constant(value).cloned().map_or_else(|| form(value), Ok)?;
                ItemKind::Form(list(vec![Datum::atom("DEFINE"), Datum::atom(name.symbol()), value]))
            }
            ItemKind::Claim(expr) => ItemKind::FormClaim(item(expr)?),
            ItemKind::Expression(expr) => ItemKind::Form(item(expr)?),
            other => other.clone(),
        };
        Ok(())
    })
}
