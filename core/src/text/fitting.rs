//! Fitting a text into lines: which of its gaps become line ends, and how far each line is indented.

use unicode_width::UnicodeWidthStr;

use super::{Notation, list_layout};

/// Columns that are kept free of indentation. Without a bound, the text of a deep expression would be quadratic in size.
const FREE_COLUMNS: usize = 24;
const DEEPEST_INDENT: std::ops::RangeInclusive<usize> = 56..=400;
/// In judging the room that a group needs, a part that is no wider than this is kept on one line.
const SHORT: usize = 32;
/// Wider than any line.
const TOO_WIDE: usize = 1 << 16;

/// Where a group's lines start, if it is broken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Indent {
    /// Under its own start.
    Aligned,
    /// A little to the right of its own start.
    Hanging,
    /// Under its own start if there is room there; or else all its lines hang from the group around it.
    Arguments,
    /// A little to the right of the margin.
    Margin,
}

/// A part of a text that is to be fitted.
pub enum Piece {
    /// It stays on one line, unless it is a list.
    Text(String),
    /// A blank that may become a line end.
    Gap,
    /// A line end, which breaks every group around it.
    Break,
    /// It takes no room, since a break follows it.
    Comment(String),
    /// Starts a group whose gaps all become line ends if it does not fit.
    Open(Indent),
    /// Ends the group.
    Close,
}

/// The columns that a group takes, with what must follow it on its last line.
#[derive(Clone, Copy, Default)]
struct Extent {
    flat: usize,
    /// When it is broken, and all the arguments in it are aligned.
    broken: usize,
}

/// The piece that opened a group, and its columns so far.
struct OpenGroup {
    index: usize,
    start: usize,
    indent: usize,
    widest: usize,
}

/// The extent of each group, at the index of its first piece.
fn extents(pieces: &[Piece]) -> Vec<Extent> {
    let (mut extents, mut ends) = (vec![Extent::default(); pieces.len()], vec![0; pieces.len()]);
    let (mut closed, mut from_end, mut to_gap) = (Vec::new(), 0_usize, 0);
    for (index, piece) in pieces.iter().enumerate().rev() {
        match piece {
            Piece::Comment(_) => {}
            Piece::Text(text) if text.contains('\n') => (from_end, to_gap) = (from_end + TOO_WIDE, 0),
            Piece::Text(text) => {
                (from_end, to_gap) = (from_end + text.width(), to_gap + text.width().min(SHORT))
            }
            Piece::Gap => (from_end, to_gap) = (from_end + 1, 0),
            Piece::Break => (from_end, to_gap) = (from_end.saturating_add(TOO_WIDE), 0),
            Piece::Close => closed.push((index, from_end - to_gap)),
            Piece::Open(_) => {
                let (end, after) = closed.pop().unwrap_or_default();
                (extents[index].flat, ends[index]) = (from_end - after, end);
            }
        }
    }
    let (mut open, mut column, mut flat_until) = (Vec::<OpenGroup>::new(), 0, 0);
    for (index, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Comment(_) => {}
            Piece::Text(text) => column += text.width().min(SHORT),
            Piece::Gap if index < flat_until => column += 1,
            Piece::Gap | Piece::Break => column = open.last().map_or(0, |group| group.indent),
            Piece::Open(indent) => {
                flat_until = flat_until.max(if extents[index].flat <= SHORT { ends[index] } else { 0 });
                let indent = column + 2 * usize::from(*indent == Indent::Hanging);
                open.push(OpenGroup { index, start: column, indent, widest: column });
            }
            Piece::Close => {
                let Some(group) = open.pop() else { continue };
                extents[group.index].broken = group.widest - group.start + 1;
                if let Some(outer) = open.last_mut() {
                    outer.widest = outer.widest.max(group.widest);
                }
            }
        }
        if let Some(group) = open.last_mut() {
            group.widest = group.widest.max(column);
        }
    }
    extents
}

/// `lists` is the notation of the lists, if they may be broken.
pub fn fit(pieces: &[Piece], width: usize, lists: Option<Notation>) -> String {
    let extents = if width == usize::MAX { Vec::new() } else { extents(pieces) };
    let deepest = width.saturating_sub(FREE_COLUMNS).clamp(*DEEPEST_INDENT.start(), *DEEPEST_INDENT.end());
    let (mut text, mut column) = (String::new(), 0);
    let new_line = |text: &mut String, indent: usize| {
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
        text.extend(std::iter::repeat_n(' ', indent));
        indent
    };
    // For each open group, its indentation if it is broken.
    let mut groups: Vec<Option<usize>> = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        match (piece, groups.last().copied()) {
            (Piece::Text(list), _)
                if let Some(notation) = lists.filter(|_| {
                    list.starts_with('(') && (column + list.width() > width || list.contains('\n'))
                }) =>
            {
                let lines = list_layout::wrap(list, notation, column, width, deepest);
                column = lines.rsplit_once('\n').map_or(column + lines.width(), |(_, last)| last.width());
                text.push_str(&lines);
            }
            (Piece::Text(word) | Piece::Comment(word), _) => {
                text.push_str(word);
                column += word.width();
            }
            (Piece::Open(_), outer)
                if outer == Some(None) || extents.get(index).is_none_or(|it| column + it.flat <= width) =>
            {
                groups.push(None)
            }
            (Piece::Open(indent), outer) => {
                let is_cramped = column > deepest || column + extents[index].broken > width;
                let indent = match (indent, outer.flatten()) {
                    (Indent::Arguments, Some(hanging)) if is_cramped && hanging + 1 < column => {
                        column = new_line(&mut text, hanging);
                        column
                    }
                    (Indent::Aligned | Indent::Arguments, _) => column,
                    (Indent::Hanging, _) => column + 2,
                    (Indent::Margin, _) => 2,
                };
                groups.push(Some(indent.min(deepest)));
            }
            (Piece::Close, _) => drop(groups.pop()),
            (Piece::Gap | Piece::Break, Some(Some(indent))) => column = new_line(&mut text, indent),
            (Piece::Gap | Piece::Break, _) => {
                text.push(' ');
                column += 1;
            }
        }
    }
    text
}
