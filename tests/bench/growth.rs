//! How time and memory grow with the size of the data.

use std::io;
use std::path::Path;

use crate::heading;
use crate::measure::{Measurement, once, ours, peak_memory, race};

/// The host's bytes for one word.
const WORD: f64 = 8.0;
const MAKE_LIST: &str = "mk[n; a] = [n = 0 → a; T → mk[n − 1; cons[A; a]]]";

/// Makes a source of some size.
type Text = fn(usize) -> String;

/// A program with `live` words in use, which reverses a list of `length` until it has taken 200 million.
/// The list and its reverse are both live, and the rest is a list that is only kept.
fn churn(live: usize, length: usize) -> String {
    let strokes = |count: usize| format!("({})", vec!["I"; count].join(", "));
    let list = |count: usize| {
        let power = count.checked_ilog10().unwrap_or(0);
        format!("times[{}; power[{}]]", strokes(count / 10_usize.pow(power)), strokes(power as usize))
    };
    format!(
        "onto[x; y] = [null[x] → y; T → onto[cdr[x]; cons[car[x]; y]]]
         times[x; y] = sum[x; y; NIL]
         sum[x; y; s] = [null[x] → s; T → sum[cdr[x]; y; onto[y; s]]]
         power[n] = [null[n] → (I); T → times[power[cdr[n]]; {}]]
         again[n; l] = [null[n] → car[l]; T → again[cdr[n]; onto[l; NIL]]]
         kept = {}
         again[{}; {}]",
        strokes(10),
        list(if 2 * length < live { live } else { 0 }),
        list(200_000_000 / length),
        list(length),
    )
}

pub(crate) fn live_data(folder: &Path) -> io::Result<()> {
    heading(&[
        "live words",
        "which are",
        "peak memory, MB",
        "peak / (4 × live + 30 MB)",
        "time for a word / that for a tenth as many",
    ]);
    for (kind, is_rebuilt) in [("kept", false), ("rebuilt again and again", true)] {
        let sizes = [100_000, 1_000_000, 10_000_000];
        let mut lines = Vec::new();
        for live in sizes {
            let file = folder.join(format!("{live}.lisp"));
            std::fs::write(&file, churn(live, if is_rebuilt { live / 2 } else { 10_000 }))?;
            lines.push(ours("run", &file));
        }
        let runs = race(&lines, 5)?;
        for (index, live) in sizes.into_iter().enumerate() {
            let peak = peak_memory(&lines[index])?.unwrap_or(f64::NAN);
            let growth = index
                .checked_sub(1)
                .map_or(String::new(), |tenth| format!("{:.2}", runs[index].seconds / runs[tenth].seconds));
            println!(
                "| {live} | {kind} | {:.0} | {:.2} | {growth} |",
                peak / 1e6,
                peak / (4.0 * WORD * live as f64 + 30e6)
            );
        }
    }
    Ok(())
}

/// Runs a command on a source of some size, and on one of ten times that.
fn race_sizes(folder: &Path, arguments: &str, size: usize, text: Text) -> io::Result<Vec<Measurement>> {
    let (small, large) = (folder.join("small.txt"), folder.join("large.txt"));
    std::fs::write(&small, text(size))?;
    std::fs::write(&large, text(10 * size))?;
    race(&[ours(arguments, &small), ours(arguments, &large)], 3)
}

pub(crate) fn text_size(folder: &Path) -> io::Result<()> {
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
        let runs = race_sizes(folder, arguments, 1_000_000, text)?;
        println!("| {work} | {:.2} | {:.1} |", runs[0].seconds, runs[1].seconds / runs[0].seconds);
    }
    Ok(())
}

