//! TeX's names for our signs, as they stand in the paper's web edition.

const SIGNS: [(&str, char); 18] = [
    ("rightarrow longrightarrow to", '→'),
    ("Rightarrow Longrightarrow mapsto", '⇒'),
    ("land wedge", '∧'),
    ("lor vee", '∨'),
    ("neg lnot sim", '¬'),
    ("supset", '⊃'),
    ("ne neq", '≠'),
    ("le leq", '≤'),
    ("ge geq", '≥'),
    ("lt", '<'),
    ("gt", '>'),
    ("cdot bullet", '·'),
    ("times", '×'),
    ("forall", '∀'),
    ("in", '∈'),
    ("vert lvert rvert", '|'),
    ("Lambda", 'Λ'),
    ("bigwedge", '⋀'),
];

/// The small Greek letters, in Unicode's order.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho \
    varsigma sigma tau upsilon phi chi psi omega";

/// The sign that is named after a backslash, with the length of its name.
pub(super) fn sign(text: &str) -> Option<(char, usize)> {
    let name = text.split(|next: char| !next.is_ascii_alphabetic()).next()?;
    let letter = name.strip_prefix("var").unwrap_or(name);
    let greek = || GREEK.split(' ').zip('α'..).find(|&(own, _)| own == letter);
    let found = SIGNS.into_iter().find(|(names, _)| names.split(' ').any(|own| own == name)).or_else(greek);
    found.map(|(_, sign)| (sign, name.len()))
}
