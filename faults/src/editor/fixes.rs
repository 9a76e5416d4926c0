//! Hints that an editor can carry out.

use lisp704_core::inner::{DiagnosticInner, Proposal};
use lisp704_core::text::Span;
use lisp704_core::{Diagnostic, Name, Options};

use super::{Document, mistakes};
use crate::check::check;
use crate::words::{place_of, words};

pub struct Fix {
    pub replaced: Span,
    pub text: String,
}

impl Document {
    /// A hint does not say how much its text replaces, and may only be a pattern. So it is tried.
    fn mends(&self, fix: &Fix, problem: &Diagnostic) -> bool {
        let mut text = self.text().to_owned();
        text.replace_range(fix.replaced.range(), &fix.text);
        let Ok(report) = check(self.dialect, &Options::default(), &[(&self.name, &text)]) else {
            return false;
        };
        let count = |all: &[Diagnostic], is_wanted: &dyn Fn(&Diagnostic) -> bool| {
            all.iter().filter(|own| is_wanted(own)).count()
        };
        let (before, after) = (mistakes(&self.report), mistakes(&report));
        let is_same = |other: &Diagnostic| other.message == problem.message;
        report.programs[0].errors.len() <= self.program().errors.len()
            && count(&after, &is_same) < count(&before, &is_same)
            && (count(&after, &|own| !own.is_warning) <= count(&before, &|own| !own.is_warning)
                || before.len() > self.report.findings.len())
    }

    pub fn fixes(&self, problem: &Diagnostic) -> Vec<Fix> {
        let fix = |proposal: &Proposal| match proposal {
            Proposal::Name(name) => {
                let replaced = place_of(problem.cause()?.unbound()?, problem.span, self.sources());
                let old = self.sources().text(replaced);
                let text =
                    if old.starts_with(char::is_uppercase) { name.to_uppercase() } else { name.clone() };
                (Some(&Name::new(old)) == problem.cause()?.unbound()).then_some(Fix { replaced, text })
            }
            Proposal::Text(text) if !text.contains('…') && problem.span.is_known() => {
                // A text for the whole item has at least as many words as that.
                let item = self.item_at(problem.span.range().start);
                let is_whole = words(text, 0..text.len()).count() >= words(self.text(), item.range()).count();
                is_whole
                    .then_some(item)
                    .into_iter()
                    .chain([problem.span])
                    .map(|replaced| Fix { replaced, text: text.clone() })
                    .find(|fix| self.mends(fix, problem))
            }
            _ => None,
        };
        problem.typed_hints().iter().filter_map(|hint| fix(hint.proposal.as_ref()?)).collect()
    }
}
