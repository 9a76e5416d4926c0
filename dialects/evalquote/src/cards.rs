//! The lines of a source: their margins, and which are control cards or M-expressions.

use std::borrow::Cow;

use lisp704_lisp15::inner::{Control, control, halves, join_split_atoms, lines};

/// Stands before what a card has in columns 73 to 80, if that looks like program.
pub(crate) const IGNORED: &str = " ; in columns 73 to 80: ";

pub(crate) fn without_margins(text: &str) -> Cow<'_, str> {
    let mut cards = lines(text.trim_start_matches('\u{feff}'));
    let mut margins = Vec::new();
    for (index, line) in cards.iter_mut().enumerate() {
        // Neither a comment nor an M-expression was ever punched.
        let is_card = !line.contains(['[', ']']) && !line.trim_start().starts_with('#');
        if let Some((card, margin)) = halves(line).filter(|&(card, _)| is_card && !card.contains(';')) {
            margins.extend(margin.contains(['(', ')']).then(|| (index, margin.to_owned())));
            *line = card.trim_end().to_owned();
        }
    }
    join_split_atoms(&mut cards);
    for (index, margin) in margins {
        cards[index].extend([IGNORED, &margin]);
    }
    (cards.join("\n") + "\n").into()
}

pub(crate) fn first_line(text: &str) -> &str {
    text.split_inclusive('\n').next().unwrap_or_default()
}

pub(crate) fn card_of(line: &str) -> Option<Control> {
    control(
        line.split(';')
            .next()
            .unwrap_or_default()
            .trim_start_matches('\x0c')
            .trim_end()
            .to_uppercase()
            .as_str(),
    )
}

/// The starts of the direction cards that follow a STOP.
pub(crate) fn barriers(text: &str) -> Vec<usize> {
    let (mut barriers, mut has_stopped, mut at) = (Vec::new(), false, 0);
    for line in text.split_inclusive('\n') {
        match card_of(line) {
            Some(Control::Stop) => has_stopped = true,
            Some(Control::Direction(_) | Control::Fin) if std::mem::take(&mut has_stopped) => {
                barriers.push(at)
            }
            _ => {}
        }
        at += line.len();
    }
    barriers
}

fn defines_constant(line: &str) -> bool {
    let is_name = |name: &str| name.starts_with(char::is_lowercase) && !name.contains([' ', '(']);
    line.split_once(" = ").is_some_and(|(name, _)| is_name(name))
}

/// The length of the M-expressions at the start of the text. A square bracket outside parentheses tells them from cards.
pub(crate) fn m_expressions(text: &str) -> usize {
    let (mut length, mut square, mut round, mut awaits_more) = (0, 0, 0, false);
    for line in text.split_inclusive('\n') {
        let is_open = square > 0 || round > 0 || awaits_more;
        let goes_on = length > 0 && line.trim_start().starts_with(['=', '∧', '∨', '→']);
        let (mut is_marked, mut last) = (line.starts_with("for all ") || defines_constant(line), None);
        for sign in line.split('|').step_by(2).flat_map(str::chars) {
            match sign {
                '#' if round == 0 => break,
                ';' if square == 0 => break,
                '[' => (square, is_marked) = (square + 1, is_marked || round == 0),
                ']' => square -= 1,
                '(' => round += 1,
                ')' => round -= 1,
                _ => {}
            }
            last = if sign.is_whitespace() { last } else { Some(sign) };
        }
        if !(is_open || goes_on || is_marked) || card_of(line) == Some(Control::Stop) {
            break;
        }
        awaits_more = last.is_some_and(|last| "=∧∨→:".contains(last));
        length += line.len();
    }
    length
}
