//! What is printed reads back as the same value.

use lisp704::DialectName;
use lisp704::core::inner::read_data;
use lisp704::core::text::{Notation, Style};
use lisp704::core::{Datum, Number, Options, Tree};
use proptest::prelude::*;
use rstest::rstest;

use crate::support::{outcomes, said, seeded};

fn values(dialect: DialectName) -> BoxedStrategy<Datum> {
    let rules = dialect.dialect().rules(Default::default());
    if dialect == DialectName::Linear {
        let string = |text: String| {
            text.chars()
                .rev()
                .map(|sign| Datum::atom(&sign.to_string()))
                .reduce(|rest, first| Datum::pair(first, rest))
        };
        return "[A-C1a(),\"\\\\ \n\t\r#;|⋀Λλ\u{a0}ﬀ]{0,6}|.{0,4}"
            .prop_map(move |text| string(text).unwrap_or(Datum::Null))
            .boxed();
    }
    let atom = "[A-C]{1,2}|NIL|[A1a.,;'()|\\\\ #+·⋀Λ\\[\\]\n\u{a0}ﬀ−E-]{0,4}|.{1,3}"
        .prop_map(|name| Datum::atom(&name));
    let number = "-?[1-9][0-9]{0,25}(\\.[0-9]{1,3})?".prop_map(move |text| {
        Number::parse(&text).filter(|_| rules.program_feature).map_or(Datum::atom(&text), Datum::Number)
    });
    let end = rules.end_of_list().unwrap_or(Datum::atom("END"));
    let leaf = prop_oneof![4 => atom, 1 => number, 1 => Just(end.clone())];
    let list = move |(elements, last): (Vec<Datum>, Datum)| {
        Datum::list(elements, if rules.has_null { end.clone() } else { last })
    };
    leaf.prop_recursive(4, 24, 4, move |inner| {
        (prop::collection::vec(inner.clone(), 1..4), inner).prop_map(list.clone())
    })
    .boxed()
}

#[rstest]
#[case::no_card("*")]
#[case::bar_inside("/|")]
fn an_awkward_atom_reads_back(#[case] name: &str) {
    let (dialect, atom) = (DialectName::Lisp15.dialect(), Datum::atom(name));
    let text = Style { notation: Notation::Blanks, ascii: false }.brief(dialect, Tree::Written(&atom));
    assert_eq!(read_data(dialect, &Options::default(), &text).unwrap().0, [atom]);
}

#[rstest]
fn printed_values_read_back(
    #[values("lisp", "memo8", "linear", "binary", "lisp15")] name: DialectName,
    #[values(Notation::Commas, Notation::Blanks)] notation: Notation,
    #[values(false, true)] ascii: bool,
) {
    let (dialect, mut options) = (name.dialect(), Options::default());
    (options.notation, options.ascii) = (Some(notation), ascii);
    proptest!(seeded(150), |(value in values(name))| {
        let text = Style { notation, ascii }.print(dialect, Tree::Written(&value), usize::MAX).unwrap();
        let is_atom = matches!(value, Datum::Atom(_));
        let read = read_data(dialect, &options, &text).map(|(data, _)| data).map_err(|error| error.message);
        prop_assert_eq!(read, Ok(vec![value]), "{}", text);
        // The same again as a program's constant, and through the 704's memory. In blank
        // notation an atom that stands alone is printed as it is written after `'`.
        if !is_atom || notation == Notation::Commas && text != "F" {
            prop_assert_eq!(said(&outcomes(name, &format!("λ[[x]; x][{text}]"), &options)[0]), text);
        }
    });
}
