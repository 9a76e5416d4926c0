//! The engines against each other, against the peers, and across dialects.

use std::io;
use std::path::{Path, PathBuf};

use crate::heading;
use crate::measure::{Measurement, geometric_mean, is_installed, line, once, ours, race};

const PROGRAMS: [&str; 5] = ["diff", "nrev", "queens", "takl", "tower"];
const NATIVE_PEERS: [(&str, &str); 2] =
    [("sbcl --script", "cl"), ("chezscheme --optimize-level 2 --program", "ss")];
const ROUNDS: usize = 20;

fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/bench").join(name)
}

fn check_answers(runs: &[&Measurement]) -> io::Result<()> {
    let atoms = |run: &Measurement| run.output.replace([',', ' ', '\n'], "");
    match runs.iter().find(|run| atoms(run) != atoms(runs[0])) {
        Some(other) => {
            Err(io::Error::other(format!("the answers differ: {} and {}", runs[0].output, other.output)))
        }
        None => Ok(()),
    }
}

/// One program's compiled time, and its ratios. Those that need a missing peer are not numbers.
fn ratios(name: &str, folder: &Path) -> io::Result<(f64, [f64; 6])> {
    let file = source(&format!("{name}.lisp"));
    let mut lines =
        ["compile", "auto", "interpret"].map(|engine| ours(&format!("--engine {engine}"), &file)).to_vec();
    for dialect in ["memo8", "binary"] {
        let translation = folder.join(format!("{name}.{dialect}"));
        std::fs::write(&translation, once(&ours(&format!("translate --to {dialect}"), &file))?.output)?;
        lines.push(ours("--engine compile", &translation));
    }
    let peers = NATIVE_PEERS
        .into_iter()
        .chain([("picolisp", "l")])
        .map(|(words, ending)| line(words, &source(&format!("peers/{name}.{ending}"))));
    lines.extend(peers.filter(|peer| is_installed(&peer[0])));
    let runs = race(&lines, ROUNDS)?;
    check_answers(&runs[..4].iter().chain(&runs[5..]).collect::<Vec<_>>())?;
    let best = |is_picolisp: bool| {
        lines
            .iter()
            .zip(&runs)
            .skip(5)
            .filter(|(line, _)| (line[0] == "picolisp") == is_picolisp)
            .fold(f64::NAN, |best, (_, run)| best.min(run.seconds))
    };
    let [compiled, auto, interpreted, memo8, binary] = std::array::from_fn(|index| runs[index].seconds);
    Ok((
        compiled,
        [
            compiled / best(false),
            interpreted / best(true),
            auto / compiled,
            memo8 / compiled,
            binary / compiled,
            interpreted / compiled,
        ],
    ))
}

pub(crate) fn programs(folder: &Path) -> io::Result<()> {
    heading(&[
        "program",
        "compiled, seconds",
        "compiled / best of SBCL and Chez",
        "interpreted / PicoLisp",
        "auto / compiled",
        "memo8 / lisp",
        "binary / lisp",
        "interpreted / compiled",
    ]);
    let cells = |ratios: [f64; 6]| {
        ratios
            .map(|ratio| if ratio.is_nan() { "not installed".to_owned() } else { format!("{ratio:.2}") })
            .join(" | ")
    };
    let mut rows = Vec::new();
    for name in PROGRAMS {
        let (seconds, row) = ratios(name, folder)?;
        println!("| {name} | {seconds:.2} | {} |", cells(row));
        rows.push(row);
    }
    println!(
        "| geometric mean | | {} |",
        cells(std::array::from_fn(|column| geometric_mean(
            &rows.iter().map(|row| row[column]).collect::<Vec<_>>()
        )))
    );
    Ok(())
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
    let runs = race(
        &[ours("--lenient", &source("takl.lisp15")), ours("--engine interpret", &source("takl.lisp"))],
        ROUNDS,
    )?;
    check_answers(&[&runs[0], &runs[1]])?;
    println!(
        "takl with quoted LAMBDAs in lisp15 / takl interpreted in lisp: {:.2}",
        runs[0].seconds / runs[1].seconds
    );
    Ok(())
}
