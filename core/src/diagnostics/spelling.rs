//! Finding the names that a misspelt one may stand for.

use std::collections::BTreeSet;
use std::ops::Bound::{Included, Unbounded};

/// The lengths of the names for which a slip is looked for. From `LONG` on there may be two.
const LENGTHS: std::ops::Range<usize> = 3..64;
const LONG: usize = 8;

/// The known word that a slip of the fingers most likely turned into the typed one, if any could have.
pub fn nearest<T: Ord>(
    typed: &str,
    known: impl IntoIterator<Item = T>,
    spelling: fn(&T) -> &str,
) -> Option<T> {
    let near = known.into_iter().filter_map(|word| Some((nearness(typed, spelling(&word))?, word)));
    near.min().map(|(_, word)| word)
}

/// Whether one name could be a slip of the fingers for the other. Among short words a changed
/// letter makes another word, as `let` and `get` show, so there only a lost, added or swapped one counts.
pub(crate) fn nearness(typed: &str, known: &str) -> Option<usize> {
    let (length, known_length) = (typed.chars().count(), known.chars().count());
    if !LENGTHS.contains(&length) || length.abs_diff(known_length) > 2 {
        return None;
    }
    let is_swap = || strsim::levenshtein(typed, known) == 2;
    let distance = strsim::osa_distance(typed, known);
    let is_near = match length {
        ..5 => {
            distance == 1
                && typed.chars().next() == known.chars().next()
                && (length != known_length || is_swap())
        }
        5..LONG => distance == 1,
        _ => (1..=2).contains(&distance),
    };
    is_near.then_some(distance)
}

/// Many words, which are searched without looking at each. Being in order, the words serve as a tree of their beginnings.
#[derive(Default)]
pub(crate) struct Dictionary(pub(crate) BTreeSet<String>);

impl Dictionary {
    /// The wanted words that the fewest slips would turn into `typed`.
    pub(crate) fn neighbours(&self, typed: &str, is_wanted: impl Fn(&str) -> bool) -> BTreeSet<&str> {
        let (letters, mut found) = (typed.chars().collect::<Vec<char>>(), BTreeSet::new());
        for slips in 1..=1 + usize::from(letters.len() >= LONG) {
            if found.is_empty() && LENGTHS.contains(&letters.len()) {
                self.search(String::new(), &letters, slips, &mut found);
                found.retain(|word| nearness(typed, word).is_some() && is_wanted(word));
            }
        }
        found
    }

    fn first_from(&self, start: &str) -> Option<&str> {
        self.0.range::<str, _>((Included(start), Unbounded)).next().map(String::as_str)
    }

    /// Finds the words that are `start` and then `rest` with so many slips or fewer.
    fn search<'a>(&'a self, mut start: String, rest: &[char], slips: usize, found: &mut BTreeSet<&'a str>) {
        let Some(fewer) = slips.checked_sub(1) else {
            start.extend(rest);
            return found.extend(self.0.get(&start).map(String::as_str));
        };
        if rest.is_empty()
            && let Some(word) = self.0.get(&start)
        {
            found.insert(word);
        }
        if let [first, second, after @ ..] = rest {
            self.search(format!("{start}{second}{first}"), after, fewer, found);
        }
        if let [_, after @ ..] = rest {
            self.search(start.clone(), after, fewer, found);
        }
        let mut least = Some('\0');
        while let Some(word) = least.and_then(|least| self.first_from(&format!("{start}{least}")))
            && let Some(letter) = word.strip_prefix(&start).and_then(|ending| ending.chars().next())
        {
            let longer = format!("{start}{letter}");
            if let [first, after @ ..] = rest {
                self.search(longer.clone(), after, if *first == letter { slips } else { fewer }, found);
            }
            self.search(longer, rest, fewer, found);
            least = (letter..=char::MAX).nth(1);
        }
    }
}
