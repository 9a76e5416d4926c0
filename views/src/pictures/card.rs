//! A punched card as SVG.

use super::markup;

/// The room for one hole, and that around them all.
const COLUMN: usize = 9;
const ROW: usize = 24;
const MARGIN: usize = 20;
/// What is printed on each row, from the top. The rows 12 and 11 have nothing.
const DIGITS: [&str; 12] = ["", "", "0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// An element for a page, whose colours it takes. The lowest bit of a column is its hole in the bottom row.
pub fn punched_card(columns: &[u16], title: &str) -> String {
    let (width, height) = (columns.len() * COLUMN + 2 * MARGIN, DIGITS.len() * ROW + 2 * MARGIN);
    let (mut holes, mut print) = (String::new(), String::new());
    for (index, column) in columns.iter().enumerate() {
        let x = MARGIN + index * COLUMN + COLUMN / 2;
        for (row, digit) in DIGITS.iter().enumerate() {
            let y = MARGIN + row * ROW + ROW / 2;
            if column >> (DIGITS.len() - 1 - row) & 1 == 1 {
                holes += &format!(r#"<rect x="{}" y="{}" width="6" height="14"/>"#, x - 3, y - 7);
            } else if !digit.is_empty() {
                print += &format!(r#"<text x="{x}" y="{}">{digit}</text>"#, y + 4);
            }
        }
        if index == 0 || (index + 1) % 10 == 0 {
            print += &format!(r#"<text x="{x}" y="{}">{}</text>"#, height - 7, index + 1);
        }
    }
    format!(
        r##"<svg role="img" aria-label="{}" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<path d="M{MARGIN} 1H{}V{}H1V{}z" fill="#d9b96a" fill-opacity="0.25" stroke="currentColor"/>
<g fill="currentColor" opacity="0.55" font-family="sans-serif" font-size="10" text-anchor="middle">{print}</g>
<g class="holes" fill="currentColor">{holes}</g>
</svg>
"##,
        markup(title),
        width - 1,
        height - 1,
        MARGIN + ROW / 2,
    )
}
