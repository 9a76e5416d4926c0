//! Timing whole processes, in turn, so that each ratio comes from one run.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const PROGRAM: &str = env!("CARGO_BIN_EXE_lisp704");

pub(crate) type Line = Vec<String>;

pub(crate) struct Measurement {
    pub(crate) seconds: f64,
    pub(crate) output: String,
}

/// A command line of words separated by blanks, and then a file.
pub(crate) fn line(words: &str, file: &Path) -> Line {
    words.split_whitespace().map(str::to_owned).chain([file.display().to_string()]).collect()
}

pub(crate) fn ours(arguments: &str, file: &Path) -> Line {
    [vec![PROGRAM.to_owned()], line(arguments, file)].concat()
}

pub(crate) fn is_installed(program: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).exists())
}

fn command(line: &Line) -> Command {
    let mut command = Command::new(&line[0]);
    if line[0] == "picolisp" {
        // It recurs on the host's stack.
        command = Command::new("sh");
        command.args(["-c", "ulimit -s $(ulimit -Hs); exec picolisp \"$0\""]);
    }
    command.args(&line[1..]).stdin(Stdio::null());
    command
}

pub(crate) fn once(line: &Line) -> io::Result<Measurement> {
    let start = Instant::now();
    let output = command(line).output()?;
    let seconds = start.elapsed().as_secs_f64();
    // One program is meant to fail, since it times the hints for misspelt names.
    let is_hinted = || String::from_utf8_lossy(&output.stderr).contains("did you mean");
    if !(output.status.success() || output.status.code() == Some(1) && is_hinted()) {
        return Err(io::Error::other(format!(
            "{line:?} failed: {}",
            String::from_utf8_lossy(&output.stderr)
        )));
    }
    Ok(Measurement { seconds, output: String::from_utf8_lossy(&output.stdout).into_owned() })
}

/// Runs the commands one after another, so many times, and gives each one's mean. A shared
/// processor has a fast and a slow state, and a median would leap from one to the other.
pub(crate) fn race(lines: &[Line], rounds: usize) -> io::Result<Vec<Measurement>> {
    let mut all: Vec<Vec<Measurement>> = lines.iter().map(|_| Vec::new()).collect();
    for round in 0..rounds {
        let mut turns: Vec<_> = lines.iter().zip(&mut all).collect();
        // No command may always follow the same one.
        if round % 2 == 1 {
            turns.reverse();
        }
        for (line, runs) in turns {
            runs.push(once(line)?);
        }
    }
    let mean = |mut runs: Vec<Measurement>| Measurement {
        seconds: runs.iter().map(|run| run.seconds).sum::<f64>() / runs.len() as f64,
        output: runs.swap_remove(0).output,
    };
    Ok(all.into_iter().map(mean).collect())
}

/// The most bytes that a command has resident, where Linux's /proc tells.
pub(crate) fn peak_memory(line: &Line) -> io::Result<Option<f64>> {
    let (mut child, mut peak) = (command(line).stdout(Stdio::null()).spawn()?, None);
    while child.try_wait()?.is_none() {
        let mut status = String::new();
        if std::fs::File::open(format!("/proc/{}/status", child.id()))
            .and_then(|mut file| file.read_to_string(&mut status))
            .is_ok()
        {
            let kibibytes = status.lines().find_map(|line| {
                line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<f64>().ok()
            });
            peak = kibibytes.map(|size| size * 1024.0).or(peak);
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    Ok(peak)
}

pub(crate) fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
