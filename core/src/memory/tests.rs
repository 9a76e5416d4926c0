use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rstest::rstest;

use super::*;
use crate::{Datum, Number};

fn opened(storage: Storage, free: Option<u32>) -> Memory {
    let mut memory = Memory::new(storage, Some("NIL")).unwrap();
    memory.open(free, false);
    memory
}

fn reachable(memory: &Memory) -> BTreeSet<u32> {
    let mut found = BTreeSet::new();
    let mut waiting: Vec<Value> = memory.base.values().collect();
    while let Some(value) = waiting.pop() {
        if !value.is_pointer() || !found.insert(value.location()) {
            continue;
        }
        if value.kind() == kind::NUMBER && memory.word(value).address.mark_kind() == kind::DIGITS {
            found.extend(memory.word(value).digits_after(value));
        } else if Scalar::read(&memory.registers[..], value).is_none() {
            waiting.extend([memory.word(value).address, memory.word(value).decrement]);
        }
    }
    found
}

/// Builds and drops structure at random, keeping eight values.
fn churn(memory: &mut Memory, moves: &[(u8, usize, usize, i64)]) {
    memory.base.held = vec![Value::END; 8];
    for &(kind, left, right, number) in moves {
        let (first, rest) = (memory.base.held[left], memory.base.held[right]);
        let made = match kind {
            0 if right == 0 => memory.store_number(&Number::Float(number as f64)),
            0 if right == 1 => memory.store_number(&(num_bigint::BigInt::from(number) << (40 * left)).into()),
            0 => memory.store_number(&Number::Small(number >> (8 * left))),
            1 => memory.fresh_symbol(&format!("é{number}")),
            2 => Ok(Value::END),
            _ => memory.cons(first, rest),
        };
        memory.base.held[left] = made.unwrap_or(Value::END);
    }
}

fn moves() -> impl Strategy<Value = Vec<(u8, usize, usize, i64)>> {
    prop::collection::vec((0..8u8, 0..8usize, 0..8usize, any::<i64>()), 0..600)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(704), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn after_a_reclamation_each_register_is_reachable_or_free_and_never_both(moves in moves()) {
        let mut memory = opened(Storage::Ibm704, Some(200));
        churn(&mut memory, &moves);
        memory.reclaim();
        let (used, free) = (reachable(&memory), memory.free_list().collect::<BTreeSet<u32>>());
        prop_assert!(used.is_disjoint(&free));
        prop_assert_eq!(used.len() + free.len(), memory.size() as usize);
    }

    #[test]
    fn the_bitmap_marks_just_what_is_reachable(moves in moves()) {
        let mut memory = opened(Storage::default(), Some(20));
        memory.widen();
        churn(&mut memory, &moves);
        memory.reclaim();
        let wide = memory.wide.as_ref().unwrap();
        let marked: BTreeSet<u32> = (0..20_000).filter(|&at| wide.is_marked(Value::at(at))).collect();
        prop_assert_eq!(marked, reachable(&memory));
    }

    #[test]
    fn every_word_of_the_704_fits_36_bits(moves in moves()) {
        let mut memory = opened(Storage::Ibm704, None);
        churn(&mut memory, &moves);
        for location in 0..memory.size() {
            prop_assert!(memory.register(location).bits.is_some_and(|bits| bits < 1 << 36));
        }
    }

    #[test]
    fn print_names_and_numbers_come_back(name in any::<String>(), integer in any::<i128>(), shift in 0..127) {
        let mut memory = opened(Storage::Ibm704, None);
        let symbol = memory.intern(&name).unwrap();
        prop_assert_eq!(memory.print_name(symbol), Some(name));
        let number = Number::from(num_bigint::BigInt::from(integer >> shift));
        let stored = memory.store_number(&number).unwrap();
        prop_assert_eq!(memory.number(stored), Some(number));
    }
}

#[rstest]
#[case("DIFFERENTIATE", &[0o243126262551, 0o254563312163, 0o257777777777])]
#[case("= +.)-", &[0o136020333440])]
#[case("$*/,(Z", &[0o535461737471])]
fn print_names_have_the_704s_codes(#[case] name: &str, #[case] expected: &[u64]) {
    let mut memory = opened(Storage::Ibm704, None);
    let symbol = memory.intern(name).unwrap();
    assert_eq!(memory.register(symbol.location()).bits.unwrap() & 0o77777, 0o77777);
    let words = memory.word(memory.after_pname(symbol).unwrap()).address;
    assert_eq!(memory.bits_of(words).collect::<Vec<_>>(), expected);
}

#[test]
fn the_704_has_fifteen_thousand_free_registers_and_no_more() {
    let mut memory = opened(Storage::Ibm704, None);
    let list = (0..15_000).fold(Value::END, |list, _| memory.cons(Value::END, list).unwrap());
    assert_eq!(memory.reclamations(), 0);
    assert!(matches!(memory.cons(Value::END, list), Err(Limit::Storage(_))));
}

#[test]
fn deep_structure_is_stored_marked_and_compared() {
    let deep = (0..1_000_000).fold(Datum::atom("A"), |inner, _| Datum::pair(inner, Datum::atom("B")));
    let mut memory = opened(Storage::default(), None);
    let one = memory.store(&deep).unwrap();
    let other = memory.holding(&[one], |memory| memory.store(&deep)).unwrap();
    memory.holding(&[one, other], Memory::reclaim);
    assert!(memory.words_live() > 2_000_000);
    assert!(one != other && memory.same_expression(one, other));
}

#[test]
fn scattered_survivors_are_kept_and_the_dead_among_them_are_freed_early() {
    let mut memory = opened(Storage::default(), None);
    let atom = memory.intern("A").unwrap();
    memory.base.held = vec![Value::END];
    let mut most_marked = 0;
    for _ in 0..300 {
        memory.base.held[0] = Value::END;
        for _ in 0..1000 {
            memory.base.held[0] = memory.cons(atom, memory.base.held[0]).unwrap();
            memory.list(&[Value::END; 20]).unwrap();
        }
        assert_eq!(memory.list_elements(memory.base.held[0]), Some(vec![atom; 1000]));
        most_marked = most_marked.max(memory.words_live());
    }
    assert!(most_marked < 20_000, "{most_marked} words stayed marked");
}
