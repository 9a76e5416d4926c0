//! The command line as a whole.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use rstest::rstest;
use serde_json::Value;

use crate::support::{PROGRAM, lisp704, piped};

#[test]
fn sources_run_in_order_and_share_their_definitions() {
    assert_eq!(piped("run -e 'f[] = A' -e 'f[]' - -e 'f[]'", "f[] = B").ok(), "A\nB\n");
}

#[test]
fn json_has_an_object_for_each_answer() {
    let run = piped("--json -", "print[|\"|]\ncar[A]");
    let objects: Vec<Value> = run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((&objects[0]["output"], &objects[1]["value"]), (&"|\"|\n".into(), &"|\"|".into()));
    assert_eq!(
        (&objects[2]["status"], &objects[2]["reason"], run.status),
        (&"undefined".into(), &"car of the atom A".into(), 1)
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let endless = ["-e", "f[x] = f[print[x]]", "-e", "f[A]"];
    let mut child =
        Command::new(PROGRAM).args(endless).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "A");
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[rstest]
fn each_help_ends_with_an_example(
    #[values(
        "run",
        "test",
        "compare",
        "translate",
        "steps",
        "draw",
        "memory",
        "explore",
        "dialects",
        "examples",
        "completions",
        "man"
    )]
    command: &str,
) {
    let help = lisp704(&format!("{command} --help")).ok();
    let example = help.rsplit_once("Example:\n").unwrap().1.trim();
    assert!(example.contains(&format!("lisp704 {command}")) && example.lines().count() == 1, "{help}");
    let run = crate::manual::shell(example, tempfile::tempdir().unwrap().path());
    assert_eq!(run.status, 0, "{}", run.out);
}

#[test]
fn the_manual_page_and_completions_know_the_subcommands() {
    assert!(
        lisp704("man").ok().contains("translate") && lisp704("completions zsh").ok().contains("--gc-stress")
    );
}

#[test]
fn flags_may_stand_before_the_subcommand() {
    assert_eq!(lisp704("-d memo8 --ascii steps -e 'rest[(A)]'").ok(), "rest[(A)]\n= ()\n");
    assert_eq!(lisp704("--trace steps -e A").ok(), "A\n");
}

#[test]
fn few_free_registers_are_left_for_the_computation() {
    let out = lisp704("memory --free 10 -e 'cons[A; B]'").ok();
    assert!(out.contains("the first of 9 free registers") && out.contains("0 reclamations"), "{out}");
    lisp704("memory --free 2 -e 'list[A; B; C]'").fails(3, "exhausted");
}

#[rstest]
#[case("explore", "--engine interpret")]
#[case("compare", "--trace car")]
#[case("steps", "--gc-stress")]
fn a_flag_that_does_nothing_is_left_out_of_the_help_and_still_taken(
    #[case] command: &str,
    #[case] flag: &str,
) {
    let name = flag.split(' ').next().unwrap();
    assert!(!lisp704(&format!("{command} --help")).ok().contains(name));
    lisp704(&format!("{command} {flag} -e 'car[(A)]'")).ok();
    assert!(lisp704("run --help").ok().contains(name));
}
