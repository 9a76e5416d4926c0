//! What a program writes, before the printer has fitted it to 48 characters and 72 columns.

use crate::characters::{self, END};

/// What a line is. The run-time has its number in the word CHANEL.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Channel {
    #[default]
    Value,
    /// A trace, or what errorset has caught.
    Remark,
    /// Why an item has no value.
    Reason,
}

#[derive(Default)]
pub(super) struct Transcript {
    channel: Channel,
    /// Each code of the line so far, and whether it is prose, which reads better in small letters.
    codes: Vec<(u8, bool)>,
}

impl Transcript {
    /// Takes a code, and gives the line if that ends it. A line that another channel cuts short is dropped.
    pub(super) fn take(&mut self, code: u8, channel: u64, is_prose: bool) -> Option<(Channel, String)> {
        let channel = match channel {
            0 => Channel::Value,
            1 => Channel::Remark,
            _ => Channel::Reason,
        };
        if std::mem::replace(&mut self.channel, channel) != channel {
            self.codes.clear();
        }
        if code != END {
            self.codes.push((code, is_prose));
            return None;
        }
        let mut line = String::new();
        for run in std::mem::take(&mut self.codes).chunk_by(|before, after| before.1 == after.1) {
            let text = characters::text(run.iter().map(|&(code, _)| code));
            line += &if run[0].1 { text.to_lowercase() } else { text };
        }
        Some((channel, line))
    }
}
