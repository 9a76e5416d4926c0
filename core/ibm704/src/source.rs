//! A program as cards for SAP, the assembler of the time.
//!
//! A label is in the columns 1 to 6, the operation in 8 to 10, and the fields from 12 on. A card has 72 columns and 47 characters.

use lisp704_core::inner::memory::character_of;

use crate::assembler::Line;
use crate::cards::COLUMNS_READ;
use crate::image::Image;
use crate::instruction::SIGN;

/// The nearest that a keypunch can come to a remark.
fn punched(remark: &str) -> String {
    let nearest = |sign: char| match sign {
        '[' | '<' | '{' => '(',
        ']' | '>' | '}' => ')',
        ';' | ':' => ',',
        '_' => '-',
        _ if (0..64).any(|code| character_of(code) == Some(sign)) => sign,
        _ => ' ',
    };
    remark
        .replace("->", "THEN")
        .replace("/\\", "AND")
        .replace("\\/", "OR")
        .replace('~', "NOT ")
        .to_uppercase()
        .chars()
        .map(nearest)
        .collect()
}

fn card(line: &Line, remark: &str) -> String {
    let Line { label, operation, fields, .. } = line;
    let fields = match line.word {
        Some(word) if operation == "OCT" && word >= SIGN => &format!("-{:012o}", word - SIGN),
        _ => fields,
    };
    match operation.as_str() {
        "" => format!("{:6} REM {}", "", punched(remark)),
        _ => format!("{label:6} {operation} {fields:17} {}", punched(remark)),
    }
}

impl Image {
    /// The source, with an END card that names the place where a loader is to start it.
    pub fn sap_source(&self) -> String {
        // An assembler may take the first two cards for the heading of its pages.
        let mut text = format!("{0:6} REM A LISP PROGRAM FOR THE IBM 704\n{0:6} REM\n", "");
        let end = Line::new("", "END BOOT", "");
        for (line, remark) in self.remarked(&self.lines).chain([(&end, String::new())]) {
            let card = card(line, &remark);
            let mut card = card.trim_end().to_owned();
            // What does not fit goes on a REM card of its own, from a blank if there is one.
            while card.len() > COLUMNS_READ {
                let blank = card[..=COLUMNS_READ].rfind(' ').filter(|&blank| blank > COLUMNS_READ / 2);
                let (first, rest) = card.split_at(blank.unwrap_or(COLUMNS_READ));
                text.extend([first.trim_end(), "\n"]);
                card = format!("{:6} REM   {}", "", rest.trim_start());
            }
            text.extend([&card, "\n"]);
        }
        text
    }
}
