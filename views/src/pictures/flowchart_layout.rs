//! A flowchart in one column. Arrows that go back pass on the left, and those that skip ahead on the right.

use unicode_width::UnicodeWidthStr;

use super::drawing::{Drawing, Shape};
use super::flowchart::Flowchart;

/// Lines for each node: where arrows join, their head, the box, and where one leaves.
const PITCH: usize = 6;
/// Columns between the widest box and the first lane, where an answer is written.
const GAP: usize = 6;

impl Flowchart {
    /// The targets of the arrows on one side, those of the shortest innermost.
    fn lanes(&self, backward: bool) -> Vec<usize> {
        let exits = self
            .nodes
            .iter()
            .enumerate()
            .flat_map(|(from, node)| node.exits.iter().map(move |exit| (from, exit.1)));
        let mut arrows: Vec<(usize, usize)> =
            exits.filter(|&(from, to)| (to <= from) == backward && to != from + 1).collect();
        arrows.sort_by_key(|&(from, to)| (to, std::cmp::Reverse(from.abs_diff(to))));
        arrows.dedup_by_key(|arrow| arrow.1);
        arrows.sort_by_key(|&(from, to)| from.abs_diff(to));
        arrows.into_iter().map(|(_, to)| to).collect()
    }

    pub fn drawing(&self) -> Drawing {
        let (back, ahead, mut drawing) = (self.lanes(true), self.lanes(false), Drawing::default());
        let half = |number: usize| self.nodes[number].text.width() / 2 + 3;
        let reach = (0..self.nodes.len())
            .map(|number| half(number).max(self.nodes[number].label.width()))
            .max()
            .unwrap_or(0)
            + GAP;
        let middle = if back.is_empty() { reach - GAP } else { reach + 2 * (back.len() - 1) };
        let top = |number: usize| number * PITCH;
        for (number, node) in self.nodes.iter().enumerate() {
            let (left, right) = (middle - half(number), middle + half(number));
            drawing.add(Shape::Box {
                corner: (left, top(number)),
                right,
                outline: node.outline,
                locations: Vec::new(),
            });
            drawing.text((left + 1, top(number) + 1), right - left - 1, &node.text);
            drawing.label((middle + 2, top(number).saturating_sub(1)), &node.label);
        }
        for (number, node) in self.nodes.iter().enumerate() {
            let downward = node.exits.iter().position(|exit| exit.1 == number + 1);
            for (index, &(answer, target)) in node.exits.iter().enumerate() {
                let (bottom, head) = ((middle, top(number) + 2), (middle, top(target) - 1));
                let lane =
                    |lanes: &[usize]| reach + 2 * lanes.iter().position(|&own| own == target).unwrap_or(0);
                let along = if target <= number { middle - lane(&back) } else { middle + lane(&ahead) };
                let mut points = if target == number + 1 {
                    drawing
                        .label((middle + 2 + 4 * usize::from(downward != Some(index)), bottom.1 + 1), answer);
                    vec![bottom]
                } else if index == 0 || downward.is_some() {
                    let side = if target <= number { middle - half(number) } else { middle + half(number) };
                    drawing.label((if target <= number { side - 4 } else { side + 2 }, top(number)), answer);
                    vec![(side, top(number) + 1), (along, top(number) + 1)]
                } else {
                    drawing.label(
                        (if target <= number { middle + 2 } else { middle - 3 }, bottom.1 + 1),
                        answer,
                    );
                    vec![bottom, (middle, bottom.1 + 1), (along, bottom.1 + 1)]
                };
                if points.len() > 1 {
                    points.extend([(along, head.1 - 1), (middle, head.1 - 1)]);
                }
                points.push(head);
                drawing.add(Shape::Arrow { points, has_dot: false, target });
            }
        }
        drawing
    }
}
