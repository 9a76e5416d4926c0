//! Handing an exercise out, and marking an answer to it as `mark` does.

use lisp704_core::{Options, Storage};
use lisp704_views::DialectName;
use lisp704_views::inner::{Check, Exercise, Mark, Text};
use serde_json::{Value, json};

use crate::work::Work;

pub(crate) fn exercise(dialect: DialectName, options: &Options, text: &str) -> Exercise {
    let mut options = options.clone();
    options.storage = Storage::default();
    Exercise::new(dialect, options, Text { name: "the exercise".to_owned(), text: text.to_owned() })
}

fn checks(exercise: &Exercise) -> Result<Vec<Check>, String> {
    let first_line = |error: &String| error.lines().next().unwrap_or_default().replacen("error: ", "", 1);
    let (checks, _) =
        exercise.inspect(false).map_err(|errors| errors.first().map(first_line).unwrap_or_default())?;
    Ok(checks)
}

/// What a student is to get of the teacher's source.
pub(crate) fn handout(work: &Work<'_>) -> Result<Value, String> {
    let exercise = exercise(work.dialect, &work.options, work.source);
    checks(&exercise).map_err(|why| format!("This is no exercise yet: {why}."))?;
    if exercise.required.is_empty() {
        return Err("Name the functions that the student is to write, in a line such as `#: require f, g`."
            .to_owned());
    }
    Ok(json!({ "kind": "handout", "exercise": exercise.handout()?.text }))
}

pub(crate) fn marks(work: &Work<'_>) -> Value {
    let exercise = exercise(work.dialect, &work.options, work.exercise);
    let task = exercise.handout().map(|handout| handout.task).unwrap_or_default();
    let (verdicts, remarks) = match checks(&exercise) {
        Err(why) => (Vec::new(), vec![format!("The exercise cannot be used: {why}.")]),
        Ok(checks) => {
            let marks = exercise
                .mark(checks.len(), &Text { name: "program".to_owned(), text: work.source.to_owned() });
            let verdict =
                |(check, mark): (&Check, &Mark)| json!({ "check": check.text, "reasons": mark.reasons });
            // The page shows what cannot be read at its place.
            let remarks = marks.remarks.iter().filter(|_| marks.is_read).map(|lines| lines.join("; "));
            (checks.iter().zip(&marks.marks).map(verdict).collect(), remarks.collect())
        }
    };
    json!({ "kind": "marks", "task": task, "verdicts": verdicts, "remarks": remarks })
}
