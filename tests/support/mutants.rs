//! Wrong versions of a program's functions, made mechanically.

use lisp704::DialectName;
use lisp704::core::inner::{ExprInner, ItemKindInner, Layout, SessionInner, StyleInner};
use lisp704::core::text::Style;
use lisp704::core::{
    Constant, Datum, Expr, ItemKind, Kind, Mode, Name, Number, Operator, Options, Role, Tree,
};

/// The sizes beyond which a mutant goes wrong: pairs in an argument, or the argument itself.
const PAIRS: [usize; 2] = [12, 40];
const NUMBER: usize = 100;

pub(crate) struct Mutant {
    pub(crate) kind: &'static str,
    /// The definition of `mutant`.
    pub(crate) definition: String,
    /// The program, the mutant, and the law that it equals the original.
    pub(crate) with_law: String,
    /// The program with the mutant in the original's place, unless the mutant calls the original.
    #[allow(dead_code, reason = "only the benchmark reads it")]
    pub(crate) in_its_place: Option<String>,
}

/// `cadr` with each of its letters changed in turn.
fn other_selectors(name: &Name) -> Vec<Name> {
    let symbol = name.symbol();
    let swapped = |at: usize| {
        format!("{}{}{}", &symbol[..at], if &symbol[at..=at] == "A" { "D" } else { "A" }, &symbol[at + 1..])
    };
    match symbol {
        "FIRST" => vec![Name::new("rest")],
        "REST" => vec![Name::new("first")],
        _ if symbol.len() > 2
            && symbol.replace(['A', 'D'], "") == "CR"
            && symbol.starts_with('C')
            && symbol.ends_with('R') =>
        {
            (1..symbol.len() - 1).map(|at| Name::new(&swapped(at))).collect()
        }
        _ => Vec::new(),
    }
}

fn exchanged(operands: &[Expr]) -> impl Iterator<Item = Vec<Expr>> {
    (1..operands.len()).map(|second| {
        let mut all = operands.to_vec();
        all.swap(second - 1, second);
        all
    })
}

fn other_constant(datum: &Datum) -> Datum {
    let opposite =
        [("T", "F"), ("F", "T"), ("1", "0"), ("0", "1")].into_iter().find(|(own, _)| datum.is(own));
    match datum {
        Datum::Number(Number::Small(number)) => Datum::Number(Number::Small(number + 1)),
        Datum::Number(number) => Datum::Number(Number::Float(number.float() + 1.0)),
        _ => Datum::atom(opposite.map_or("Z", |(_, other)| other)),
    }
}

/// Each wrong version of the part itself.
fn changes(part: &Expr) -> Vec<(&'static str, Kind)> {
    let all =
        |kind: &'static str, versions: Vec<Kind>| Vec::from_iter(versions.into_iter().map(|it| (kind, it)));
    match part.kind() {
        Kind::Name(name) => all("car for cdr", other_selectors(name).into_iter().map(Kind::Name).collect()),
        Kind::Conditional(clauses) if clauses.len() > 1 => {
            let without = |index| Kind::Conditional([&clauses[..index], &clauses[index + 1..]].concat());
            all("a clause dropped", (0..clauses.len()).map(without).collect())
        }
        Kind::Call(function, arguments) => all(
            "arguments exchanged",
            exchanged(arguments).map(|it| Kind::Call(function.clone(), it)).collect(),
        ),
        Kind::Operation(sign, operands) => {
            all("arguments exchanged", exchanged(operands).map(|it| Kind::Operation(*sign, it)).collect())
        }
        Kind::Constant(Constant::Written(datum)) | Kind::NameOr(_, Constant::Written(datum)) => {
            all("a constant changed", vec![Kind::Constant(Constant::Written(other_constant(datum)))])
        }
        _ => Vec::new(),
    }
}

fn replaced(whole: &Expr, old: &Expr, new: &Kind) -> Expr {
    if whole.identity() == old.identity() {
        new.clone().into()
    } else {
        whole.map(|part| replaced(part, old, new))
    }
}

