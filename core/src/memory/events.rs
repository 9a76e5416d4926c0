//! Watching the 704's memory: the registers that are taken, and each reclamation with what it destroyed.

use easy_ext::ext;

use super::{Memory, Word};

/// Between two looks no more than so many events of each kind are kept.
const MOST_EVENTS: usize = 1 << 16;
const MOST_CYCLES: usize = 3;

/// Something that happened to a memory that is being watched.
pub enum Event {
    /// cons took this register.
    Taken(u32),
    /// There was a reclamation.
    Reclaimed(Cycle),
}

/// One reclamation.
pub struct Cycle {
    /// The registers that it made negative, in that order. It swept the rest.
    pub marked: Vec<u32>,
    /// The program's registers before the sweep.
    words: Vec<Word>,
}

#[derive(Default)]
pub(super) struct Log {
    events: Vec<Event>,
    cycles: usize,
}

impl Log {
    pub(super) fn note_taken(&mut self, location: u32) {
        if self.events.len() < MOST_EVENTS {
            self.events.push(Event::Taken(location));
        }
    }

    pub(super) fn note_cycle(&mut self, marked: Vec<u32>, words: &[Word]) {
        if self.cycles < MOST_CYCLES {
            self.cycles += 1;
            self.events.push(Event::Reclaimed(Cycle { marked, words: words.to_vec() }));
        }
    }
}

/// Recording what happens to the registers.
#[ext(Events)]
pub impl Memory {
    /// What has happened since the last call. The first call starts the recording.
    fn take_events(&mut self) -> Vec<Event> {
        self.free.log.replace(Log::default()).unwrap_or_default().events
    }

    /// Ends the recording of events.
    fn stop_events(&mut self) {
        self.free.log = None;
    }

    /// Puts the registers back as they were before a sweep, to be looked at. A second call undoes that.
    fn exchange(&mut self, cycle: &mut Cycle) {
        let own = self.registers.iter_mut().skip(self.free.start as usize);
        own.zip(&mut cycle.words).for_each(|(now, then)| std::mem::swap(now, then));
    }
}
