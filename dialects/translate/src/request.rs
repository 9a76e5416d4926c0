//! The stages of a translation, in order.

use lisp704_core::text::{Sources, Span};
use lisp704_core::{Arguments, Diagnostic, Dialect, Options, Scope};
use strum::{Display, EnumString, VariantNames};

use crate::build::Operation;
use crate::flow::Flow;
use crate::listing::{Entry, Listing};
use crate::vocabulary::Vocabulary;
use crate::ways::{self, Direction, Way};
use crate::{closures, dynamic, faults, forms, lazy, names, recursive, resolve, simplify, specialise, write};

const BY_VALUE: &str = "\
# Every argument is evaluated before the call, even one that is never used. If that
# argument is undefined or never ends, an item loses the value that it has in memo8.

";

/// How a program is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum Form {
    /// As M-expressions.
    #[default]
    M,
    /// As data.
    S,
}

/// What is to be made of a program.
#[non_exhaustive]
pub struct Request {
    from: &'static dyn Dialect,
    to: &'static dyn Dialect,
    pub form: Form,
    /// Turn each `prog` into recursive functions, even if the dialect stays the same.
    pub recursive: bool,
    /// Delay no argument, even if the source substitutes them.
    pub by_value: bool,
    /// Columns in a line.
    pub width: usize,
    /// How the source is read, and which signs are written.
    pub options: Options,
}

/// The text of a translation, and the doubts about its source.
pub struct Translation {
    pub text: String,
    pub warnings: Vec<Diagnostic>,
}

impl Request {
    pub fn new(from: &'static dyn Dialect, to: &'static dyn Dialect) -> Self {
        Self {
            from,
            to,
            form: Form::M,
            recursive: false,
            by_value: false,
            width: 80,
            options: Options::default(),
        }
    }

    /// The translation of a source, which is kept in `sources` for the refusals to point into.
    pub fn program(
        &self,
        sources: &mut Sources,
        name: &str,
        text: &str,
    ) -> Result<Translation, Vec<Diagnostic>> {
        let (source, target) = (Vocabulary::of(self.from), Vocabulary::of(self.to));
        // What is asked of a source dialect is the same whatever the target.
        let other: &dyn Dialect = if source.name == target.name { &lisp704_lisp::Lisp } else { self.to };
        let ways =
            ways::between(self.from, other).map_err(|reason| vec![Diagnostic::new(reason, Span::NOWHERE)])?;
        let mut listing = Listing::read(self.from, &self.options, sources, name, text)?;
        let mut warnings = faults::find(&listing, &source)?;
        // A change of form leaves the doubtful names as they are.
        warnings.retain(|_| source.name != target.name);
        listing.change(forms::as_m_expression);
        names::make_spellable(&mut listing, &source);
        if self.recursive || source.name != target.name {
            recursive::remove_progs(&mut listing, &source)?;
        }
        if source.name != target.name {
            self.carry(&mut listing, &source, &target, ways)?;
        }
        if self.form == Form::S {
            forms::to_forms(&mut listing, &target)?;
        }
        Ok(Translation { text: write::write(&listing, &target, &self.options, self.width)?, warnings })
    }

    fn carry(
        &self,
        listing: &mut Listing,
        source: &Vocabulary,
        target: &Vocabulary,
        [way_in, way_out]: [Way; 2],
    ) -> Result<(), Vec<Diagnostic>> {
        let has_lists = source.rules.end_of_list().is_some() && !self.from.lexicon().strings;
        if let Some(entry) = listing.entries.iter().find(|entry| !has_lists && !entry.ranged.is_empty()) {
            let message =
                format!("a range cannot be translated, since {} has no lists of its own", source.name);
            return Err(vec![
                Diagnostic::new(message, entry.span).with_hint("state an equation for each element"),
            ]);
        }
        resolve::resolve(listing, source, target, &self.options)?;
        listing.entries.iter_mut().for_each(mark_tests);
        match (source.rules.arguments, target.rules.arguments) {
            (Arguments::Substituted, _) if self.by_value => listing.heading += BY_VALUE,
            (Arguments::Substituted, _) => {
                let flow = Flow::of(listing, source, target);
                lazy::delay(listing, &flow);
            }
            (_, Arguments::Substituted) if listing.entries.iter().any(|entry| entry.was_flowchart) => {
                let flow = Flow::of(listing, source, target);
                lazy::force_statements(listing, &flow);
            }
            _ => {}
        }
        let flow = Flow::of(listing, source, target);
        specialise::specialise(listing, &flow, target);

        ways::follow(listing, way_in, Direction::In)?;
        let common = Vocabulary::of(&lisp704_lisp::Lisp);
        let mut flow = Flow::of_common(listing, &common);
        if closures::convert(listing, &flow, target) {
            flow = Flow::of_common(listing, &common);
        }
        simplify::choose_atom_tests(listing, &flow, target);
        simplify::abbreviate(listing, target);

        ways::follow(listing, way_out, Direction::Out(self.to))?;
        names::spell(listing, target);
        if target.rules.scope == Scope::Dynamic {
            dynamic::keep_lexical(listing, target);
        }
        listing.notation = self.to.lexicon().notation;
        Ok(())
    }
}

/// A law's condition decides something, and so does a side that stands alone.
fn mark_tests(entry: &mut Entry) {
    let tests = if entry.expressions().len() - entry.ranged.len() == 2 { 2 } else { 1 };
    entry.change_law(
        |index, _, body| if index < tests { Operation::Test.on(vec![body.clone()]) } else { body.clone() },
    );
}
