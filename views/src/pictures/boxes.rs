//! List structure as the paper's figures draw it (§4a): decrements lead right and addresses down.

use std::collections::{HashSet, VecDeque};

use unicode_width::UnicodeWidthStr;

use super::drawing::{Drawing, Outline, Point, Shape, Standing};
use super::structure::{Field, Register, Structure};

/// Columns of text that the narrowest box takes, with the arrow before it.
const NARROWEST: usize = 12;
/// Characters by which a label, whose letters are small, may be longer than the decrement below it.
const OVERHANG: usize = 5;
/// If more arrows than this would go round in a picture of the memory, their targets' locations stand for them.
const MOST_DETOURS: usize = 3;

/// The registers on a grid.
struct Grid<'a> {
    registers: &'a [Register],
    places: Vec<Option<Point>>,
    /// For each column, the first row with nothing in it or below it.
    depths: Vec<usize>,
    /// The fields whose arrows run straight. The others go round by the gaps between the boxes.
    straight: Vec<[bool; 2]>,
    /// Structures still to be placed at the left edge.
    waiting: VecDeque<usize>,
    /// The row in which the last of those starts.
    shelf: usize,
    /// In a picture of the memory, the rows at which its parts start.
    headings: Vec<(usize, &'static str)>,
    has_too_many_detours: bool,
}

impl<'a> Grid<'a> {
    fn new(structure: &'a Structure, columns: usize) -> Self {
        let (registers, count) = (&structure.registers[..], structure.registers.len());
        let mut grid = Self {
            registers,
            places: vec![None; count],
            depths: vec![0; columns],
            straight: vec![[false; 2]; count],
            waiting: VecDeque::new(),
            shelf: 0,
            headings: Vec::new(),
            has_too_many_detours: false,
        };
        for root in &structure.roots {
            grid.waiting.extend(grid.unplaced(root));
            while let Some(first) = grid.waiting.pop_front() {
                if grid.places[first].is_none() {
                    grid.start(first);
                }
            }
        }
        let fields = registers
            .iter()
            .zip(&grid.straight)
            .flat_map(|(register, straight)| register.fields.iter().zip(straight));
        let detours =
            fields.filter(|(field, is_straight)| matches!(field, Field::Pointer(_)) && !**is_straight);
        grid.has_too_many_detours = !grid.headings.is_empty() && detours.count() > MOST_DETOURS;
        grid
    }

    /// A register's fields as they are drawn.
    fn fields(&self, number: usize) -> [Field; 2] {
        [0, 1].map(|half| match self.registers[number].fields[half] {
            Field::Pointer(target) if self.has_too_many_detours && !self.straight[number][half] => {
                Field::location(self.registers[target].locations[0])
            }
            ref field => field.clone(),
        })
    }

    /// Places a structure below all the others. In a picture of the memory, which has many small
    /// ones, it goes beside the last if there is room.
    fn start(&mut self, first: usize) {
        let heading = self.registers[first].standing.map(Standing::heading);
        let continues_part = heading.is_some() && heading == self.headings.last().map(|&(_, last)| last);
        let beside = self.depths.iter().rposition(|&depth| depth > self.shelf).map_or(0, |last| last + 1);
        if continues_part && beside + self.chain(first, beside).len() <= self.depths.len() {
            return self.place(first, beside, self.shelf);
        }
        self.shelf = self.depths.iter().copied().max().unwrap_or(0);
        if let Some(heading) = heading.filter(|_| !continues_part) {
            self.headings.push((self.shelf, heading));
        }
        self.place(first, 0, self.shelf);
    }

    /// The unplaced chain of decrements, up to the first register for which the row has no room.
    fn chain(&self, first: usize, column: usize) -> Vec<usize> {
        let mut seen = HashSet::new();
        std::iter::successors(Some(first), |&number| self.unplaced(&self.registers[number].fields[1]))
            .take_while(|&number| seen.insert(number))
            .take(self.depths.len() - column + 1)
            .collect()
    }

    fn unplaced(&self, field: &Field) -> Option<usize> {
        if let Field::Pointer(number) = *field {
            self.places[number].is_none().then_some(number)
        } else {
            None
        }
    }

    /// Places a chain of decrements in a row. Its sublists follow from right to left, so no arrow down is crossed.
    fn place(&mut self, first: usize, column: usize, highest: usize) {
        let mut chain = self.chain(first, column);
        if column + chain.len() > self.depths.len() {
            self.waiting.extend(chain.pop());
        }
        let row = self.depths[column..column + chain.len()].iter().copied().fold(highest, usize::max);
        for (index, &number) in chain.iter().enumerate() {
            (self.places[number], self.depths[column + index]) = (Some((column + index, row)), row + 1);
            self.straight[number][1] = index + 1 < chain.len();
        }
        for (index, &number) in chain.iter().enumerate().rev() {
            if let Some(sublist) = self.unplaced(&self.registers[number].fields[0]) {
                self.straight[number][0] = true;
                self.place(sublist, column + index, row + 1);
            }
        }
    }

    fn placed(&self) -> impl Iterator<Item = (usize, &Register, Point)> {
        self.registers
            .iter()
            .zip(&self.places)
            .enumerate()
            .filter_map(|(number, (register, place))| Some((number, register, (*place)?)))
    }
}

