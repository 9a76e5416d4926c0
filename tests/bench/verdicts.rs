//! How many wrong programs the search for counterexamples catches, and how long a class takes to mark.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::process::{Command, Output};
use std::time::Instant;

use lisp704::DialectName;
use rayon::prelude::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};

use crate::heading;
use crate::measure::{Line, ours};
use crate::mutants::{Mutant, mutants};

/// The further searches that decide whether a mutant which is not caught really differs.
const FURTHER: [&str; 3] = ["--seed 1", "--seed 2", "--seed 3"];

fn output(line: &Line) -> io::Result<Output> {
    Command::new(&line[0]).args(&line[1..]).output()
}

fn says(line: &Line, words: &str) -> io::Result<bool> {
    let Output { stdout, stderr, .. } = output(line)?;
    Ok(String::from_utf8_lossy(&[stdout, stderr].concat()).contains(words))
}

/// Whether each search catches the mutant, and whether anything shows that it differs.
/// `None` if it cannot be written as an M-expression.
fn fate(
    dialect: DialectName,
    mutant: &Mutant,
    file: &Path,
    earlier: Option<&str>,
) -> io::Result<Option<[bool; 4]>> {
    let test = |flags: &str| ours(&format!("test -d {dialect} {flags}"), file);
    let catches = |line: &Line| says(line, "this law is false");
    std::fs::write(file, &mutant.with_law)?;
    let first = output(&test(""))?;
    if first.status.code() == Some(2) {
        return Ok(None);
    }
    let by_test = String::from_utf8_lossy(&first.stderr).contains("this law is false");
    // The definitions in a file of checks are its own, so the submission may be empty.
    let empty = file.with_extension("empty");
    std::fs::write(&empty, "")?;
    let by_mark = catches(&ours(&format!("mark -d {dialect} {}", file.display()), &empty))?;
    let by_earlier =
        earlier.map_or(Ok(false), |program| catches(&[&[program.to_owned()], &test("")[1..]].concat()))?;
    let mut differs = by_test || by_mark || by_earlier;
    for flags in FURTHER {
        differs = differs || catches(&test(flags))?;
    }
    if let Some(program) = mutant.in_its_place.as_ref().filter(|_| !differs) {
        std::fs::write(file, program)?;
        differs = !output(&test("--max-steps 10000000"))?.status.success();
    }
    Ok(Some([differs, by_test, by_mark, by_earlier]))
}

/// `EARLIER=PATH` names another build of lisp704 to measure too. `SURVIVORS=1` lists what is not caught.
pub(crate) fn mutation(folder: &Path) -> io::Result<()> {
    let (earlier, lists) = (std::env::var("EARLIER").ok(), std::env::var_os("SURVIVORS").is_some());
    let mut rows: BTreeMap<&str, [usize; 5]> = BTreeMap::new();
    for (path, source) in lisp704_corpus::PROGRAMS {
        let Ok(dialect) = path.split('/').next().unwrap_or_default().parse() else { continue };
        let all = mutants(dialect, source);
        let judge =
            |(index, mutant)| fate(dialect, mutant, &folder.join(format!("{index}.txt")), earlier.as_deref());
        let fates: Vec<_> = all.par_iter().enumerate().map(judge).collect::<io::Result<_>>()?;
        for (mutant, fate) in all.iter().zip(fates) {
            let Some([differs, by_test, by_mark, by_earlier]) = fate else { continue };
            if lists && !by_test {
                let definition = mutant.definition.lines().last().unwrap_or_default();
                println!("{} {path}: {definition}", if differs { "missed" } else { "alike?" });
            }
            for kind in [mutant.kind, "~all"] {
                let counts = rows.entry(kind).or_default().iter_mut();
                counts
                    .zip([true, differs, by_test, by_mark, by_earlier])
                    .for_each(|(count, is)| *count += usize::from(is));
            }
        }
    }
    let columns =
        ["mutation", "mutants", "that differ", "caught by `test`", "caught by `mark`", "caught earlier"];
    let shown = columns.len() - usize::from(earlier.is_none());
    heading(&columns[..shown]);
    for (kind, [made, differing, caught @ ..]) in rows {
        let shares = caught.map(|count| format!("{:.1}%", 100.0 * count as f64 / differing as f64));
        println!(
            "| {} | {made} | {differing} | {} |",
            kind.trim_start_matches('~'),
            shares[..shown - 3].join(" | ")
        );
    }
    Ok(())
}

/// The corpus's class fifty times over, on its five checks four times over, with one core and with all.
pub(crate) fn marking(folder: &Path) -> io::Result<()> {
    let class = folder.join("class");
    std::fs::create_dir(&class)?;
    for (path, source) in lisp704_corpus::PROGRAMS {
        match path.strip_prefix("class/") {
            Some("checks.lisp") => {
                let (_, checks) = source.rsplit_once("\n\n").unwrap_or_default();
                std::fs::write(folder.join("checks.lisp"), format!("{source}{}", checks.repeat(3)))?;
            }
            Some(name) => {
                (0..50).try_for_each(|copy| std::fs::write(class.join(format!("{copy}-{name}")), source))?
            }
            None => {}
        }
    }
    let line =
        ours(&format!("mark --csv --require reverse,last {}", folder.join("checks.lisp").display()), &class);
    let cores = std::thread::available_parallelism()?.get();
    heading(&["cores", "submissions", "checks", "seconds"]);
    for threads in [1, cores] {
        let start = Instant::now();
        let output =
            Command::new(&line[0]).args(&line[1..]).env("RAYON_NUM_THREADS", threads.to_string()).output()?;
        let (seconds, rows) =
            (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stdout).into_owned());
        println!(
            "| {threads} | {} | {} | {seconds:.1} |",
            rows.lines().count() - 1,
            rows.matches("\"check ").count()
        );
    }
    Ok(())
}
