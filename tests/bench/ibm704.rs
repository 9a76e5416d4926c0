//! The paper's two figures, in the cycles of the simulated 704. They are the same on any host.

use std::io;
use std::path::Path;

use lisp704::{DialectName, Options, Outcome};
use lisp704_core::Session;
use lisp704_core::inner::whole::Whole;
use lisp704_ibm704::{Cost, Operator};

use crate::heading;

const DIFF: &str = include_str!("../../corpus/lisp/diff.lisp");
const EVAL: &str = include_str!("../../corpus/lisp/eval.lisp");
const DIFF_AS_DATA: &str = include_str!("diff-as-data.lisp");

/// A file of the corpus as far as its examples.
fn definitions(file: &str) -> &str {
    file.split("# The paper's example").next().unwrap_or(file)
}

/// What the last item of a program comes to, and what it costs.
fn last_item(source: &str) -> io::Result<(Outcome, Cost)> {
    let (dialect, options) = (DialectName::Lisp.dialect(), Options::default());
    let mut session = Session::new(dialect, options.clone(), Box::new(())).map_err(io::Error::other)?;
    let program = session.read("", source);
    let image = Whole::of(dialect, &options, std::slice::from_ref(&program))
        .and_then(|whole| lisp704_ibm704::compile(whole, None, &[]));
    let mut operator = Operator::new(image.map_err(|refusal| io::Error::other(refusal.message))?);
    let mut outcome = Outcome::Done;
    for _ in &program.items {
        operator.cost = Cost::default();
        outcome = operator.run(None, &mut ()).outcome;
        if let Some(fault) = outcome.diagnostic().or(program.errors.first().map(|(_, fault)| fault)) {
            return Err(io::Error::other(fault.message.clone()));
        }
    }
    Ok((outcome, operator.cost))
}

pub(crate) fn the_papers_figures(_: &Path) -> io::Result<()> {
    heading(&[
        "derivative of X(X + A)Y",
        "compiled",
        "under the system's eval",
        "ratio",
        "under the paper's eval",
        "ratio",
    ]);
    for (order, name) in ["first", "second"].into_iter().enumerate() {
        let given = format!("{}(TIMES, X, (PLUS, X, A), Y){}", "diff[".repeat(order), "; X]".repeat(order));
        let program = format!("{}{}{DIFF_AS_DATA}y = {given}\n", definitions(DIFF), definitions(EVAL));
        // A definition prints nothing, so PRINT is not timed.
        let cycles = |value: &str| {
            last_item(&format!("{program}v = {value}"))
                .map(|(_, cost)| cost.cycles - cost.cycles_in_reclamations)
        };
        let idle = cycles("y")?;
        let calls = ["diff[y; X]", "by_the_system[y; X]", "interpreted[y; X]"];
        let mut seconds = [0.0; 3];
        for (call, seconds) in calls.into_iter().zip(&mut seconds) {
            *seconds = Cost::seconds(cycles(call)? - idle);
            let (verdict, _) = last_item(&format!("{program}[diff[y; X]] = {call}"))?;
            if !matches!(verdict, Outcome::Verdict { holds: true, .. }) {
                return Err(io::Error::other("the derivatives differ"));
            }
        }
        let [compiled, system, paper] = seconds;
        println!(
            "| {name} | {compiled:.3} | {system:.2} | {:.0} | {paper:.2} | {:.0} |",
            system / compiled,
            paper / compiled
        );
    }
    println!();
    heading(&["registers in use, of 15,000", "one reclamation, seconds"]);
    for live in [0, 7000, 14_000] {
        let (_, cost) = last_item(&format!(
            "onto[x; y] = [null[x] → y; T → onto[cdr[x]; cons[car[x]; y]]]
             times[x; s] = [null[x] → s; T → times[cdr[x]; onto[({}A); s]]]
             waste[x] = [null[x] → DONE; atom[times[(I); NIL]] → NIL; T → waste[cdr[x]]]
             kept = times[({}); NIL]
             waste[({}I)]",
            "A, ".repeat(99),
            vec!["I"; live / 100].join(", "),
            "I, ".repeat(299),
        ))?;
        println!("| {live} | {:.2} |", Cost::seconds(cost.cycles_in_reclamations) / cost.reclamations as f64);
    }
    Ok(())
}
