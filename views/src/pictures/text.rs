//! A drawing as text.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::drawing::{Drawing, Outline, Point, Shape};

const UP: usize = 1;
const DOWN: usize = 2;
const LEFT: usize = 4;
const RIGHT: usize = 8;
/// By the sum of the directions in which lines leave the character.
const LINES: &str = " │││─┘┐┤─└┌├─┴┬┼";
const ASCII_LINES: &str = " |||-+++-+++-+++";

#[derive(Clone)]
enum Cell {
    /// The directions, and the arrows' target unless it is an outline.
    Lines(usize, Option<usize>),
    /// Empty for the second half of a wide character.
    Sign(String),
}

struct Canvas(Vec<Vec<Cell>>);

impl Canvas {
    fn put(&mut self, (mut column, line): Point, text: &str) {
        let cells = &mut self.0[line];
        let first = column;
        for sign in text.chars() {
            let width = sign.width().unwrap_or(1);
            if width == 0
                && column > first
                && let Cell::Sign(before) = &mut cells[column - 1]
            {
                before.push(sign);
            }
            for (half, cell) in cells.iter_mut().skip(column).take(width).enumerate() {
                *cell = Cell::Sign(if half == 0 { sign.to_string() } else { String::new() });
            }
            column = (column + width).min(cells.len());
        }
    }

    fn join(&mut self, (column, line): Point, direction: usize, target: Option<usize>) {
        let Cell::Lines(directions, owner) = &mut self.0[line][column] else { return };
        if owner.is_none() || *owner == target {
            (*directions, *owner) = (*directions | direction, target);
        } else if direction & (UP | DOWN) != 0 {
            // Where arrows cross, the upright one passes in front.
            (*directions, *owner) = (direction, target);
        }
    }

    fn path(&mut self, points: &[Point], target: Option<usize>) {
        for ends in points.windows(2) {
            let (from, to) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
            for column in from.0..to.0 {
                self.join((column, from.1), RIGHT, target);
                self.join((column + 1, from.1), LEFT, target);
            }
            for line in from.1..to.1 {
                self.join((from.0, line), DOWN, target);
                self.join((from.0, line + 1), UP, target);
            }
        }
    }

    fn outline(&mut self, (left, top): Point, right: usize, outline: Outline, ascii: bool) {
        let corners = [(left, top), (right, top), (right, top + 2), (left, top + 2)];
        self.path(&[&corners[..], &corners[..1]].concat(), None);
        let signs = match (outline, ascii) {
            (Outline::Round, false) => ["╭", "╮", "╯", "╰"],
            (Outline::Round, true) => [".", ".", "'", "'"],
            (Outline::Pointed, false) => ["╱", "╲", "╱", "╲"],
            (Outline::Pointed, true) => ["/", "\\", "/", "\\"],
            _ => return,
        };
        corners.into_iter().zip(signs).for_each(|(corner, sign)| self.put(corner, sign));
    }
}

impl Drawing {
    pub fn to_text(&self, ascii: bool) -> String {
        let mut canvas = Canvas(vec![vec![Cell::Lines(0, None); self.width]; self.height]);
        let [dot, down, right] = if ascii { ["*", "v", ">"] } else { ["●", "▼", "▶"] };
        for shape in &self.shapes {
            match shape {
                Shape::Box { corner, right, outline, .. } => canvas.outline(*corner, *right, *outline, ascii),
                Shape::Divider(top) => canvas.path(&[*top, (top.0, top.1 + 2)], None),
                Shape::Text { at, width, text, .. } => {
                    canvas.put((at.0 + (width - text.width()) / 2, at.1), text)
                }
                Shape::Arrow { points, has_dot, target } => {
                    canvas.path(points, Some(*target));
                    let [.., before, head] = points[..] else { continue };
                    canvas.put(head, if before.1 < head.1 { down } else { right });
                    canvas.put(points[0], if *has_dot { dot } else { "" });
                }
            }
        }
        let lines: Vec<char> = if ascii { ASCII_LINES } else { LINES }.chars().collect();
        let sign = |cell: &Cell| match cell {
            Cell::Lines(directions, _) => lines[*directions].to_string(),
            Cell::Sign(sign) => sign.clone(),
        };
        let text: String = canvas
            .0
            .iter()
            .map(|line| line.iter().map(sign).collect::<String>().trim_end().to_owned() + "\n")
            .collect();
        text.trim_start_matches('\n').to_owned()
    }
}