/// A column or a row of the grid, in characters.
#[derive(Clone, Default)]
struct Band {
    start: usize,
    /// A column's address and decrement.
    widths: [usize; 2],
    /// The targets of the arrows that pass to the left of a column, or under a row.
    lanes: Vec<usize>,
}

impl Band {
    fn add_lane(&mut self, target: usize) {
        if !self.lanes.contains(&target) {
            self.lanes.push(target);
        }
    }

    fn lane(&self, target: usize) -> usize {
        self.lanes.iter().position(|&own| own == target).unwrap_or(0)
    }

    /// The first character of a field.
    fn field(&self, half: usize) -> usize {
        self.start + 1 + half * (self.widths[0] + 1)
    }

    fn middle(&self, half: usize) -> usize {
        self.field(half) + self.widths[half] / 2
    }

    fn end(&self) -> usize {
        self.field(1) + self.widths[1]
    }
}

fn bands(grid: &Grid<'_>) -> (Vec<Band>, Vec<Band>) {
    let mut columns = vec![Band { widths: [3, 3], ..Band::default() }; grid.depths.len()];
    let mut rows = vec![Band::default(); grid.depths.iter().copied().max().unwrap_or(0)];
    for (number, register, (column, row)) in grid.placed() {
        for (half, field) in grid.fields(number).iter().enumerate() {
            match *field {
                Field::Text(ref text) => {
                    columns[column].widths[half] = columns[column].widths[half].max(text.width() + 2)
                }
                Field::Pointer(target)
                    if !grid.straight[number][half]
                        && let Some(place) = grid.places[target] =>
                {
                    rows[row].add_lane(target);
                    columns[place.0].add_lane(target);
                }
                Field::Pointer(_) => {}
            }
        }
        columns[column].widths[1] =
            columns[column].widths[1].max(register.label.width().saturating_sub(OVERHANG));
    }
    let mut next = 0;
    for column in &mut columns {
        column.start = next + 2 * column.lanes.len() + usize::from(!column.lanes.is_empty());
        next = column.end() + 4 - usize::from(!column.lanes.is_empty());
    }
    next = 1;
    for (number, row) in rows.iter_mut().enumerate() {
        if grid.headings.iter().any(|&(first, _)| first == number) {
            next += if number == 0 { 1 } else { 2 };
        }
        row.start = next;
        next += 4 + row.lanes.len();
    }
    (columns, rows)
}

fn draw(grid: &Grid<'_>) -> Drawing {
    let ((columns, rows), mut drawing) = (bands(grid), Drawing::default());
    for &(row, heading) in &grid.headings {
        drawing.text((columns[0].start, rows[row].start - 2), 0, heading);
    }
    for (_, register, (column, row)) in grid.placed() {
        let (column, top) = (&columns[column], rows[row].start);
        let outline = register.standing.map_or(Outline::Plain, Outline::Register);
        let locations = register.locations.clone();
        drawing.add(Shape::Box { corner: (column.start, top), right: column.end(), outline, locations });
        drawing.add(Shape::Divider((column.field(1) - 1, top)));
        drawing.label((column.field(1) - 1, top - 1), &register.label);
    }
    for (number, _, (column, row)) in grid.placed() {
        let (column, row) = (&columns[column], &rows[row]);
        for (half, field) in grid.fields(number).iter().enumerate() {
            let from = (column.middle(half), row.start + 1);
            match *field {
                Field::Text(ref text) => {
                    drawing.text((column.field(half), from.1), column.widths[half], text)
                }
                Field::Pointer(target) => {
                    let Some((to, top)) =
                        grid.places[target].map(|(column, row)| (&columns[column], rows[row].start))
                    else {
                        continue;
                    };
                    let points = match (grid.straight[number][half], half) {
                        (true, 0) => vec![from, (from.0, top - 1)],
                        (true, _) => vec![from, (to.start - 1, from.1)],
                        (false, _) => {
                            let (across, along) =
                                (row.start + 3 + row.lane(target), to.start - 3 - 2 * to.lane(target));
                            vec![
                                from,
                                (from.0, across),
                                (along, across),
                                (along, top + 1),
                                (to.start - 1, top + 1),
                            ]
                        }
                    };
                    drawing.add(Shape::Arrow { points, has_dot: true, target });
                }
            }
        }
    }
    drawing
}

impl Structure {
    /// The diagram, with long lists wrapped to fit `width` characters if they can be.
    pub fn drawing(&self, width: usize) -> Drawing {
        if let [Field::Text(atom)] = &self.roots[..] {
            let mut drawing = Drawing::default();
            drawing.text((0, 0), 0, atom);
            return drawing;
        }
        let fitting = (3..=width / NARROWEST + 1)
            .rev()
            .map(|columns| draw(&Grid::new(self, columns)))
            .find(|drawing| drawing.width <= width);
        // When the arrows to shared structure are what is too wide, wrapping only adds more of them.
        fitting.unwrap_or_else(|| draw(&Grid::new(self, (width / NARROWEST / 2).max(2))))
    }
}
