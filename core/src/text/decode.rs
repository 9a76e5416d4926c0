//! From the bytes that an editor saved to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const SIGNATURES: [(&[u8], &str); 5] = [
    (b"%PDF-", "it is a PDF; copy the formulas into a text file"),
    (b"PK\x03\x04", "it is a zip archive or a word processor's file; save it as plain text"),
    (b"{\\rtf", "it is rich text (RTF); save it as plain text"),
    (b"\x1f\x8b", "it is compressed with gzip; unpack it first"),
    (b"\xff\xfe\0\0", "it is in UTF-32; save it as UTF-8"),
];
const BINARY: &str = "it is a binary file, not text; give a LISP source saved as plain text";

/// UTF-16 with no byte-order mark shows in the zero halves of its ASCII characters.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |start: usize| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd, enough) = (zeros(0), zeros(1), bytes.len() / 8);
    match bytes.len() % 2 {
        0 if odd > enough && odd > 4 * even => Some(UTF_16LE),
        0 if even > enough && even > 4 * odd => Some(UTF_16BE),
        _ => None,
    }
}

/// Decodes UTF-8, UTF-16 or Windows-1252. The error gives the cause and the likely mend.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if let Some((_, cause)) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Err((*cause).to_owned());
    }
    let (declared, mark) =
        Encoding::for_bom(bytes).map_or((unmarked_utf16(bytes), 0), |(found, mark)| (Some(found), mark));
    let body = &bytes[mark..];
    let encoding = declared.unwrap_or_else(|| {
        // A file with whole UTF-8 signs and a few stray bytes is damaged, not Windows-1252.
        let (signs, strays) = body.utf8_chunks().fold((0, 0), |(signs, strays), chunk| {
            let long_signs = chunk.valid().chars().filter(|sign| !sign.is_ascii()).count();
            (signs + long_signs, strays + usize::from(!chunk.invalid().is_empty()))
        });
        if strays > signs { WINDOWS_1252 } else { UTF_8 }
    });
    let (text, damaged) = encoding.decode_without_bom_handling(body);
    let controls = text.chars().filter(|&sign| sign < ' ' && !sign.is_whitespace() && sign != '\x1a').count();
    if controls > 0 && (damaged || encoding != UTF_8 || controls > text.len() / 8 + 2) {
        return Err(BINARY.to_owned());
    }
    if damaged {
        let line = text.split('\u{fffd}').next().unwrap_or_default().split('\n').count();
        return Err(format!(
            "line {line} is not valid {}: it is cut short or mixes encodings; save it as UTF-8",
            encoding.name()
        ));
    }
    Ok(text.into_owned())
}