fn numbered(count: usize, separator: &str, part: fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

/// Functions that have all been called.
fn many_functions(count: usize) -> String {
    let function = |n| format!("f{n}[x] = [atom[x] → x; T → cons[f{n}[car[x]]; x]]\nf{n}[(A)]\n");
    numbered(count, "", function) + "g[x] = [atom[x] → x; T → g[car[x]]]\n"
}

/// Work that could easily take the square of its size: what it is, its command, its smaller size, its source.
const OTHER_WORK: [(&str, &str, usize, Text); 14] = [
    ("lines under `check`", "check", 2000, |size| many_functions(size / 2)),
    ("lines under `fmt`", "fmt", 2000, |size| many_functions(size / 2)),
    ("misspelt names among as many definitions", "run", 1000, |size| {
        numbered(size, "", |n| format!("name{n}[x] = x\n")) + &numbered(size, "", |n| format!("nmae{n}[A]\n"))
    }),
    ("fresh forms for `eval`, with 30 live words for each", "run", 20_000, |size| {
        let loop_ = "l[n] = [n = 0 → A; T → l[eval[list[DIFFERENCE; n; 1]; NIL]]]";
        format!("{MAKE_LIST}\nkept = mk[{}; NIL]\n{loop_}\nl[{size}]", 30 * size)
    }),
    ("words that survive, each among nine that do not", "run", 1_000_000, |size| {
        format!("{MAKE_LIST}\nl[n; a] = [n = 0 → A; T → l[n − 1; cons[car[mk[9; NIL]]; a]]]\nl[{size}; NIL]")
    }),
    ("generated symbols as variables of closures", "run -d lisp15", 2000, |size| {
        let one = "one[v] = eval[list[list[LAMBDA; list[v]; list[FUNCTION; list[LAMBDA; NIL; v]]]; 1]]";
        format!("{one}\nl[n] = [n = 0 → A; T → car[list[l[n − one[gensym[]][]]]]]\nl[{size}]")
    }),
    ("calls of `eval`, with a list of as many pairs", "run -d lisp15", 5000, |size| {
        let pairs = "pairs[n] = [n = 0 → NIL; T → cons[cons[gensym[]; n]; pairs[n − 1]]]";
        format!("{pairs}\na = pairs[{size}]\nmap[a; λ[[l]; eval[list[ADD1; caar[l]]; a]]]")
    }),
    ("traces turned on and off, among as many compiled functions", "--engine compile", 100, |size| {
        many_functions(size) + &numbered(size, "", |n| format!("trace[(G)]\nuntrace[(G)]\ng[f{n}[(A)]]\n"))
    }),
    ("new definitions of one function among as many", "--engine compile", 100, |size| {
        many_functions(size) + &numbered(size, "", |n| format!("g[x] = cons[A{n}; x]\ng[f{n}[(A)]]\n"))
    }),
    ("factorials of 1,000 under `--memory 30000`", "--memory 30000", 100, |size| {
        let factorial = "f[n; a] = [n = 0 → a; T → f[n − 1; n · a]]";
        format!("{factorial}\nl[n] = [n = 0 → A; f[1000; 1] > 0 → l[n − 1]]\nl[{size}]")
    }),
    ("nested calls in `memo8`", "run -d memo8", 900, |size| {
        format!("f[x] = combine[A; x]\nfirst[{}⋀{}]", "f[".repeat(size), "]".repeat(size))
    }),
    ("clauses of a conditional under `compare`", "compare", 2000, |size| {
        format!("f[x] = [{}]\nf[A{}]", numbered(size, "; ", |n| format!("x = A{n} → B{n}")), size - 1)
    }),
    ("elements of a list under `compare`", "compare", 3000, |size| format!("rest[({}A)]", "A,".repeat(size))),
    ("variables of a `prog` under `translate`", "translate --to memo8", 1000, |size| {
        let assignments = numbered(size, "; ", |n| format!("v{n} := cons[A; x]"));
        format!("f[x] = prog[[{}]; {assignments}; return[v0]]", numbered(size, "; ", |n| format!("v{n}")))
    }),
];

pub(crate) fn other_work(folder: &Path) -> io::Result<()> {
    heading(&["what grows", "how many", "seconds", "ten times as many / that"]);
    for (work, arguments, size, source) in OTHER_WORK {
        let runs = race_sizes(folder, arguments, size, source)?;
        println!("| {work} | {size} | {:.3} | {:.1} |", runs[0].seconds, runs[1].seconds / runs[0].seconds);
    }
    Ok(())
}

pub(crate) fn lisp_against_linear(folder: &Path) -> io::Result<()> {
    heading(&["the list", "size", "lisp, steps", "linear, steps", "ratio"]);
    type List = fn(usize) -> String;
    let flat: List = |length| format!("({})", vec!["B"; length].join(", "));
    let nested: List = |depth| format!("{}A{}", "(".repeat(depth), ", B)".repeat(depth));
    for (shape, list) in [("`(B, B, …)`", flat), ("`((…(A, B)…, B), B)`", nested)] {
        for size in [10, 100, 1000] {
            let file = folder.join("subst.lisp");
            std::fs::write(&file, format!("subst[X; B; {}]", list(size)))?;
            let run = once(&ours(
                "compare --translated --json --fail-on-difference --dialects lisp,linear",
                &file,
            ))?;
            let row: serde_json::Value = serde_json::from_str(&run.output)?;
            let [lisp, linear] = ["lisp", "linear"]
                .map(|dialect| row["results"][dialect]["steps"].as_f64().unwrap_or(f64::NAN));
            println!("| {shape} | {size} | {lisp} | {linear} | {:.0} |", linear / lisp);
        }
    }
    Ok(())
}
