//! The main program, which takes the items in turn and prints their answers.
//!
//! `TSX TRY,4` skips the instruction after it, which says where to go if what follows is undefined.

use lisp704_core::inner::code::RoutineId;
use lisp704_core::inner::whole::Work;

use super::lines::Lines;
use super::{Compiled, Compiler};
use crate::assembler::Line;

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
    pub(super) fn call(&mut self, id: RoutineId) -> String {
        format!("TSX {},4", self.label(id))
    }

    fn item(&mut self, main: &mut Lines, work: &Work) -> Compiled {
        match work {
            Work::Nothing => {}
            Work::Redefine(name, function) => {
                main.emit(&[
                    &format!("CLA {}", self.constant(*function)?),
                    &format!("STO {}", self.global(name)?),
                ]);
            }
            Work::Define(name, id) => {
                let store = format!("STO {}", self.global(name)?);
                main.emit(&["TSX TRY,4", "TRA *+3", &self.call(*id), &store, "TSX REPORT,4"]);
            }
            Work::Print(id) => main.emit(&["TSX TRY,4", "TRA *+2", &self.call(*id), "TSX ANSWER,4"]),
            Work::Claim(id) => {
                let holds = self.fresh_label();
                main.emit(&["TSX TRY,4", &format!("TRA {holds}"), &self.call(*id)]);
                main.verdict(["FALSE", "TRUE"], &holds);
                main.emit(&["TSX PRINT,4"]);
            }
            Work::Chain(sides) => {
                let [fails, done] = [(); 2].map(|()| self.fresh_label());
                main.emit(&["TSX TRY,4", &format!("TRA {done}"), &self.call(sides[0]), "STO FIRST"]);
                for &side in &sides[1..] {
                    main.emit(&[&self.call(side), "LDQ FIRST", "TSX SAME,4", &format!("TNZ {fails}")]);
                }
                main.verdict(["TRUE", "FALSE"], &fails);
                main.at(&done).emit(&["TSX ANSWER,4"]);
            }
            Work::Law(trial) => self.law(main, trial)?,
        }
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
            self.add_code(&main.written[first..])?;
        }
        main.at(&item_label(tasks.len())).emit(&["TRA FINISH"]);
        self.code_words += 1;
        Ok(main.written)
    }
}
