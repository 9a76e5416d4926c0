//! The engines against each other, against the peers, and across dialects.

use std::io;
use std::path::{Path, PathBuf};

use crate::heading;
use crate::measure::{Measurement, geometric_mean, is_installed, line, once, ours, race};

const LISTS: &[&str] = &["diff", "nrev", "queens", "takl", "tower"];
const NUMBERS: &[&str] = &["euclid", "fib", "primes", "tak"];
const SUITES: [(&str, &[&str]); 5] = [
    ("lists", LISTS),
    ("large heaps", &["perms", "subsets", "trees"]),
    ("small integers", NUMBERS),
    ("wide integers and floats", &["collatz", "random", "roots"]),
    ("large integers", &["factorial"]),
];
/// The programs of `lisp15` in the style of the period, by what they lean on.
const CLASSIC: [(&str, &[&str]); 3] = [
    ("properties, assignment, APPLY and changed lists", &["dynamic", "graph", "rewrite", "splice", "table"]),
    (
        "the same in other programs",
        &["bits", "frames", "interpret", "match", "prove", "queue", "simplify", "tree", "unify"],
    ),
    ("work for the machine itself", &["closures", "control", "errors", "words"]),
];
const NATIVE_PEERS: [(&str, &str); 2] =
    [("sbcl --script", "cl"), ("chezscheme --optimize-level 2 --program", "ss")];
const ROUNDS: usize = 10;
const CLASSIC_ROUNDS: usize = 5;
/// PicoLisp takes minutes over one round.
const ROUNDS_WITH_PICOLISP: usize = 3;

fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/bench").join(name)
}

fn check_answers(runs: &[Measurement]) -> io::Result<()> {
    let atoms = |run: &Measurement| run.output.replace([',', ' ', '\n'], "");
    match runs.iter().find(|run| atoms(run) != atoms(&runs[0])) {
        Some(other) => {
            Err(io::Error::other(format!("the answers differ: {} and {}", runs[0].output, other.output)))
        }
        None => Ok(()),
    }
}

/// The time of our program under each set of flags, and then the best of the peers' times.
/// That is not a number if none of them is installed.
fn times<const N: usize>(
    name: &str,
    flags: [&str; N],
    peers: &[(&str, &str)],
    rounds: usize,
) -> io::Result<([f64; N], f64)> {
    let mut lines = flags.map(|flags| ours(flags, &source(&format!("{name}.lisp")))).to_vec();
    let peers = peers.iter().map(|(words, ending)| line(words, &source(&format!("peers/{name}.{ending}"))));
    lines.extend(peers.filter(|peer| is_installed(&peer[0])));
    let runs = race(&lines, rounds)?;
    check_answers(&runs)?;
    let best = runs[N..].iter().fold(f64::NAN, |best, run| best.min(run.seconds));
    Ok((std::array::from_fn(|index| runs[index].seconds), best))
}

/// Prints each program's seconds and ratios, and then the geometric means of the ratios.
fn suite<const N: usize>(
    title: &str,
    programs: &[&str],
    measure: impl Fn(&str) -> io::Result<(f64, [f64; N])>,
) -> io::Result<()> {
    let cell = |ratio: f64| if ratio.is_nan() { "not installed".to_owned() } else { format!("{ratio:.2}") };
    let mut rows = Vec::new();
    for name in programs {
        let (seconds, ratios) = measure(name)?;
        println!("| {name} | {seconds:.2} | {} |", ratios.map(cell).join(" | "));
        rows.push(ratios);
    }
    let means: [f64; N] =
        std::array::from_fn(|column| geometric_mean(&rows.iter().map(|row| row[column]).collect::<Vec<_>>()));
    println!("| **{title}** | | {} |", means.map(|mean| format!("**{}**", cell(mean))).join(" | "));
    Ok(())
}

