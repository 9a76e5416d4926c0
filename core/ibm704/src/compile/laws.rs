//! The loop that tries a law, and the table of its cases.
//!
//! A side that has no value gives the atom UNDEFINED, so two such sides agree. A law that no case tests prints that atom.

use lisp704_core::Value;
use lisp704_core::inner::code::RoutineId;
use lisp704_core::inner::law::{Members, Sets};
use lisp704_core::inner::whole::Trial;

use super::lines::Lines;
use super::{Compiled, Compiler};
use crate::instruction::SIGN;

fn number(count: u64) -> String {
    format!("OCT {:o}", count.min(SIGN - 1))
}

impl Compiler {
    /// A base register for this law alone.
    fn register(&mut self, remark: &str) -> String {
        let label = self.fresh_label();
        self.data.hold(&label, "0", remark);
        label
    }

    /// Applies a part of the law to the case in a register.
    fn try_on(&mut self, main: &mut Lines, part: RoutineId, case: &str, if_undefined: &str) {
        let [otherwise, load] = [format!("TRA {if_undefined}"), format!("LDQ {case}")];
        main.emit(&["TSX TRY,4", &otherwise, &self.call(part), &load, "TSX SPREAD,4"]);
    }

    pub(super) fn law(&mut self, main: &mut Lines, trial: &Trial) -> Compiled {
        let [over, fails, done] = [(); 3].map(|()| self.fresh_label());
        // One loop for the variables that have no range, and one inside it for each range.
        let loops: Vec<String> = (0..=trial.ranges.len()).map(|_| self.fresh_label()).collect();
        let sets: Vec<String> = trial.sets.sets.iter().map(|_| self.fresh_label()).collect();
        let (next, mut case) =
            (&loops[loops.len() - 1], self.register("the case on which a law is being tried"));
        main.emit(&["TSX LAW,4", &format!("PZE 0,0,1-{next}")]);
        let [all, ends] = [format!("PZE -{}", sets[sets.len() - 1]), format!("TRA {over}")];
        main.at(&loops[0]).emit(&["TSX CASE,4", &all, &ends, &format!("STO {case}")]);
        for (&range, labels) in trial.ranges.iter().zip(loops.windows(2)) {
            let left = self.register("what is left of a range");
            self.try_on(main, range, &case, &labels[0]);
            main.emit(&["TSX RANGE,4", &format!("STO {left}")]);
            main.at(&labels[1]).emit(&[&format!("CLA {left}"), "TSX EACH,4", &format!("TRA {}", labels[0])]);
            main.emit(&[&format!("STQ {left}"), &format!("LDQ {case}"), "TSX CONS,4"]);
            case = self.register("the case with one more value");
            main.emit(&[&format!("STO {case}")]);
        }
        main.emit(&["TSX TALLY,4", &number(trial.most_cases), &ends]);
        let side = self.register("the value of a law's first side");
        for (index, &part) in trial.parts.iter().enumerate() {
            self.try_on(main, part, &case, if index == 0 { next } else { "*+4" });
            match index {
                0 => {}
                1 => main.emit(&[&format!("STO {side}")]),
                _ => main.emit(&[&format!("LDQ {side}"), "TSX SAME,4", &format!("TNZ {fails}")]),
            }
        }
        main.emit(&[&format!("CLA {side}"), "SUB NOVAL", &format!("TZE {next}")]);
        main.emit(&["CLA TESTED", "ADD ONE", "STO TESTED", &format!("TRA {next}")]);
        self.sets(main, &trial.sets, &sets)?;
        self.most_arguments = self.most_arguments.max(trial.variables);
        main.at(&fails).emit(&["TSX TRY,4", "HTR *", "CLA FALSE", &format!("TRA {done}")]);
        main.at(&over).emit(&["TSX TRY,4", &format!("TRA {done}"), "CLA TESTED", "TZE NOTEST", "CLA TRUE"]);
        main.at(&done).emit(&["LDQ ZERO", "STQ PASSED", "TSX ANSWER,4"]);
        Ok(())
    }

    fn sets(&mut self, main: &mut Lines, sets: &Sets, labels: &[String]) -> Compiled {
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
        Ok(())
    }
}
