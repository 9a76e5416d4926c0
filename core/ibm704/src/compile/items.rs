//! The main program, which takes the items in turn and prints their answers.
//!
//! `TSX TRY,4` skips the instruction after it, which says where to go if what follows is undefined.

use lisp704_core::Value;
use lisp704_core::inner::code::RoutineId;
use lisp704_core::inner::law::{Members, Sets};
use lisp704_core::inner::whole::Work;

use super::lines::{Lines, size};
use super::{Compiled, Compiler};
use crate::assembler::Line;
use crate::instruction::SIGN;

/// Where the item starts that has so many before it.
pub(crate) fn item_label(index: usize) -> String {
    format!("I{index}")
}

impl Lines {
    /// Prints one truth value, or the other from its label.
    fn verdict(&mut self, [first, second]: [&str; 2], label: &str) {
        self.emit(&[&format!("CLA {first}"), "TRA *+2"]);
        self.at(label).emit(&[&format!("CLA {second}")]);
    }
}

impl Compiler {
    fn call(&mut self, id: RoutineId) -> String {
        format!("TSX {},4", self.label(id))
    }

    fn item(&mut self, main: &mut Lines, work: &Work) -> Compiled {
        match work {
            Work::Nothing => return Ok(()),
            Work::Redefine(name, function) => {
                main.emit(&[
                    &format!("CLA {}", self.constant(*function)?),
                    &format!("STO {}", self.global(name)?),
                ]);
                return Ok(());
            }
            Work::Define(name, id) => {
                main.emit(&["TSX TRY,4", "TRA *+3", &self.call(*id), &format!("STO {}", self.global(name)?)]);
                return Ok(());
            }
            Work::Print(id) => main.emit(&["TSX TRY,4", "TRA *+2", &self.call(*id)]),
            Work::Claim(id) => {
                let holds = self.fresh_label();
                main.emit(&["TSX TRY,4", &format!("TRA {holds}"), &self.call(*id)]);
                main.verdict(["FALSE", "TRUE"], &holds);
            }
            Work::Chain(sides) => {
                let [fails, done] = [(); 2].map(|()| self.fresh_label());
                main.emit(&["TSX TRY,4", &format!("TRA {done}"), &self.call(sides[0]), "STO FIRST"]);
                for &side in &sides[1..] {
                    main.emit(&[&self.call(side), "LDQ FIRST", "TSX SAME,4", &format!("TNZ {fails}")]);
                }
                main.verdict(["TRUE", "FALSE"], &fails);
                main.at(&done);
            }
            Work::Law(functions, sets) => self.law(main, functions, sets)?,
        }
        main.emit(&["TSX PRINT,4"]);
        Ok(())
    }

    /// A side that has no value gives the atom UNDEFINED, so two such sides agree. A law that no case tests prints that atom.
    fn law(&mut self, main: &mut Lines, functions: &[RoutineId], sets: &Sets) -> Compiled {
        let [next, over, fails] = [(); 3].map(|()| self.fresh_label());
        let labels: Vec<String> = sets.sets.iter().map(|_| self.fresh_label()).collect();
        main.emit(&["PXD 0,0", "STO TRIED", "STO TESTED"]);
        main.at(&next).emit(&[
            "TSX CASE,4",
            &format!("PZE -{}", labels[labels.len() - 1]),
            &format!("TRA {over}"),
        ]);
        for (index, &function) in functions.iter().enumerate() {
            let if_undefined = format!("TRA {}", if index == 0 { &next } else { "*+4" });
            main.emit(&["TSX TRY,4", &if_undefined, &self.call(function), "LDQ TUPLE", "TSX SPREAD,4"]);
            match index {
                0 => {}
                1 => main.emit(&["STO SIDE"]),
                _ => main.emit(&["LDQ SIDE", "TSX SAME,4", &format!("TNZ {fails}")]),
            }
        }
        main.emit(&["CLA SIDE", "SUB NOVAL", &format!("TZE {next}"), "CLA TESTED", "ADD ONE", "STO TESTED"]);
        main.emit(&[&format!("TRA {next}")]);
        let number = |count: u64| format!("OCT {:o}", count.min(SIGN - 1));
        for (index, set) in sets.sets.iter().enumerate() {
            if index == labels.len() - 1 {
                main.emit(&[&number(sets.wanted)]);
            }
            main.at(&labels[index]);
            for members in set {
                let (what, size) = match *members {
                    Members::Pairs(first, rest) => {
                        (format!("PZE -{},0,-{}", labels[rest], labels[first]), sets.size(first))
                    }
                    Members::End => (format!("MZE 0,0,{}", self.pointer(Value::END)?), 0),
                    Members::Only(ref leaf) => {
                        let value = self.whole.constant(leaf)?;
                        self.constant(value)?;
                        (format!("MZE 0,0,{}", self.pointer(value)?), 0)
                    }
                };
                main.emit(&[&number(sets.count(members)), &what, &number(size)]);
            }
        }
        self.most_arguments = self.most_arguments.max(sets.variables);
        main.at(&over).emit(&["CLA TESTED", "TNZ *+3", "CLA NOVAL", "TRA *+4"]);
        main.verdict(["TRUE", "FALSE"], &fails);
        Ok(())
    }

    pub(super) fn items(&mut self) -> Compiled<Vec<Line>> {
        self.system_constants()?;
        let (mut main, mut notation) = (Lines::default(), None);
        main.heading("THE ITEMS");
        main.at("ITEMS");
        let tasks = self.whole.tasks.clone();
        for (index, task) in tasks.iter().enumerate() {
            self.place = task.span;
            let first = main.written.len();
            let is_run = !matches!(task.work, Work::Nothing);
            if is_run && notation.replace(task.notation) != Some(task.notation) {
                self.punctuation(task.notation).iter().for_each(|instruction| main.emit(&[instruction]));
            }
            main.at(&item_label(index));
            if is_run {
                main.written.extend(self.remarks(&task.source));
            }
            self.item(&mut main, &task.work)?;
            self.take_room(size(&main.written[first..]))?;
        }
        main.at(&item_label(tasks.len())).emit(&["TRA FINISH"]);
        self.code_words += 1;
        Ok(main.written)
    }
}
