//! The places that values flow through, and the spreading of values along the ways between them.

use rustc_hash::FxHashSet;

use super::kinds::{ANY_PAIR, ANYTHING, FORM, FUNCTION, HEAD, Kinds, PAIR, UNKNOWN};

/// A variable, a result, or a half of the pairs that are made at one spot.
pub(super) type Point = usize;

/// The addresses and the decrements of all pairs together.
pub(super) const HALVES: [Point; 2] = [0, 1];
/// The values of all properties together, and the contents of all cells.
pub(super) const PROPERTIES: Point = 2;
pub(super) const CELLS: Point = 3;
/// How many origins of pairs a place tells apart.
pub(super) const MOST_ORIGINS: usize = 64;

#[derive(Default)]
pub(super) struct Values {
    pub(super) kinds: Kinds,
    pub(super) functions: FxHashSet<usize>,
    /// The halves of each pair that may be here.
    pub(super) pairs: Vec<[Point; 2]>,
    /// The kinds that cannot get here.
    barred: Kinds,
    flows_into: Vec<Point>,
    uses: Vec<Use>,
}

/// What is done with the values of a place.
#[derive(Clone)]
pub(super) enum Use {
    Call {
        arguments: Vec<Point>,
        is_variadic: bool,
        result: Point,
    },
    TakeHalf {
        half: usize,
        result: Point,
    },
    /// They are the first halves of the pairs at that place.
    Begin(Point),
}

#[derive(Clone, Copy)]
pub(super) enum Fact {
    Kinds(Kinds),
    Function(usize),
    Pair([Point; 2]),
}

pub(super) struct Signature {
    pub(super) parameters: Vec<Point>,
    pub(super) is_variadic: bool,
    pub(super) result: Point,
}

impl Signature {
    pub(super) fn accepts(&self, count: usize, is_variadic: bool) -> bool {
        self.parameters.len() == count && self.is_variadic == is_variadic
    }
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) places: Vec<Values>,
    pub(super) signatures: Vec<Signature>,
    /// The kinds of a value that comes from outside.
    pub(super) outside: Kinds,
    news: Vec<(Point, Fact)>,
}

impl Graph {
    pub(super) fn new(outside: Kinds) -> Self {
        let places = (0..=CELLS).map(|_| Values::default()).collect();
        Self { places, signatures: Vec::new(), outside, news: Vec::new() }
    }

    /// A new place, where the fact holds.
    pub(super) fn place(&mut self, fact: Fact) -> Point {
        let place = self.admitting(ANYTHING);
        self.tell(place, fact);
        place
    }

    /// A new place, which only these kinds can enter.
    pub(super) fn admitting(&mut self, kinds: Kinds) -> Point {
        self.places.push(Values { barred: !(kinds | UNKNOWN), ..Values::default() });
        self.places.len() - 1
    }

    /// A new place for those values of another that are of these kinds.
    pub(super) fn narrowed(&mut self, from: Point, kinds: Kinds) -> Point {
        let place = self.admitting(kinds);
        self.connect(from, place);
        place
    }

    /// A new place for the pairs of these halves.
    pub(super) fn pair(&mut self, halves: [Point; 2]) -> Point {
        let place = self.place(Fact::Pair(halves));
        self.connect(halves[0], HALVES[0]);
        self.connect(halves[1], HALVES[1]);
        self.add_use(halves[0], Use::Begin(place));
        place
    }

    pub(super) fn tell(&mut self, place: Point, fact: Fact) {
        self.news.push((place, fact));
    }

    /// All uses must be added before any fact is spread.
    pub(super) fn add_use(&mut self, place: Point, new: Use) {
        self.places[place].uses.push(new);
    }

    pub(super) fn connect(&mut self, from: Point, into: Point) {
        let known = &mut self.places[from];
        known.flows_into.push(into);
        if known.kinds != 0 {
            self.news.push((into, Fact::Kinds(known.kinds)));
        }
        self.news.extend(known.functions.iter().map(|&function| (into, Fact::Function(function))));
        self.news.extend(known.pairs.iter().map(|&halves| (into, Fact::Pair(halves))));
    }

    /// Notes a fact, and gives what is new in it.
    fn learn(&mut self, place: Point, fact: Fact) -> Option<Fact> {
        let known = &mut self.places[place];
        let implied = match fact {
            Fact::Kinds(kinds) => {
                let added = kinds & !known.kinds & !known.barred;
                known.kinds |= added;
                return (added != 0).then_some(Fact::Kinds(added));
            }
            Fact::Function(function) if known.barred & FUNCTION == 0 && known.functions.insert(function) => {
                FUNCTION
            }
            Fact::Pair(halves)
                if known.barred & PAIR == 0
                    && known.kinds & ANY_PAIR == 0
                    && !known.pairs.contains(&halves) =>
            {
                known.pairs.push(halves);
                if known.pairs.len() < MOST_ORIGINS { PAIR } else { PAIR | ANY_PAIR }
            }
            _ => return None,
        };
        self.tell(place, Fact::Kinds(implied));
        Some(fact)
    }

    pub(super) fn spread(&mut self) {
        while let Some((place, fact)) = self.news.pop() {
            let Some(fact) = self.learn(place, fact) else { continue };
            self.news.extend(self.places[place].flows_into.iter().map(|&into| (into, fact)));
            let uses = std::mem::take(&mut self.places[place].uses);
            for one in &uses {
                self.follow(one, fact);
            }
            self.places[place].uses = uses;
        }
    }

    fn follow(&mut self, one: &Use, fact: Fact) {
        if let (Use::Call { result, .. } | Use::TakeHalf { result, .. }, Fact::Kinds(kinds)) = (one, fact)
            && kinds & UNKNOWN != 0
        {
            self.tell(*result, Fact::Kinds(self.outside));
        }
        match (one, fact) {
            (Use::Call { arguments, is_variadic, result }, Fact::Function(callee))
                if self.signatures[callee].accepts(arguments.len(), *is_variadic) =>
            {
                for (index, &argument) in arguments.iter().enumerate() {
                    self.connect(argument, self.signatures[callee].parameters[index]);
                }
                self.connect(self.signatures[callee].result, *result);
            }
            (&Use::TakeHalf { half, result }, Fact::Pair(halves)) => self.connect(halves[half], result),
            (&Use::TakeHalf { half, result }, Fact::Kinds(kinds)) if kinds & ANY_PAIR != 0 => {
                self.connect(HALVES[half], result)
            }
            (&Use::Begin(list), Fact::Kinds(kinds)) if kinds & HEAD != 0 => {
                self.tell(list, Fact::Kinds(FORM))
            }
            _ => {}
        }
    }
}