pub(crate) fn compiled(_folder: &Path) -> io::Result<()> {
    heading(&[
        "program",
        "seconds",
        "compiled / best of SBCL and Chez",
        "as lisp15 / the same",
        "auto / compiled",
    ]);
    let flags = ["--engine compile", "--engine compile --dialect lisp15", "--engine auto"];
    SUITES.iter().try_for_each(|(title, programs)| {
        suite(title, programs, |name| {
            let ([compiled, lisp15, auto], best) = times(name, flags, &NATIVE_PEERS, ROUNDS)?;
            Ok((compiled, [compiled / best, lisp15 / best, auto / compiled]))
        })
    })
}

pub(crate) fn classic(_folder: &Path) -> io::Result<()> {
    if !is_installed("sbcl") {
        println!("SBCL is not installed");
        return Ok(());
    }
    heading(&["program", "seconds", "compiled / SBCL", "auto / compiled"]);
    CLASSIC.iter().try_for_each(|(title, programs)| {
        suite(title, programs, |name| {
            let file = source(&format!("classic/{name}.lisp15"));
            let mut peer =
                line("sbcl --noinform --no-sysinit --no-userinit --load", &source("classic/prelude.cl"));
            peer.extend(["--eval".to_owned(), "(in-package :lisp15)".to_owned()]);
            peer.extend(line("--script", &file));
            let mut runs =
                race(&[ours("--engine compile", &file), ours("--engine auto", &file), peer], CLASSIC_ROUNDS)?;
            // SBCL does not echo the values of declarations.
            for run in &mut runs {
                run.output = run.output.lines().last().unwrap_or_default().to_owned();
            }
            check_answers(&runs)?;
            Ok((runs[0].seconds, [runs[0].seconds / runs[2].seconds, runs[1].seconds / runs[0].seconds]))
        })
    })
}

pub(crate) fn interpreted(_folder: &Path) -> io::Result<()> {
    heading(&["program", "seconds", "interpreted / PicoLisp", "interpreted / compiled"]);
    let flags = ["--engine interpret", "--engine compile"];
    suite("lists and small integers", &[LISTS, NUMBERS].concat(), |name| {
        let ([interpreted, compiled], peer) = times(name, flags, &[("picolisp", "l")], ROUNDS_WITH_PICOLISP)?;
        Ok((interpreted, [interpreted / peer, interpreted / compiled]))
    })
}

pub(crate) fn translated(folder: &Path) -> io::Result<()> {
    heading(&["program", "seconds in lisp", "memo8 / lisp", "binary / lisp"]);
    suite("lists", LISTS, |name| {
        let file = source(&format!("{name}.lisp"));
        let mut lines = vec![ours("--engine compile", &file)];
        for dialect in ["memo8", "binary"] {
            let translation = folder.join(format!("{name}.{dialect}"));
            std::fs::write(&translation, once(&ours(&format!("translate --to {dialect}"), &file))?.output)?;
            lines.push(ours("--engine compile", &translation));
        }
        let runs = race(&lines, ROUNDS)?;
        check_answers(&runs[..2])?;
        Ok((runs[0].seconds, [1, 2].map(|index| runs[index].seconds / runs[0].seconds)))
    })
}

pub(crate) fn start_up(folder: &Path) -> io::Result<()> {
    if !is_installed("sbcl") {
        println!("SBCL is not installed");
        return Ok(());
    }
    let (program, empty) = (folder.join("car.lisp"), folder.join("empty.cl"));
    std::fs::write(&program, "car[(A)]")?;
    std::fs::write(&empty, "")?;
    let runs = race(&[ours("run", &program), line("sbcl --script", &empty)], 101)?;
    println!("answering car[(A)] / SBCL on an empty file: {:.2}", runs[0].seconds / runs[1].seconds);
    Ok(())
}

pub(crate) fn dynamic_scope(_folder: &Path) -> io::Result<()> {
    let runs = race(&[ours("--lenient", &source("takl.lisp15")), ours("run", &source("takl.lisp"))], ROUNDS)?;
    check_answers(&runs)?;
    println!("takl with quoted LAMBDAs in lisp15 / takl in lisp: {:.2}", runs[0].seconds / runs[1].seconds);
    Ok(())
}
