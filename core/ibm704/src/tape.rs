//! The file that holds a magnetic tape: SIMH's `.tap`.
//!
//! A record is its length in four bytes, a byte for each six bits, and the length again. A length of zero is the mark that ends a file.

use crate::cards::with_parity;

/// The words between two gaps.
pub type Record = Vec<u64>;

pub fn file_of(records: &[Record]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for record in records {
        let length = (6 * record.len() as u32).to_le_bytes();
        bytes.extend(length);
        for word in record {
            bytes.extend([30, 24, 18, 12, 6, 0].map(|shift| with_parity((word >> shift) as u8 & 0o77)));
        }
        bytes.extend(length);
    }
    bytes.extend(0_u32.to_le_bytes());
    bytes
}

/// The records before the first mark, or what is wrong with them.
pub fn in_file(mut bytes: &[u8]) -> Result<Vec<Record>, String> {
    let mut records = Vec::new();
    while !bytes.is_empty() && !bytes.starts_with(&[0; 4]) && !bytes.starts_with(&[u8::MAX; 4]) {
        let fault = |what: &str| format!("record {} {what}", records.len() + 1);
        let framed = bytes.split_first_chunk().and_then(|(&length, rest)| {
            let (frames, rest) = rest.split_at_checked(u32::from_le_bytes(length) as usize)?;
            Some((frames, rest.strip_prefix(&length)?))
        });
        let (frames, rest) = framed.ok_or_else(|| fault("does not end where its length says"))?;
        if frames.len() % 6 != 0 || frames.iter().any(|&frame| frame != with_parity(frame & 0o77)) {
            return Err(fault("is not made of binary words"));
        }
        let word = |six: &[u8]| six.iter().fold(0, |word, frame| word << 6 | u64::from(frame & 0o77));
        records.push(frames.chunks(6).map(word).collect());
        bytes = rest;
    }
    Ok(records)
}
