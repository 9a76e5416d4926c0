//! What is asked for, and the stages that every translation goes through.

use lisp704_core::text::{Sources, Span};
use lisp704_core::{Datum, Diagnostic, Dialect, Scope};
use strum::{Display, EnumIter, EnumString, VariantNames};

use crate::encoding::Encoding;
use crate::resolve::resolve;
use crate::source::{Listing, Reader, Vocabulary, faults};
use crate::target::{Carried, Choices, Setting, Target, Translation};
use crate::targets::{CommonLisp, Period, Scheme, common_lisp_of_lisp15};
use crate::tree::{Program, Purpose};

/// The Lisps of today.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumIter, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Modern {
    CommonLisp,
    Scheme,
}

/// What a program is translated into.
#[derive(Clone, Copy)]
pub enum Language {
    Dialect(&'static dyn Dialect),
    Modern(Modern),
}

impl From<&'static dyn Dialect> for Language {
    fn from(dialect: &'static dyn Dialect) -> Self {
        Self::Dialect(dialect)
    }
}

/// What is to be made of a program.
#[non_exhaustive]
pub struct Request {
    from: &'static dyn Dialect,
    to: Language,
    pub choices: Choices,
    /// If there are any, only these definitions are translated, with those that they need.
    pub functions: Vec<String>,
    /// What `read` is to give, where the target cannot read.
    pub input: Option<Vec<Datum>>,
}

fn nowhere(message: impl Into<String>) -> Vec<Diagnostic> {
    vec![Diagnostic::new(message, Span::NOWHERE)]
}

impl Request {
    pub fn new(from: &'static dyn Dialect, to: impl Into<Language>) -> Self {
        Self { from, to: to.into(), choices: Choices::default(), functions: Vec::new(), input: None }
    }

    /// The translation of a source, which is kept in `sources` for the refusals to point into.
    pub fn program(
        &self,
        sources: &mut Sources,
        name: &str,
        text: &str,
    ) -> Result<Translation, Vec<Diagnostic>> {
        let source = Vocabulary::of(self.from);
        let encoding = self.encoding(&source).map_err(nowhere)?;
        let mut listing = Listing::read(self.from, &self.choices.options, sources, name, text)?;
        if !self.functions.is_empty() {
            listing.keep_only(&self.functions).map_err(|refusal| vec![refusal])?;
        }
        let setting = |target| Setting {
            source: &source,
            target,
            choices: &self.choices,
            encoding: encoding.clone(),
            input: self.input.as_deref(),
        };
        match self.to {
            Language::Dialect(dialect) => {
                let target = Period::new(dialect);
                into_dialect(listing, &target, &setting(&target))
            }
            Language::Modern(language) => {
                listing.comment_out_laws(sources);
                into_modern(listing, &setting(if language == Modern::Scheme { &Scheme } else { &CommonLisp }))
            }
        }
    }

    fn encoding(&self, source: &Vocabulary) -> Result<Encoding, String> {
        let is_dynamic = source.rules.scope == Scope::Dynamic;
        let target = if let Language::Dialect(to) = self.to { Some(to) } else { None };
        if let Some(dialect) =
            target.into_iter().chain([self.from]).find(|own| own.inner().interpreter.is_some())
        {
            let name = dialect.description().name;
            return Err(format!(
                "{name} is not translated, since its programs can change themselves; lisp15 is, and reads decks too"
            ));
        }
        match self.to {
            Language::Modern(language) if self.choices.as_data => {
                Err(format!("{language} has no M-expressions, so there is no form to choose"))
            }
            Language::Modern(Modern::CommonLisp) if is_dynamic && self.choices.recursive => {
                Err(format!("a prog of {} cannot be turned into recursion", source.name))
            }
            Language::Modern(Modern::CommonLisp) if is_dynamic => Encoding::new(self.from, self.from),
            Language::Dialect(to) if to.description().name != source.name => Encoding::new(self.from, to),
            // What is asked of a source is the same whatever the target.
            Language::Dialect(_) => {
                Encoding::new(self.from, &lisp704_lisp::Lisp).and(Encoding::new(self.from, self.from))
            }
            Language::Modern(_) => Encoding::new(self.from, &lisp704_lisp::Lisp),
        }
    }
}

type Outcome = Result<Translation, Vec<Diagnostic>>;

fn read(listing: Listing, source: &Vocabulary) -> Program {
    Reader::new(source, &listing.defined_names()).program(listing)
}

fn into_dialect(listing: Listing, target: &Period, setting: &Setting<'_>) -> Outcome {
    let faults = faults::find(&listing, setting.source);
    let (warnings, refusals): (Vec<_>, Vec<_>) = faults.into_iter().partition(|fault| fault.is_warning);
    if !refusals.is_empty() {
        return Err(refusals);
    }
    let program = read(listing, setting.source);
    if setting.source.name == target.name() {
        // A change of form leaves the doubtful names as they are.
        return target.rewrite(program, setting).map_err(|refusal| vec![refusal]);
    }
    carry(program, setting, warnings)
}

/// There an item that is undefined does not stop the others, so no mistake is refused.
fn into_modern(listing: Listing, setting: &Setting<'_>) -> Outcome {
    if setting.source.rules.scope == Scope::Dynamic {
        return common_lisp_of_lisp15(listing, setting);
    }
    let mut warnings = faults::find(&listing, setting.source);
    for warning in &mut warnings {
        warning.is_warning = true;
    }
    carry(read(listing, setting.source), setting, warnings)
}

fn carry(mut program: Program, setting: &Setting<'_>, warnings: Vec<Diagnostic>) -> Outcome {
    check_lists(&program, setting).map_err(|refusal| vec![refusal])?;
    resolve(&mut program, setting, None)?;
    let mut translation = setting.target.write(program, setting).map_err(|refusal| vec![refusal])?;
    translation.warnings.splice(..0, warnings);
    Ok(translation)
}

/// Refuses a range where there are no lists, and a dot where the user has promised that there is none.
fn check_lists(program: &Program, setting: &Setting<'_>) -> Carried<()> {
    let source = setting.source;
    let has_lists = source.rules.end_of_list().is_some() && !source.has_strings();
    for item in &program.items {
        if !has_lists && matches!(&item.purpose, Purpose::Law(law) if law.ranges.iter().any(Option::is_some))
        {
            let message =
                format!("a range cannot be translated, since {} has no lists of its own", source.name);
            return Err(Diagnostic::new(message, item.span).with_hint("state an equation for each element"));
        }
        let mut parts = item.parts().filter(|_| setting.choices.lists && source.rules.end.is_some());
        if let Some(dotted) = parts.find(|part| part.as_constant().is_some_and(has_dot)) {
            let message = "this has a dotted pair, though every list was promised to be a proper one";
            return Err(Diagnostic::new(message, dotted.span.or(item.span)).with_hint("leave out `--lists`"));
        }
    }
    Ok(())
}

fn has_dot(datum: &Datum) -> bool {
    let mut waiting = vec![datum];
    while let Some(next) = waiting.pop() {
        let (elements, end) = next.elements();
        if !elements.is_empty() && !end.is("NIL") {
            return true;
        }
        waiting.extend(elements);
    }
    false
}
