//! A picture on a grid of characters.

use unicode_width::UnicodeWidthStr;

/// A column and a line.
pub(super) type Point = (usize, usize);

/// What has become of a register.
#[derive(Clone, Copy, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Standing {
    Free,
    /// A base register reaches it.
    Used,
    /// The same, and it has only just been taken.
    Taken,
    /// The same, and the reclamation has found that out.
    Marked,
    /// No base register reaches it.
    Garbage,
    /// The same, and the reclamation is giving it back.
    Swept,
}

impl Standing {
    /// The heading of the part of a picture in which such registers stand.
    pub(super) fn heading(self) -> &'static str {
        match self {
            Self::Free => "free-storage list",
            Self::Used | Self::Taken | Self::Marked => "in use",
            Self::Garbage | Self::Swept => "garbage",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outline {
    Plain,
    /// A register in a picture of the memory.
    Register(Standing),
    /// Where a flowchart starts or ends.
    Round,
    /// A flowchart's test.
    Pointed,
}

pub(super) enum Shape {
    /// Three lines high, from its top left corner to the column `right`. It may stand for some registers.
    Box { corner: Point, right: usize, outline: Outline, locations: Vec<u32> },
    /// The line between an address and a decrement, from its top.
    Divider(Point),
    /// Text in the middle of `width` columns.
    Text { at: Point, width: usize, text: String, is_label: bool },
    /// A line with right angles and a head at its end. Those with one `target` join where they meet; others cross.
    Arrow { points: Vec<Point>, has_dot: bool, target: usize },
}

#[derive(Default)]
pub struct Drawing {
    pub(super) shapes: Vec<Shape>,
    pub(super) width: usize,
    pub(super) height: usize,
}

impl Drawing {
    pub(super) fn add(&mut self, shape: Shape) {
        let corners = match &shape {
            Shape::Box { corner, right, .. } => vec![(*right, corner.1 + 2)],
            Shape::Divider(top) => vec![*top],
            Shape::Text { at, width, .. } => vec![(at.0 + width.saturating_sub(1), at.1)],
            Shape::Arrow { points, .. } => points.clone(),
        };
        for (column, line) in corners {
            (self.width, self.height) = (self.width.max(column + 1), self.height.max(line + 1));
        }
        self.shapes.push(shape);
    }

    pub(super) fn text(&mut self, at: Point, width: usize, text: &str) {
        self.add(Shape::Text { at, width: width.max(text.width()), text: text.to_owned(), is_label: false });
    }

    pub(super) fn label(&mut self, at: Point, text: &str) {
        if !text.is_empty() {
            self.add(Shape::Text { at, width: text.width(), text: text.to_owned(), is_label: true });
        }
    }
}
