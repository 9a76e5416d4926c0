//! Lending a dialect the library functions that it lacks, as their translations.

use std::collections::HashSet;

use lisp704_core::inner::{ItemKindInner, NameInner, read_program};
use lisp704_core::text::Sources;
use lisp704_core::{Constant, Datum, Expr, ItemKind, Kind, Name, Options};
use lisp704_translate::Request;
use strum::IntoEnumIterator;

use crate::DialectName;

/// A name that a text uses and does not define, and that only other dialects have.
pub(super) struct Lack {
    pub(super) name: Name,
    pub(super) owner: DialectName,
    /// How many arguments the text gives it.
    arity: usize,
}

/// What the items need that the dialect lacks.
pub(super) fn lacks(dialect: DialectName, items: &[ItemKind], options: &Options) -> Vec<Lack> {
    let expressions: Vec<Expr> = items.iter().flat_map(ItemKind::expressions).collect();
    let mut names: Vec<Name> = expressions.iter().flat_map(Expr::free_names).collect();
    names.sort();
    names.dedup();
    let defined: HashSet<&Name> = items.iter().filter_map(ItemKind::defined).map(|(name, _)| name).collect();
    let rules = dialect.dialect().rules(options.mode);
    names.retain(|name| {
        !defined.contains(name)
            && !dialect.has(&name.to_string())
            && rules.elementary_named(name, options.mode).is_none()
    });
    let lack = |name: Name| {
        let spelling = name.to_string();
        let owner = DialectName::iter().find(|other| other.has(&spelling))?;
        let arity = expressions.iter().flat_map(Expr::descendants).find_map(|part| match part.kind() {
            Kind::Call(function, arguments) if function.as_name() == Some(&name) => Some(arguments.len()),
            _ => None,
        });
        Some(Lack { name, owner, arity: arity.unwrap_or(1) })
    };
    names.into_iter().filter_map(lack).collect()
}

/// In a comparison NIL is read as the null string, but a translation into strings spells it out.
fn spelling_nil(function: &Expr) -> Expr {
    let spelt = |variable: &Name| {
        let is_null = Kind::Call(Name::new("null").into(), vec![variable.clone().into()]).into();
        let nil = Datum::list(["N", "I"].map(Datum::atom), Datum::atom("L")).into();
        Kind::Conditional(vec![
            (is_null, nil),
            (Kind::Constant(Constant::Truth(true)).into(), variable.clone().into()),
        ])
        .into()
    };
    let variables = function.bound_names();
    Kind::Lambda(
        variables.to_vec(),
        Kind::Call(function.clone(), variables.iter().map(spelt).collect()).into(),
    )
    .into()
}

impl Lack {
    /// The definitions that give the dialect the function, or why there are none. Only its own name can be seen.
    pub(super) fn translation(&self, to: DialectName) -> Result<Vec<ItemKind>, String> {
        let variables = Vec::from_iter((1..=self.arity).map(|number| format!("x{number}"))).join("; ");
        let text = format!("supplied[{variables}] = {}[{variables}]", self.name);
        let translation = Request::new(self.owner.dialect(), to.dialect())
            .program(&mut Sources::default(), "", &text)
            .map_err(|refusals| {
                refusals.into_iter().next().map(|refusal| refusal.message).unwrap_or_default()
            })?;
        let items = read_program(to.dialect(), &Options::default(), &translation.text, None).items;
        let is_defined =
            |name: &Name| items.iter().filter_map(|item| item.kind.defined()).any(|(own, _)| own == name);
        let hidden = |name: &Name| is_defined(name).then(|| name.companion(&format!("for {}", self.name)));
        let definition = |kind: ItemKind| match kind {
            ItemKind::Definition(name, function)
                if Some(&name) == hidden(&Name::new("supplied")).as_ref() =>
            {
                let has_strings = to.dialect().lexicon().strings;
                ItemKind::Definition(
                    self.name.clone(),
                    if has_strings { spelling_nil(&function) } else { function },
                )
            }
            other => other,
        };
        Ok(items.iter().map(|item| definition(item.kind.renamed(&hidden))).collect())
    }
}
