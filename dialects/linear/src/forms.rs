//! Functions as strings. The memo gives no representation; this one is the text of its S-forms.
//!
//! `(QUOTE,text)` denotes whatever stands before the matching parenthesis, commas included,
//! and a `\` there takes the next character as it is. An empty list of variables is `()`.

use lisp704_core::forms::{self, FormReader, Grammar};
use lisp704_core::{Constant, Datum, Expr, Kind, Limit, Name, Surroundings, Tree, deeper};
use nom::bytes::complete::{is_not, tag};
use nom::character::complete::{char, multispace0, one_of};
use nom::{IResult, Parser};

use crate::expressions::{string, text};

struct Forms;

impl Grammar for Forms {
    fn atom(&self, form: Tree<'_>, reader: &FormReader<'_>) -> Kind {
        match form.name().as_deref() {
            Some(name) if reader.binds(name) => Kind::Name(Name::of_symbol(name)),
            Some("T" | "F") => Kind::Constant(form.constant()),
            Some("NIL") | None => Kind::Constant(Constant::Written(Datum::Null)),
            Some(name) => Kind::Name(Name::of_symbol(name)),
        }
    }

    fn spells_equality(&self) -> bool {
        true
    }
}

/// The rest of a quotation: its characters, and the text after its closing parenthesis.
fn quotation(text: &str) -> Option<(&str, Datum)> {
    let (mut quoted, mut depth, mut characters) = (String::new(), 0_usize, text.chars());
    loop {
        match characters.next()? {
            '\\' => quoted.push(characters.next()?),
            ')' if depth == 0 => {
                return Some((
                    characters.as_str(),
                    Datum::list([Datum::atom("QUOTE"), string(&quoted)], Datum::Null),
                ));
            }
            other => {
                depth = depth + usize::from(other == '(') - usize::from(other == ')');
                quoted.push(other);
            }
        }
    }
}

fn sign(text: &str) -> IResult<&str, char, ()> {
    (multispace0, one_of("(),")).map(|(_, sign)| sign).parse(text)
}

/// The structure of a form's text.
fn parse(mut text: &str) -> Option<Datum> {
    let mut open = vec![Vec::new()];
    while !text.trim_start().is_empty() {
        let quote: IResult<_, _, ()> = (multispace0, tag("(QUOTE"), char(',')).parse(text);
        let (rest, element) = match (quote, sign(text)) {
            (Ok((rest, _)), _) => quotation(rest).map(|(rest, quoted)| (rest, Some(quoted)))?,
            (_, Ok((rest, '('))) => {
                open.push(Vec::new());
                (rest, None)
            }
            (_, Ok((rest, ')'))) => (rest, Some(Datum::list(open.pop()?, Datum::Null))),
            (_, Ok((rest, _))) => (rest, None),
            _ => is_not::<_, _, ()>("(),")(text)
                .map(|(rest, name)| (rest, Some(Datum::atom(name.trim()))))
                .ok()?,
        };
        open.last_mut()?.extend(element);
        text = rest;
    }
    let [mut whole] = <[Vec<Datum>; 1]>::try_from(open).ok()?;
    whole.pop().filter(|_| whole.is_empty())
}

pub(crate) fn expression(form: Tree<'_>, around: &Surroundings<'_>) -> Result<Expr, Limit> {
    match text(form).as_deref().and_then(parse) {
        Some(structure) => FormReader::new(&Forms, around).eval(Tree::Written(&structure)),
        None => Ok(Kind::Malformed(format!("{} is not the text of a form", (around.show)(form))).into()),
    }
}

pub(crate) fn function(form: Tree<'_>, around: &Surroundings<'_>) -> Result<Option<Expr>, Limit> {
    let structure = text(form).as_deref().and_then(parse);
    structure
        .map_or(Ok(None), |structure| FormReader::new(&Forms, around).function(Tree::Written(&structure)))
}

/// The text that represents an expression.
pub(crate) fn represent(expr: &Expr) -> Result<Datum, (Expr, String)> {
    let constant = |datum: &Datum| match text(Tree::Written(datum)).unwrap_or_default().as_str() {
        "" => Datum::atom("NIL"),
        "T" | "F" => datum.clone(),
        other => Datum::atom(&format!(
            "(QUOTE,{})",
            other.replace('\\', "\\\\").replace('(', "\\(").replace(')', "\\)")
        )),
    };
    let structure =
        forms::represent_as_lists(expr, &|elements| Datum::list(elements, Datum::Null), &constant)?;
    let mut written = String::new();
    write(&structure, &mut written);
    Ok(string(&written))
}

fn write(structure: &Datum, text: &mut String) {
    if let Datum::Atom(name) = structure {
        return text.push_str(name);
    }
    text.push('(');
    for (index, element) in structure.elements().0.into_iter().enumerate() {
        if index > 0 {
            text.push(',');
        }
        deeper(|| write(element, text));
    }
    text.push(')');
}
