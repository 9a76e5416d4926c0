//! Coming in, a character is an atom and a longer string is the list of its characters.
//! Going out, an S-expression is its own text, with no blanks: `(A,B·C)`.

use lisp704_core::{Datum, Tree};
use lisp704_linear::inner::{string, text};

use super::ways::{Way, nil};

/// The signs of a text, and what stands for each inside an atom. The empty atom is `%`.
const ESCAPES: [(&str, &str); 5] = [("%", "%25"), ("(", "%28"), (")", "%29"), (",", "%2C"), ("·", "%B7")];

pub(super) const IN: Way = Way {
    encode: |string| match string.elements() {
        (_, Datum::Null) => nil(),
        (characters, last) if characters.is_empty() => last.clone(),
        (characters, last) => Datum::list(characters.into_iter().chain([last]).cloned(), nil()),
    },
    decode: |list| {
        let (mut characters, end) = list.elements();
        characters.extend(Some(end).filter(|end| !end.is("NIL")));
        let names = characters.into_iter().map(|character| Tree::Written(character).name());
        Some(string(&names.collect::<Option<String>>()?))
    },
};

pub(super) const OUT: Way =
    Way { encode: |datum| string(&write(datum)), decode: |string| parse(&text(Tree::Written(string))?) };

fn write(datum: &Datum) -> String {
    let (mut text, mut waiting) = (String::new(), vec![Ok(datum)]);
    while let Some(next) = waiting.pop() {
        match next {
            Err(sign) => text.push(sign),
            Ok(Datum::Atom(name)) if name.is_empty() => text.push('%'),
            Ok(Datum::Atom(name)) if name.bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
                text.push_str(name)
            }
            Ok(Datum::Atom(name)) => {
                text +=
                    &ESCAPES.iter().fold(name.to_string(), |name, (sign, escape)| name.replace(sign, escape))
            }
            Ok(list) => {
                let (elements, end) = list.elements();
                waiting.push(Err(')'));
                waiting.extend(
                    [Ok(end), Err('·')]
                        .into_iter()
                        .filter(|_| matches!(end, Datum::Atom(_)) && !end.is("NIL")),
                );
                for (index, &element) in elements.iter().enumerate().rev() {
                    waiting.extend([Ok(element), Err(if index == 0 { '(' } else { ',' })]);
                }
            }
        }
    }
    text
}

fn parse(text: &str) -> Option<Datum> {
    // Each open list, and whether its dot has come.
    let mut open = vec![(Vec::new(), false)];
    for piece in text.split_inclusive(['(', ')', ',', '·']) {
        let name = piece.trim_end_matches(['(', ')', ',', '·']);
        if !name.is_empty() {
            let unescaped =
                ESCAPES.iter().rfold(name.to_owned(), |name, (sign, escape)| name.replace(escape, sign));
            open.last_mut()?.0.push(Datum::atom(if name == "%" { "" } else { &unescaped }));
        }
        match &piece[name.len()..] {
            "(" => open.push((Vec::new(), false)),
            "·" => open.last_mut()?.1 = true,
            ")" => {
                let (mut elements, is_dotted) = open.pop()?;
                let end = if is_dotted { elements.pop()? } else { nil() };
                open.last_mut()?.0.push(Datum::list(elements, end));
            }
            _ => {}
        }
    }
    open.pop()?.0.pop()
}
