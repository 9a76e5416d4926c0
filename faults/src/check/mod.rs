//! Finding mistakes without running anything.
//!
//! An error is sure to fail if it is reached. Whatever a program might put right as it runs is no finding at all.

mod constants;
mod names;
mod terms;
mod unused;

use lisp704_core::inner::{DiagnosticInner, ItemKindInner, SessionInner, SourcesInner, SpanInner, resolve};
use lisp704_core::text::Span;
use lisp704_core::{Datum, Diagnostic, Item, ItemKind, Kind, Limit, Options, Program, Session};
use lisp704_views::DialectName;
use lisp704_views::inner::own_session;
use rustc_hash::FxHashSet;

use names::{Meaning, Names};

/// The unbound names for which a hint is looked for.
const MOST_HINTS: usize = 100;

pub struct Report {
    /// It has read the sources, and run nothing.
    pub session: Session,
    pub programs: Vec<Program>,
    /// Errors and warnings, in the order of their places. What cannot be read is among the programs' errors.
    pub findings: Vec<Diagnostic>,
}

/// A deck's forms mean what `lisp15`'s do, but its interpreter forgives more.
fn for_terms(dialect: DialectName) -> DialectName {
    if dialect == DialectName::Evalquote { DialectName::Lisp15 } else { dialect }
}

/// A deck keeps a doublet as the pair of its function and its arguments.
fn as_form(dialect: DialectName, item: &Item) -> Item {
    match &item.kind {
        ItemKind::Form(Datum::Pair(pair)) if dialect == DialectName::Evalquote => {
            lisp704_lisp15::inner::doublet(&pair.first, &pair.rest, item.span)
        }
        _ => item.clone(),
    }
}

fn meanings(dialect: DialectName, session: &mut Session, programs: &[Program]) -> Vec<Meaning> {
    let mut all = Vec::new();
    for (source, program) in programs.iter().enumerate() {
        let text = program.items.first().map_or("", |item| session.sources().whole_text(item.span));
        let reading = dialect.dialect().inner().data_in.and_then(|data_in| data_in(text).first_reading);
        for item in &program.items {
            let kinds = session.meaning(&as_form(dialect, item)).unwrap_or_default();
            // A later form is read knowing which names are the user's. Hints name those too.
            for (name, _) in kinds.iter().filter_map(ItemKind::defined) {
                let placeholder = session.machine().truth(true);
                _ = session.machine().set_global(name, placeholder);
            }
            let is_kept = |kind: &ItemKind| kind.defined().is_some() || !may_be_data(item, reading);
            all.extend(kinds.into_iter().filter(is_kept).map(|kind| Meaning {
                source,
                item: item.span,
                kind,
            }));
        }
    }
    all
}

/// A program that reads on in its own source may take a later form as its data.
fn may_be_data(item: &Item, first_reading: Option<usize>) -> bool {
    let is_form = match &item.kind {
        ItemKind::Expression(expr) => matches!(expr.kind(), Kind::Name(_) | Kind::Malformed(_)),
        other => matches!(other, ItemKind::Form(_)),
    };
    is_form && first_reading.is_some_and(|first| first < item.span.range().start)
}

/// Checks each source, which is a name and a text. One that lacks a definition may find it in another.
pub fn check(dialect: DialectName, options: &Options, sources: &[(&str, &str)]) -> Result<Report, Limit> {
    let mut session = own_session(for_terms(dialect), options.clone(), Box::new(()))?;
    let programs: Vec<Program> =
        sources.iter().map(|(name, text)| session.read_as(dialect.dialect(), name, text)).collect();
    let meanings = meanings(dialect, &mut session, &programs);
    let names = Names::new(dialect, &meanings, &programs, session.sources());
    let mut findings = Vec::new();
    // A claim says that its expression is undefined.
    for (index, own) in meanings.iter().enumerate().filter(|(_, own)| !matches!(own.kind, ItemKind::Claim(_)))
    {
        for expr in own.kind.expressions() {
            let term = resolve(session.dialect(), options.mode, &expr, false, &Clone::clone);
            findings.extend(terms::findings(
                &term,
                index,
                programs[own.source].notation,
                &names,
                &mut session,
            ));
            if !own.is_demonstration() {
                findings.extend(unused::variables(&expr, own, &names, session.sources()));
            }
        }
    }
    let mut seen = FxHashSet::default();
    findings.retain(|finding| {
        seen.insert((finding.span, finding.message.clone())) && !session.is_meant(finding.span)
    });
    let is_unbound =
        |finding: &&mut Diagnostic| finding.cause().is_some_and(|cause| cause.unbound().is_some());
    for finding in findings.iter_mut().filter(is_unbound).take(MOST_HINTS) {
        session.add_hints(finding);
    }
    for program in &programs {
        findings.extend(program.warnings.iter().cloned());
        findings.extend(program.items.iter().flat_map(|item| session.warnings_about(item)));
    }
    let sources: Vec<Span> = session.sources().extents().collect();
    findings.sort_by_cached_key(|finding| {
        (
            sources.iter().position(|source| source.shares_source_with(finding.span)),
            finding.span.range().start,
        )
    });
    Ok(Report { session, programs, findings })
}
