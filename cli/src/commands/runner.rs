//! What runs the items of `run` and `test`: the session itself, or the 704's processor.

use std::mem::discriminant;

use lisp704_core::inner::{ItemKindInner, SessionInner};
use lisp704_core::text::Notation;
use lisp704_core::{Answer, Item, Options, Outcome, Program, Session, Statistics, Storage};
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
        for (flag, is_given) in [
            ("--trace", !options.trace.is_empty()),
            ("--gc-stress", options.gc_stress),
            ("--memory", has_other_memory),
        ] {
            if is_given {
                return Err(console.refuse(
                    format!("`{flag}` does not go with `--engine 704`"),
                    Some("there the memory is the 704's, and `--free` sets its free registers"),
                ));
            }
        }
        // The session only explains, and must not run short of storage in doing so.
        let mut explaining = options.clone();
        (explaining.storage, explaining.free) = (Storage::default(), None);
        let (session, programs) = job.read(explaining, printing, console)?;
        let image = super::compile::image(&session, &options, &programs, &[], console)?;
        Ok((Self { operator: Some(Operator::new(image)), unexplained: Vec::new() }, session, programs))
    }

    /// The 704 prints an answer, or that there is none. The reason why there is none, and the sides of a
    /// false equation, are then asked of the interpreter, so they are the same under every engine.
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
        if (is_claim || own.diagnostic().is_some() || matches!(own, Outcome::Verdict { holds: false, .. }))
            && let Some(explained) = session.run_silently(&std::mem::take(&mut self.unexplained))
            && discriminant(&explained.outcome) == discriminant(own)
            && explained.outcome.line() == own.line()
        {
            (answer.outcome, answer.inner) = (explained.outcome, explained.inner);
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
        let Some(Operator { cost, .. }) = &self.operator else {
            let Statistics { steps, words, reclamations, compiled, .. } = session.statistics();
            return format!(
                "steps: {steps}\nwords: {words}\nreclamations: {reclamations}\nroutines compiled: {compiled}"
            );
        };
        let Cost { instructions, cycles, words, reclamations, cycles_in_reclamations } = *cost;
        let [all, reclaiming] = [cycles, cycles_in_reclamations].map(Cost::seconds);
        format!(
            "instructions: {instructions}\ncycles: {cycles}\ntime on a 704: {all:.6} seconds\n\
             words: {words}\nreclamations: {reclamations}\ntime in reclamations: {reclaiming:.6} seconds"
        )
    }
}
