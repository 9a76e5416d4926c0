//! A source once it has been read: a sequence of items.

mod law;
mod order;
mod renaming;

use std::ops::Range;
use std::rc::Rc;

use easy_ext::ext;

use crate::host::{Notation, Span};
use crate::syntax::ExprInner;
use crate::{Datum, Diagnostic, Expr, Name};
pub use law::Law;
pub use order::names_used_undefined;

/// The kinds of item.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ItemKind {
    /// `f[x] = e`, which is read as `f = λ[[x]; e]`.
    Definition(Name, Expr),
    /// An M-expression to evaluate.
    Expression(Expr),
    /// `a = b`
    Equation(Expr, Expr),
    /// `e is undefined`
    Claim(Expr),
    /// A constant that stands alone, to which the dialect gives a meaning when its turn comes.
    Form(Datum),
    /// A constant that stands alone before `is undefined`.
    FormClaim(Datum),
    /// An expression evaluated for its effect, whose value is not printed.
    Command(Expr),
    /// `a = b = c`, with three sides or more.
    Chain(Vec<Expr>),
    /// `for all x, y where p: a = b`
    #[doc(hidden)]
    Law(Law),
    /// A card for the dialect's monitor, which starts a packet; or with none, the end of that packet.
    #[doc(hidden)]
    Direction(Option<&'static str>),
    /// A mistake in reading, which spoils the rest of its packet and no more.
    #[doc(hidden)]
    Unreadable(Diagnostic),
}

impl ItemKind {
    /// Everything in its constants, or in its form, that is no pair.
    pub(crate) fn atoms(&self) -> Vec<Datum> {
        if let Self::Form(form) | Self::FormClaim(form) = self {
            return form.leaves().cloned().collect();
        }
        self.expressions()
            .iter()
            .flat_map(Expr::descendants)
            .filter_map(Expr::as_datum)
            .flat_map(Datum::leaves)
            .cloned()
            .collect()
    }
}

/// The parts of an item.
#[ext(ItemKindInner)]
pub impl ItemKind {
    /// Its M-expressions. A law's are functions of its variables.
    fn expressions(&self) -> Vec<Expr> {
        match self {
            Self::Command(only) => vec![only.clone()],
            Self::Law(law) => law.functions(),
            _ => self.operands().into_iter().cloned().collect(),
        }
    }

    /// The same item with some of its global names changed.
    fn renamed(&self, rename: &dyn Fn(&Name) -> Option<Name>) -> ItemKind {
        renaming::renamed(self, rename)
    }

    /// What messages call it, if it is true or false.
    fn check_name(&self) -> Option<&'static str> {
        match self {
            Self::Equation(..) => Some("equation"),
            Self::Claim(_) | Self::FormClaim(_) => Some("claim"),
            Self::Chain(_) => Some("chain"),
            Self::Law(_) => Some("law"),
            _ => None,
        }
    }

    /// Whether `run` prints a line for it, once its meaning is known.
    fn has_answer(&self) -> bool {
        !matches!(self, Self::Definition(..) | Self::Command(_) | Self::Direction(_) | Self::Unreadable(_))
    }

    /// The name and the value, if it is a definition.
    fn defined(&self) -> Option<(&Name, &Expr)> {
        if let Self::Definition(name, value) = self { Some((name, value)) } else { None }
    }

    /// The names that it uses, and those that the atoms of its constants would stand for in a form.
    fn mentions(&self) -> Vec<Name> {
        let mut names: Vec<Name> = self.expressions().iter().flat_map(Expr::free_names).collect();
        for atom in self.atoms() {
            if let Datum::Atom(symbol) = atom {
                names.push(Name::of_symbol(&symbol));
            }
        }
        names
    }

    /// Whether running it computes anything.
    fn is_evaluated(&self) -> bool {
        self.defined().is_none_or(|(_, value)| value.parameters().is_none())
    }

    /// The expressions that it has as they stand, which a law has not.
    fn operands(&self) -> Vec<&Expr> {
        match self {
            Self::Definition(_, expr) | Self::Expression(expr) | Self::Claim(expr) => vec![expr],
            Self::Equation(left, right) => vec![left, right],
            Self::Chain(sides) => sides.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// The same, to be changed.
    fn operands_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        match self {
            Self::Definition(_, expr) | Self::Expression(expr) | Self::Claim(expr) => vec![expr],
            Self::Equation(left, right) => vec![left, right],
            Self::Chain(sides) => sides.iter_mut().collect(),
            _ => Vec::new(),
        }
        .into_iter()
    }
}

/// One item of a source.
#[derive(Clone, Debug)]
pub struct Item {
    /// What it is.
    pub kind: ItemKind,
    /// Where it is.
    pub span: Span,
}

/// Everything read from one source.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Program {
    /// The items that could be read.
    pub items: Vec<Item>,
    /// The items that could not, each with the reason.
    pub errors: Vec<(Span, Diagnostic)>,
    /// Doubts that do not stop it from running.
    pub warnings: Vec<Diagnostic>,
    /// The comments, each with its mark.
    pub comments: Vec<Span>,
    /// How its lists are written.
    pub notation: Notation,
    /// Its text, if it may read on in that.
    pub(crate) stream: Option<Rc<Stream>>,
}

/// What keeps a program from being taken as a whole.
#[ext(ProgramInner)]
pub impl Program {
    /// Every mistake in reading it, even one that spoils only its own packet.
    fn mistakes(&self) -> Vec<Diagnostic> {
        let in_packets = self.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Unreadable(mistake) => Some(mistake),
            _ => None,
        });
        self.errors.iter().map(|(_, mistake)| mistake).chain(in_packets).cloned().collect()
    }
}

/// The packets of a source, and where it may hold data for its own program.
#[derive(Clone, Debug, Default)]
pub struct DataPlaces {
    /// Where the program first mentions reading. What is no program after that is taken for data.
    pub first_reading: Option<usize>,
    /// Stretches of program, each with the stretch that is set aside for its data.
    pub packets: Vec<(Range<usize>, Range<usize>)>,
    /// A packet that has data reads that, and not the host's input.
    pub data_comes_first: bool,
    /// The stretches that are read each by itself, so that a mistake in one stops no other.
    pub apart: Vec<Range<usize>>,
}

impl DataPlaces {
    /// The packets' data, as far as the program may read it.
    pub(crate) fn set_aside(&self) -> impl Iterator<Item = &Range<usize>> {
        let data = self.packets.iter().map(|(_, data)| data);
        data.filter(|data| self.first_reading.is_some_and(|first| first < data.start))
    }
}

/// A source, as its own program may read it.
#[derive(Debug)]
pub(crate) struct Stream {
    pub(crate) source: u32,
    pub(crate) text: String,
    /// The same with comments blanked out.
    pub(crate) code: String,
    pub(crate) notation: Notation,
    pub(crate) places: DataPlaces,
    /// The starts of the items that are M-expressions, and so no data.
    pub(crate) barriers: Vec<usize>,
}
