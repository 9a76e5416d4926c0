//! Files as people save them give the clean file's answers.

use rstest::rstest;

use crate::support::{lisp704, piped};

const CLEAN: &str = "diff[x] = [atom[x] → x;\n  T → diff[car[x]]]\ndiff[((A · B) · C)]\n(CAR, '(B))\n3 − 1\n";
const ANSWERS: &str = "A\nB\n2\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[rstest]
#[case::clean(CLEAN.into())]
#[case::byte_order_mark(format!("\u{feff}{CLEAN}").into())]
#[case::utf16_little(utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes))]
#[case::utf16_big(utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes))]
#[case::utf16_unmarked(utf16(CLEAN, u16::to_le_bytes))]
#[case::windows_1252(b"ff[((A \xb7 B) \xb7 C)]\r\n(CAR,\xa0\x92(B))\r\n3 \x96 1".into())]
#[case::crlf(CLEAN.replace('\n', "\r\n").into())]
#[case::cr(CLEAN.replace('\n', "\r").into())]
#[case::tabs_and_form_feeds(CLEAN.replace("  ", "\t").replace("\n3", "\n\x0c3").into())]
#[case::no_break_spaces(CLEAN.replace(' ', "\u{a0}").into())]
#[case::zero_width_spaces(CLEAN.replace("at", "a\u{200b}t").into())]
#[case::ligatures(CLEAN.replacen("ff", "ﬀ", 2).into())]
#[case::look_alikes(CLEAN.replace('−', "–").replace('\'', "’").replace('→', "⟶").replace('·', "•").into())]
#[case::script(format!("#!/usr/bin/env lisp704\n{CLEAN}").into())]
fn the_answers_are_the_same(#[case] bytes: Vec<u8>) {
    assert_eq!(piped("-", bytes).ok(), ANSWERS);
}

#[rstest]
#[case("linear", "\"ﬀ–\u{a0}’\"")]
#[case("lisp", "|ﬀ–\u{a0}’|")]
fn quoted_text_is_not_altered(#[case] dialect: &str, #[case] constant: &str) {
    assert_eq!(piped(&format!("-d {dialect} -"), constant).ok().trim_end_matches('\n'), constant);
}

#[test]
fn an_ending_may_be_in_capitals() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("A.MEMO8");
    std::fs::write(&file, "rest[(A)]").unwrap();
    assert_eq!(lisp704(&format!("{file:?}")).ok(), "⋀\n");
}

#[test]
fn what_is_no_source_is_named() {
    lisp704("corpus").fails(2, "folder");
    lisp704("nowhere.lisp").fails(2, "cannot read nowhere.lisp");
    piped("-", b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0").fails(2, "binary");
    piped("-", "\x1b[32mcar\x1b[0m[(A)]").fails(2, "colour codes");
    piped("-", b"[T \xa1\xfa A]").fails(2, "read as Windows-1252");
    piped("-", "f[x] = [atom[x] → x;\n17\n T → f[car[x]]]").fails(2, "page number");
}

#[rstest]
#[case::utf8("(É · B)\n".into())]
#[case::byte_order_mark("\u{feff}(É ·\r\nB)".into())]
#[case::windows_1252(b"(\xc9 \xb7\r\n B)\r\n".into())]
#[case::utf16(utf16("\u{feff}(É ·\nB)\n", u16::to_le_bytes))]
#[case::utf16_big(utf16("\u{feff}(É ·\nB)\n", u16::to_be_bytes))]
fn a_programs_input_is_decoded_too(#[case] bytes: Vec<u8>) {
    assert_eq!(piped("-e read[]", bytes).ok(), "(É · B)\n");
}
