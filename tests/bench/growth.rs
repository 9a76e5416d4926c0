//! How time and memory grow with the size of the data.

use std::io;
use std::path::Path;

use crate::heading;
use crate::measure::{once, ours, peak_memory, race};

/// The host's bytes for one word.
const WORD: f64 = 8.0;

/// Reverses a list of `live` words until 200 million words have been taken.
fn churn(live: usize) -> String {
    let count = |number: usize| {
        format!(
            "times[({}); powers[({})]]",
            vec!["I"; number / 10_usize.pow(number.ilog10())].join(", "),
            vec!["I"; number.ilog10() as usize].join(", ")
        )
    };
    format!(
        "onto[x; y] = [null[x] → y; T → onto[cdr[x]; cons[car[x]; y]]]
         times[x; y] = sum[x; y; NIL]
         sum[x; y; s] = [null[x] → s; T → sum[cdr[x]; y; onto[y; s]]]
         powers[n] = [null[n] → (I); T → times[powers[cdr[n]]; (I, I, I, I, I, I, I, I, I, I)]]
         again[n; l] = [null[n] → car[l]; T → again[cdr[n]; onto[l; NIL]]]
         again[{}; {}]",
        count(200_000_000 / live),
        count(live),
    )
}

pub(crate) fn live_data(folder: &Path) -> io::Result<()> {
    heading(&[
        "live words",
        "peak memory, MB",
        "peak / (4 × live + 30 MB)",
        "time for a word / that of the row above",
    ]);
    let sizes = [100_000, 1_000_000, 10_000_000];
    let mut lines = Vec::new();
    for live in sizes {
        let file = folder.join(format!("{live}.lisp"));
        std::fs::write(&file, churn(live))?;
        lines.push(ours("run", &file));
    }
    let runs = race(&lines, 3)?;
    for (index, live) in sizes.into_iter().enumerate() {
        let peak = peak_memory(&lines[index])?.unwrap_or(f64::NAN);
        let growth = index
            .checked_sub(1)
            .map_or(String::new(), |above| format!("{:.2}", runs[index].seconds / runs[above].seconds));
        println!(
            "| {live} | {:.0} | {:.2} | {growth} |",
            peak / 1e6,
            peak / (4.0 * WORD * live as f64 + 30e6)
        );
    }
    Ok(())
}

pub(crate) fn text_size(folder: &Path) -> io::Result<()> {
    type Text = fn(usize) -> String;
    let data: Text = |bytes| format!("cdr[({}A)]", "(AB, (C · D)), ".repeat(bytes / 16));
    let definitions: Text = |bytes| {
        (0..bytes / 64)
            .map(|n| format!("f{n}[x] = [atom[x] → x; T → cons[f{n}[cdr[x]]; (A, B)]]\n"))
            .collect()
    };
    heading(&["work", "1 MB, seconds", "10 MB / 1 MB"]);
    for (work, arguments, text) in [
        ("reading and printing a list", "run", data),
        ("reading definitions", "run", definitions),
        ("translating a list to linear", "translate --to linear", data),
        ("translating definitions to memo8", "translate --to memo8", definitions),
    ] {
        let (small, large) = (folder.join("small.lisp"), folder.join("large.lisp"));
        std::fs::write(&small, text(1_000_000))?;
        std::fs::write(&large, text(10_000_000))?;
        let runs = race(&[ours(arguments, &small), ours(arguments, &large)], 3)?;
        println!("| {work} | {:.2} | {:.1} |", runs[0].seconds, runs[1].seconds / runs[0].seconds);
    }
    Ok(())
}

pub(crate) fn lisp_against_linear(folder: &Path) -> io::Result<()> {
    heading(&["elements", "lisp, steps", "linear, steps", "ratio", "lisp, words", "linear, words", "ratio"]);
    for length in [10, 100, 1000] {
        let file = folder.join("subst.lisp");
        std::fs::write(&file, format!("list = ({})\nsubst[X; B; list]", vec!["(A, B)"; length].join(", ")))?;
        let row: serde_json::Value = serde_json::from_str(
            &once(&ours("compare --translated --json --fail-on-difference --dialects lisp,linear", &file))?
                .output,
        )?;
        let cells = ["steps", "words"].map(|cost| {
            let [lisp, linear] =
                ["lisp", "linear"].map(|dialect| row["results"][dialect][cost].as_f64().unwrap_or(f64::NAN));
            format!("{lisp} | {linear} | {:.0}", linear / lisp)
        });
        println!("| {length} | {} |", cells.join(" | "));
    }
    Ok(())
}
