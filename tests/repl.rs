//! The REPL, fed through a pipe.

use std::path::Path;
use std::process::Command;

use rstest::rstest;

use crate::support::{PROGRAM, Run, finish};

fn typed(entries: &str, folder: &Path) -> Run {
    let mut run = finish(
        Command::new(PROGRAM).arg("repl").env("HOME", folder).env("TERM", "xterm").current_dir(folder),
        entries.as_bytes(),
    );
    run.out = run.out.split_once('\n').unwrap().1.to_owned();
    run
}

#[rstest]
#[case::own_function("f[x] =\n  car[x]\nf", "f[x] =\n  car[x]\n")]
#[case::library_function("ff", "ff[x] = [atom[x] → x; T → ff[car[x]]]\n")]
#[case::composition("cadr", "cadr[x] = car[cdr[x]]\n")]
#[case::elementary_function("car", "# car is elementary: it is the first half of a pair\n")]
#[case::constant("l = cdr[(A, B)]\nl", "(B)\n")]
#[case::exit("A\nexit\nB", "A\n")]
#[case::own_exit("exit = B\nexit\nA", "B\nA\n")]
#[case::example(":load memo8/diff\nrest[(A)]", "⋀\n")]
#[case::help("help", "  :quit                      end\n")]
fn it_answers(#[case] entries: &str, #[case] ending: &str) {
    let out = typed(entries, tempfile::tempdir().unwrap().path()).ok();
    assert!(out.ends_with(ending), "{out}");
}

#[test]
fn saved_definitions_load_again_whatever_their_notations() {
    let folder = tempfile::tempdir().unwrap();
    let definitions =
        "a = (APPLE PIE, B)\nb = (A B)\n(defun f (x) (cdr x))\nc = APPLE PIE\nd = |A.|\nsq(x) = x²\n";
    typed(&format!("{definitions}:save mine.lisp"), folder.path()).ok();
    let run = typed(":load mine.lisp\ncar[a]\nf[b]\nc\nd\nsq(3)\ne = E\n:save mine.lisp", folder.path());
    assert_eq!(
        (&*run.out, &*run.err),
        ("APPLE PIE\n(B)\nAPPLE PIE\n|A.|\n9\nsaved 7 definitions in mine.lisp\n", "")
    );
}

#[test]
fn saving_loses_nothing() {
    let (folder, text) = (tempfile::tempdir().unwrap(), "# A comment.\nf[x] = x\n");
    std::fs::write(folder.path().join("f.lisp"), text).unwrap();
    typed(":load f.lisp\n:save f.lisp\n:save f.memo8", folder.path())
        .fails(0, "would be lost")
        .fails(0, "loaded as memo8");
    assert_eq!(std::fs::read_to_string(folder.path().join("f.lisp")).unwrap(), text);
}

/// Each computation would take minutes. The signal is sent until the REPL has gone on to its end.
#[cfg(unix)]
#[rstest]
#[case::apply("l[x] = l[apply[list; x]]\nl[mk[300000; NIL]]")]
#[case::printing("λ[[n]; maplist[mk[600; NIL]; λ[[x]; n]]][7^100000]")]
#[case::steps("l[x] = l[x · x / x]\n:steps l[7^300000]")]
#[case::compare("l[x] = l[maplist[x; λ[[y]; y]]]\n:compare l[(A, B)]")]
fn ctrl_c_stops(#[case] entries: &str) {
    use std::io::{BufRead, BufReader, Write};
    use std::process::Stdio;

    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(PROGRAM);
    command.args(["repl", "--max-steps", "1000000000000"]).env("HOME", folder.path()).env("TERM", "xterm");
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let text = format!("mk[n; a] = [n = 0 → a; T → mk[n − 1; cons[A; a]]]\n{entries}\n");
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    // The greeting comes after the handler has been set.
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    lines.next();
    std::thread::spawn(move || lines.count());
    while child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(300));
        // SAFETY: the child has not been waited for, so the number is still its own.
        #[allow(unsafe_code)]
        unsafe {
            libc::kill(child.id() as i32, libc::SIGINT)
        };
    }
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && String::from_utf8(output.stderr).unwrap().contains("interrupted"));
}
