//! What runs the items of `run` and `test`: the session itself, or the 704's processor.

use std::mem::discriminant;

use lisp704_core::inner::{DiagnosticInner, ItemKindInner, SessionInner};
use lisp704_core::text::Notation;
use lisp704_core::{Answer, Item, Options, Outcome, Program, Session, Statistics, Storage};
use lisp704_ibm704::devices::Usage;
use lisp704_ibm704::{Cost, Operator};

use super::Job;
use crate::console::{Console, Exit, Printing};

pub(super) struct Runner {
    operator: Option<Operator>,
    /// The items that the 704 has run and the session has not.
    unexplained: Vec<(Item, Notation)>,
}

impl Runner {
    pub(super) fn load(
        job: &Job,
        options: Options,
        printing: Printing,
        console: &Console,
    ) -> Result<(Self, Session, Vec<Program>), Exit> {
        if !job.machine.wants_the_704() {
            let (session, programs) = job.read(options, printing, console)?;
            return Ok((Self { operator: None, unexplained: Vec::new() }, session, programs));
        }
        let has_other_memory = options.storage != Storage::default() && options.storage != Storage::Ibm704;
        for (flag, is_given) in [("--gc-stress", options.gc_stress), ("--memory", has_other_memory)] {
            if is_given {
                return Err(console.refuse(
                    format!("`{flag}` does not go with `--engine 704`"),
                    Some("there the memory is the 704's, and `--free` sets its free registers"),
                ));
            }
        }
        // The session only explains, and must not run short of storage in doing so.
        let mut explaining = options.clone();
        (explaining.storage, explaining.free, explaining.trace) = (Storage::default(), None, Vec::new());
        let (session, programs) = job.read(explaining, printing, console)?;
        let image = super::compile::image(&session, &options, &programs, &[], console)?;
        Ok((Self { operator: Some(Operator::new(image)), unexplained: Vec::new() }, session, programs))
    }

    /// The 704 gives the answer, or says why there is none. What makes a check false, and how a fault might be
    /// mended, are asked of the interpreter, unless the program has input, which cannot be read again.
    pub(super) fn run(&mut self, session: &mut Session, item: &Item, notation: Notation) -> Answer {
        let Some(operator) = &mut self.operator else { return session.run(item, notation) };
        let mut answer = operator.run(session.machine().options().limits.steps, session.host());
        let own = &answer.outcome;
        if matches!(own, Outcome::Limit(..)) {
            return answer;
        }
        self.unexplained.push((item.clone(), notation));
        let slips = session.warnings_about(item);
        // A claim may hold for a reason that deserves a warning.
        let is_claim = item.kind.check_name() == Some("claim");
        if (own.diagnostic().is_some() || matches!(own, Outcome::Verdict { holds, .. } if is_claim || !holds))
            && !operator.image.reads()
            && let Some(explained) = session.run_silently(&std::mem::take(&mut self.unexplained))
            && discriminant(&explained.outcome) == discriminant(own)
            && explained.outcome.line() == own.line()
        {
            match (&mut answer.outcome, explained.outcome.diagnostic()) {
                (Outcome::Undefined(own) | Outcome::NotDone(own), Some(why))
                    if answer.inner.search.is_none() =>
                {
                    own.set_hints(why.typed_hints().to_vec())
                }
                _ => (answer.outcome, answer.inner) = (explained.outcome, explained.inner),
            }
        }
        for slip in slips {
            if !answer.inner.warnings.contains(&slip) {
                answer.inner.warnings.push(slip);
            }
        }
        answer
    }

    /// What `--stats` reports.
    pub(super) fn statistics(&self, session: &Session) -> String {
        let Some(Operator { cost, devices, .. }) = &self.operator else {
            let Statistics { steps, words, reclamations, compiled, .. } = session.statistics();
            return format!(
                "steps: {steps}\nwords: {words}\nreclamations: {reclamations}\nroutines compiled: {compiled}"
            );
        };
        let Cost { instructions, cycles, words, reclamations, cycles_in_reclamations } = *cost;
        let reclaiming = Cost::seconds(cycles_in_reclamations);
        let storage = format!(
            "words: {words}\nreclamations: {reclamations}\ntime in reclamations: {reclaiming:.6} seconds\n"
        );
        times(instructions, cycles, &storage, devices.usage)
    }
}

/// What `--stats` reports of the 704's processor and of its devices, with some lines between them.
pub(super) fn times(instructions: u64, cycles: u64, between: &str, usage: Usage) -> String {
    let Usage { cards, records, lines, microseconds } = usage;
    let [computing, waiting] = [Cost::seconds(cycles), microseconds as f64 / 1e6];
    let tape = if records > 0 { format!("records of tape read: {records}\n") } else { String::new() };
    format!(
        "instructions: {instructions}\ncycles: {cycles}\ntime on a 704: {computing:.6} seconds\n{between}\
         {tape}cards read: {cards}\nlines printed: {lines}\ntime in input and output: {waiting:.2} seconds"
    )
}
