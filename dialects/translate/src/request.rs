//! The stages of a translation, in order.

use lisp704_core::text::{Sources, Span};
use lisp704_core::{Arguments, Diagnostic, Dialect, Options, Scope};
use strum::{Display, EnumString, VariantNames};

use crate::flow::Flow;
use crate::listing::Listing;
use crate::vocabulary::Vocabulary;
use crate::ways::{self, Direction, Way};
use crate::{delay, dynamic, forms, names, recursive, resolve, specialise, write};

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
    /// Columns in a line.
    pub width: usize,
    /// How the source is read, and which signs are written.
    pub options: Options,
}

impl Request {
    pub fn new(from: &'static dyn Dialect, to: &'static dyn Dialect) -> Self {
        Self { from, to, form: Form::M, recursive: false, width: 80, options: Options::default() }
    }

    /// The translation of a source, which is kept in `sources` for the refusals to point into.
    pub fn program(&self, sources: &mut Sources, name: &str, text: &str) -> Result<String, Vec<Diagnostic>> {
        let (source, target) = (Vocabulary::of(self.from), Vocabulary::of(self.to));
        // What is asked of a source dialect is the same whatever the target.
        let other: &dyn Dialect = if source.name == target.name { &lisp704_lisp::Lisp } else { self.to };
        let ways =
            ways::between(self.from, other).map_err(|reason| vec![Diagnostic::new(reason, Span::NOWHERE)])?;
        let mut listing = Listing::read(self.from, &self.options, sources, name, text)?;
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
        write::write(&listing, &target, &self.options, self.width)
    }

    fn carry(
        &self,
        listing: &mut Listing,
        source: &Vocabulary,
        target: &Vocabulary,
        [way_in, way_out]: [Way; 2],
    ) -> Result<(), Vec<Diagnostic>> {
        resolve::resolve(listing, source, target, &self.options)?;
        if source.rules.arguments == Arguments::Substituted {
            delay::delay(listing, &Flow::of(listing, source, target), &source.rules);
        }
        if listing.free_names().any(|name| name.symbol() == resolve::OTHERWISE) {
            specialise::settle_searches(listing, &Flow::of(listing, source, target))?;
        }
        specialise::specialise(listing, &Flow::of(listing, source, target), source, target)?;
        ways::follow(listing, way_in, Direction::In)?;
        ways::follow(listing, way_out, Direction::Out(self.to))?;
        names::spell(listing, target);
        if target.rules.scope == Scope::Dynamic {
            dynamic::keep_lexical(listing, target)?;
        }
        listing.notation = self.to.lexicon().notation;
        Ok(())
    }
}
