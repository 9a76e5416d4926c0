//! `lisp704 run --profile`

use comfy_table::CellAlignment;
use lisp704_core::inner::SessionInner;
use lisp704_core::{Answer, Session};
use lisp704_faults::Profile;
use lisp704_views::inner::printable;

use super::{Job, each_item};
use crate::console::{Console, Exit, Printing};

pub(super) fn main(
    job: &Job,
    printing: Printing,
    console: &Console,
    print: impl Fn(&Session, &Answer),
) -> Result<Exit, Exit> {
    let (options, mut profile) = (job.machine.options(), Profile::default());
    let mut table = super::table(options.ascii, false, console);
    let (mut session, programs) = job.load(options, printing, console)?;
    let exit = each_item(&mut session, &programs, console, |session, item, notation| {
        let answer = session.run_watched(item, notation, Some(&mut profile));
        print(session, &answer);
        answer
    });
    table.set_header(["function", "calls", "steps", "words"]);
    for (name, share) in profile.shares() {
        let [calls, steps, words] = [share.calls, share.steps, share.words].map(|count| count.to_string());
        table.add_row(match name {
            Some(name) => [printable(&name.to_string()), calls, steps, words],
            None => ["(the items)".to_owned(), String::new(), steps, words],
        });
    }
    table.column_iter_mut().skip(1).for_each(|column| column.set_cell_alignment(CellAlignment::Right));
    console.remark(table);
    if profile.is_partial {
        console
            .remark("note: a recursion went too deep to be followed, so the rest of its item is not counted");
    }
    Ok(exit)
}
