//! A reclamation, told in stages: none free, the marking as it spreads, the sweep, and the new list.

use std::collections::HashSet;

use lisp704_core::Machine;
use lisp704_core::inner::Events;
use lisp704_core::inner::memory::Cycle;

use super::census::Census;
use super::scene::{Interest, Scene};
use crate::pictures::Standing;

/// The stages in which the marking is shown.
const MOST_MARKINGS: usize = 12;

/// "00123, 00124 and 00125", or else how many they are.
pub(super) fn listed(locations: &[u32]) -> String {
    let octal: Vec<String> = locations.iter().map(|location| format!("{location:05o}")).collect();
    match &octal[..] {
        [only] => format!("register {only}"),
        [others @ .., last] if others.len() < 4 => format!("registers {} and {last}", others.join(", ")),
        _ => format!("{} registers", octal.len()),
    }
}

/// Hands over the phase, the note, the standings and the picture of each stage.
pub(super) fn tell(
    machine: &mut Machine,
    cycle: &mut Cycle,
    interest: &Interest,
    width: usize,
    mut show: impl FnMut(&'static str, String, &Census, String),
) {
    machine.memory().exchange(cycle);
    let mut census = Census::new(machine.memory(), &cycle.marked);
    let mut scene = Scene::new(machine, &census, interest);
    let garbage: Vec<u32> = census.all(Standing::Garbage).collect();
    let why = match census.all(Standing::Free).next() {
        None => "A register is needed and none is free, so a reclamation starts.",
        Some(_) => "A reclamation starts, though some registers are still free.",
    };
    let note = format!("{why} Garbage looks like any other register to the machine: all are positive.");
    show("empty", note, &census, scene.svg(&census, true, width));

    let boxes: HashSet<u32> = scene.boxes().collect();
    let drawn: Vec<_> =
        cycle.marked.iter().copied().enumerate().filter(|(_, own)| boxes.contains(own)).collect();
    for stage in drawn.chunks(drawn.len().div_ceil(MOST_MARKINGS).max(1)) {
        let (indices, locations): (Vec<usize>, Vec<u32>) = stage.iter().copied().unzip();
        let how = match scene.marked_holder(locations[0], &census) {
            Some(holder) => format!("from {holder:05o} the marking spreads to"),
            None => "from a base register the marking reaches".to_owned(),
        };
        let note = format!("Mark: {how} {}. What is marked is made negative.", listed(&locations));
        census.change(&cycle.marked[..=indices[indices.len() - 1]], Standing::Used, Standing::Marked);
        show("mark", note, &census, scene.svg(&census, true, width));
    }
    census.change_all(Standing::Used, Standing::Marked);
    let note = format!(
        "Mark: all that the base registers reach is negative now. Of the program's registers those are {}.",
        census.all(Standing::Marked).count()
    );
    show("mark", note, &census, scene.svg(&census, true, width));

    census.change_all(Standing::Garbage, Standing::Swept);
    let note = match &garbage[..] {
        [] => "Sweep: no register is still positive, so there is no garbage.".to_owned(),
        _ => format!("Sweep: what is still positive is garbage. That is {}.", listed(&garbage)),
    };
    show("sweep", note, &census, scene.svg(&census, true, width));

    census.change_all(Standing::Swept, Standing::Free);
    census.change_all(Standing::Marked, Standing::Used);
    let note = match census.all(Standing::Free).count() {
        0 => "The marked registers turn positive again, and the free-storage list is still empty.".to_owned(),
        free => format!(
            "The swept registers are the free-storage list, which now has {free}. The marked ones turn positive again."
        ),
    };
    show("freed", note, &census, Scene::new(machine, &census, interest).svg(&census, false, width));
    machine.memory().exchange(cycle);
}