/// Definitions that are wrong only where an argument is large and the original has a value, so that
/// nothing but a large case that the function accepts can tell. They hold no large constant to copy.
fn beyond_some_size(dialect: DialectName, function: &Name, value: &Expr) -> Vec<String> {
    let is_arithmetic =
        |sign: &Operator| !sign.is_connective() && sign.symbol() != "EQ" && *sign != Operator::Close;
    let has_arithmetic = value
        .descendants()
        .any(|part| matches!(part.kind(), Kind::Operation(sign, _) if is_arithmetic(sign)));
    let variables = value.parameters().unwrap_or_default();
    let rules = dialect.dialect().rules(Mode::default());
    let [first, rest, combine] =
        [Role::First, Role::Rest, Role::Combine].map(|role| rules.elementary_for(role).unwrap().name);
    let (is_leaf, end) = match dialect {
        DialectName::Memo8 => ("atom[x] ∨ null[x]", "⋀"),
        DialectName::Linear => ("char[x] ∨ null[x]", "Z"),
        _ => ("atom[x]", "Z"),
    };
    let helpers = format!(
        "is_leaf[x] = {is_leaf}\n\
         spend[x; n] = [is_leaf[x] ∨ is_leaf[n] → n; T → spend[{rest}[x]; spend[{first}[x]; {rest}[n]]]]\n\
         spoil[x] = [is_leaf[x] → {combine}[Z; {end}]; T → Z]"
    );
    let all = Vec::from_iter(variables.iter().map(Name::to_string)).join("; ");
    let mut tests = Vec::new();
    for variable in variables {
        for pairs in PAIRS {
            tests.push(format!(
                "is_leaf[spend[{variable}; {}{end}{}]]",
                format!("{combine}[Z; ").repeat(pairs),
                "]".repeat(pairs)
            ));
        }
        if has_arithmetic {
            tests.push(format!("numberp[{variable}] ∧ {variable} > {NUMBER}"));
        }
    }
    let definition = |test| {
        format!("{helpers}\nmutant[{all}] = [{test} → spoil[{function}[{all}]]; T → {function}[{all}]]")
    };
    tests.into_iter().map(definition).collect()
}

pub(crate) fn mutants(dialect: DialectName, source: &str) -> Vec<Mutant> {
    let mut session = lisp704::session(dialect.dialect(), Options::default(), Box::new(())).unwrap();
    let program = session.read("", source);
    let style = Style { notation: program.notation, ascii: false };
    let constant = |constant: &Constant| match constant {
        Constant::Written(datum) => style.in_expression(
            Tree::Written(datum),
            style.abridged(dialect.dialect(), Tree::Written(datum), usize::MAX),
        ),
        _ => if matches!(constant, Constant::Truth(true)) { "T" } else { "F" }.to_owned(),
    };
    let layout = Layout { style, width: usize::MAX, breaks_lists: false, constant: &constant };
    let mut all = Vec::new();
    for item in &program.items {
        for kind in session.meaning(item).unwrap() {
            let Some((name, function)) = kind.defined() else { continue };
            let Some(variables @ [_, ..]) = function.parameters() else { continue };
            let arguments = Vec::from_iter((1..=variables.len()).map(|number| format!("v{number}")));
            let law =
                format!("for all {}: mutant[{1}] = {name}[{1}]", arguments.join(", "), arguments.join("; "));
            let mut add = |kind, definition: String, in_its_place| {
                let with_law = format!("{source}\n{definition}\n{law}\n");
                all.push(Mutant { kind, definition, with_law, in_its_place });
            };
            for part in function.descendants() {
                for (kind, new) in changes(part) {
                    let wrong = ItemKind::Definition(name.clone(), replaced(function, part, &new));
                    let (before, after) =
                        session.sources().whole_text(item.span).split_at(item.span.range().end);
                    let (rest_of_line, after) = after.split_once('\n').unwrap_or((after, ""));
                    let in_its_place = format!("{before}{rest_of_line}\n{}\n{after}", layout.item(&wrong));
                    let renamed = wrong.renamed(&|own| (own == name).then(|| Name::new("mutant")));
                    add(kind, layout.item(&renamed), Some(in_its_place));
                }
            }
            for definition in beyond_some_size(dialect, name, function) {
                add("wrong beyond a size", definition, None);
            }
        }
    }
    all
}
