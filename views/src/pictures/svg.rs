//! A drawing as SVG.

use super::drawing::{Drawing, Outline, Point, Shape, Standing};
use super::markup;

/// The size of a character, and the room around the drawing.
const COLUMN: usize = 10;
const LINE: usize = 18;
const MARGIN: usize = 12;
const HEAD: usize = 9;

fn centre((column, line): Point) -> Point {
    (MARGIN + column * COLUMN + COLUMN / 2, MARGIN + line * LINE + LINE / 2)
}

/// Each standing has a line of its own kind, so that it shows without colour too.
fn look(standing: Standing) -> &'static str {
    match standing {
        Standing::Used => "",
        Standing::Free => r#" stroke-width="0.75""#,
        Standing::Taken => r##" rx="10" stroke-width="3" fill="#ffe08a""##,
        Standing::Marked => r##" stroke-width="5" fill="#c9f0d8""##,
        Standing::Garbage => r##" stroke-dasharray="7 5" fill="#f1e4d4""##,
        Standing::Swept => r##" stroke-dasharray="2 4" stroke-width="4" fill="#ffd6e4""##,
    }
}

fn outline(corner: Point, right: usize, outline: Outline, locations: &[u32]) -> String {
    let ((x, y), width, height) = (centre(corner), (right - corner.0) * COLUMN, 2 * LINE);
    match outline {
        Outline::Pointed => format!(
            r#"<path d="M{x} {}l12 -{LINE}h{inner}l12 {LINE}l-12 {LINE}h-{inner}z"/>"#,
            y + LINE,
            inner = width - 24
        ),
        Outline::Round => format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{LINE}"/>"#),
        Outline::Register(standing) => {
            let class: &str = standing.into();
            let locations: Vec<String> = locations.iter().map(u32::to_string).collect();
            format!(
                r#"<rect class="{class}" data-registers="{}" x="{x}" y="{y}" width="{width}" height="{height}"{}/>"#,
                locations.join(" "),
                look(standing)
            )
        }
        Outline::Plain => format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}"/>"#),
    }
}

/// The line, and its head and dot. The head touches the outline in the next character.
fn arrow(points: &[Point], has_dot: bool) -> (String, String) {
    let corners: Vec<Point> = points.iter().copied().map(centre).collect();
    let [.., before, (x, y)] = corners[..] else { return Default::default() };
    let (end, head) = match before.1 < y {
        true => ((x, y + LINE - HEAD), format!("M{x} {}l-4 -{HEAD}h8z", y + LINE)),
        false => ((x + COLUMN - HEAD, y), format!("M{} {y}l-{HEAD} -4v8z", x + COLUMN)),
    };
    let line: Vec<String> = corners.iter().chain([&end]).map(|(x, y)| format!("{x} {y}")).collect();
    let dot = if has_dot {
        format!(r#"<circle cx="{}" cy="{}" r="3.5"/>"#, corners[0].0, corners[0].1)
    } else {
        String::new()
    };
    (
        format!(r#"<path d="M{}" stroke-linejoin="round"/>"#, line.join("L")),
        format!(r#"<path d="{head}"/>{dot}"#),
    )
}

impl Drawing {
    /// A file of its own, in black on white.
    pub fn to_svg(&self, title: &str) -> String {
        let background = r#"<rect width="100%" height="100%" fill="white"/>"#;
        self.svg(
            r#" xmlns="http://www.w3.org/2000/svg" color="black""#,
            &format!("<title>{}</title>\n{background}\n", markup(title)),
        )
    }

    /// An element for a page, whose colours it takes.
    pub fn to_inline_svg(&self) -> String {
        self.svg(r#" aria-label="box diagram""#, "")
    }

    fn svg(&self, attributes: &str, preamble: &str) -> String {
        let (mut strokes, mut fills) = (Vec::new(), Vec::new());
        for shape in &self.shapes {
            match shape {
                Shape::Box { corner, right, outline: kind, locations } => {
                    strokes.push(outline(*corner, *right, *kind, locations))
                }
                Shape::Divider(top) => strokes.push(format!(
                    r#"<path d="M{} {}v{}"/>"#,
                    centre(*top).0,
                    centre(*top).1,
                    2 * LINE
                )),
                Shape::Text { at, width, text, is_label } => {
                    let (x, y) = centre(*at);
                    let (x, style) = if *is_label {
                        (x - COLUMN / 2, r#" class="label" text-anchor="start" font-size="14""#)
                    } else {
                        (x + width.saturating_sub(1) * COLUMN / 2, "")
                    };
                    fills.push(format!(r#"<text x="{x}" y="{}"{style}>{}</text>"#, y + 5, markup(text)));
                }
                Shape::Arrow { points, has_dot, .. } => {
                    let (line, ends) = arrow(points, *has_dot);
                    strokes.push(line);
                    fills.push(ends);
                }
            }
        }
        let (width, height) = (self.width * COLUMN + 2 * MARGIN, self.height * LINE + 2 * MARGIN);
        format!(
            r#"<svg{attributes} role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
{preamble}<g fill="none" stroke="currentColor" stroke-width="1.5">
{}
</g>
<g fill="currentColor" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="16" text-anchor="middle" xml:space="preserve">
{}
</g>
</svg>
"#,
            strokes.join("\n"),
            fills.join("\n"),
        )
    }
}
