//! The ways through a flowchart, and the variables that are needed along them.

use rustc_hash::FxHashSet;

use super::chart::{Block, Exit, Place};
use crate::tree::{Code, Variable};

impl Block {
    pub(super) fn successors(&self) -> Vec<Place> {
        match &self.exit {
            Exit::Value(_) => Vec::new(),
            Exit::Go(next) => vec![*next],
            Exit::Branch(branches) => branches.iter().map(|&(_, next)| next).collect(),
        }
    }

    /// The variables that it uses before it assigns them.
    fn needs(&self) -> Vec<Variable> {
        let (mut needed, mut assigned) = (self.visible.clone(), FxHashSet::default());
        for (variable, value) in &self.steps {
            needed.extend(value.free_variables().into_iter().filter(|own| !assigned.contains(own)));
            assigned.insert(variable);
        }
        let last: Vec<&Code> = match &self.exit {
            Exit::Value(value) => vec![value],
            Exit::Go(_) => Vec::new(),
            Exit::Branch(branches) => branches.iter().map(|(test, _)| test).collect(),
        };
        needed.extend(last.into_iter().flat_map(Code::free_variables).filter(|own| !assigned.contains(own)));
        needed
    }
}

/// Makes each way lead past the boxes that do nothing.
pub(super) fn shorten_ways(blocks: &mut [Block]) {
    let mut ends: Vec<Option<Place>> = vec![None; blocks.len()];
    for start in 0..blocks.len() {
        let (mut place, mut passed) = (start, Vec::new());
        while ends[place].is_none() {
            ends[place] = Some(place);
            passed.push(place);
            match blocks[place].exit {
                Exit::Go(next) if blocks[place].steps.is_empty() && blocks[place].label.is_none() => {
                    place = next
                }
                _ => break,
            }
        }
        let end = ends[place];
        for place in passed {
            ends[place] = end;
        }
    }
    for block in blocks {
        let ways: Vec<&mut Place> = match &mut block.exit {
            Exit::Value(_) => Vec::new(),
            Exit::Go(next) => vec![next],
            Exit::Branch(branches) => branches.iter_mut().map(|(_, next)| next).collect(),
        };
        for way in ways {
            *way = ends[*way].unwrap_or(*way);
        }
    }
}

/// For each box, the variables whose values may be used from there on.
pub(super) fn live_variables(
    blocks: &[Block],
    reached: &[Place],
    sources: &[Vec<Place>],
) -> Vec<FxHashSet<Variable>> {
    let assigned: Vec<FxHashSet<&Variable>> =
        blocks.iter().map(|block| block.steps.iter().map(|(variable, _)| variable).collect()).collect();
    let mut live = vec![FxHashSet::default(); blocks.len()];
    let needs = |&place: &Place| blocks[place].needs().into_iter().map(move |variable| (place, variable));
    let mut news: Vec<(Place, Variable)> = reached.iter().flat_map(needs).collect();
    while let Some((place, variable)) = news.pop() {
        if live[place].insert(variable.clone()) {
            let earlier = sources[place].iter().filter(|&&source| !assigned[source].contains(&variable));
            news.extend(earlier.map(|&source| (source, variable.clone())));
        }
    }
    live
}
