//! `cargo bench` prints the tables of docs/performance.md. `cargo bench -- NAME` prints one.

mod growth;
mod ibm704;
mod measure;
#[path = "../support/mutants.rs"]
mod mutants;
mod speed;
mod verdicts;

use std::io;
use std::path::Path;

/// Prints a table. It may keep files in the folder.
type Table = fn(&Path) -> io::Result<()>;

const TABLES: [(&str, Table); 13] = [
    ("compiled", speed::compiled),
    ("classic", speed::classic),
    ("interpreted", speed::interpreted),
    ("translated", speed::translated),
    ("start", speed::start_up),
    ("lisp15", speed::dynamic_scope),
    ("memory", growth::live_data),
    ("text", growth::text_size),
    ("growth", growth::other_work),
    ("linear", growth::lisp_against_linear),
    ("704", ibm704::the_papers_figures),
    ("mutation", verdicts::mutation),
    ("marking", verdicts::marking),
];

fn main() -> io::Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let folder = tempfile::tempdir()?;
    for (name, table) in
        TABLES.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("\n{name}\n");
        table(folder.path())?;
    }
    Ok(())
}

fn heading(cells: &[&str]) {
    println!("| {} |\n|{}", cells.join(" | "), "---|".repeat(cells.len()));
}
