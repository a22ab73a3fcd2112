//! One input can have had another name in an earlier run, and that run should still resume.
//!
//! | Its name now | Its other names |
//! |---|---|
//! | `a/code.json`, beside a namesake | `code.json`, as it is called alone |
//! | `h.mtx+l.mtx`, matrices from files | `checks`, as matrices from memory are called |
//! | `checks` | That of any matrices in the file |

use std::collections::BTreeSet;

use formats::results::Row;
use inputs::{ModelKind, UNNAMED_CHECKS};

use crate::Task;

const CODE: &str = "code";

/// Renames all tasks of each input that the file holds only under another name. `rows` are those of the file.
pub(super) fn adopt(tasks: &mut [Task], rows: &[Row], is_held: impl Fn(&Task) -> bool) {
    let any_is_held = |tasks: &[Task]| tasks.iter().flat_map(Task::under_every_label).any(|task| is_held(&task));
    for key in [CODE, ModelKind::Checks.key()] {
        let name_of = |task: &Task| task.experiment().metadata()[key].as_str().map(String::from);
        let names: BTreeSet<_> = tasks.iter().filter_map(name_of).collect();
        for name in names {
            let places: Vec<_> =
                (0..tasks.len()).filter(|&place| name_of(&tasks[place]).as_ref() == Some(&name)).collect();
            let named = |name: &str| -> Vec<_> {
                let renamed =
                    |task: &Task| task.with_experiment(task.experiment().clone().with_label(key, name.into()));
                places.iter().map(|&place| renamed(&tasks[place])).collect()
            };
            let others = other_names(key, &name, rows);
            if others.is_empty() || any_is_held(&named(&name)) {
                continue;
            }
            // Two inputs must not come to share a label.
            let is_taken =
                |new: &Task| tasks.iter().any(|task| task.experiment().metadata() == new.experiment().metadata());
            let fits = |renamed: &Vec<Task>| any_is_held(renamed) && !renamed.iter().any(is_taken);
            if let Some(renamed) = others.into_iter().map(named).find(fits) {
                places.iter().zip(renamed).for_each(|(&place, task)| tasks[place] = task);
            }
        }
    }
}

/// Those of them that the file has.
fn other_names<'a>(key: &str, name: &str, rows: &'a [Row]) -> BTreeSet<&'a str> {
    let may_be_the_same = |other: &&str| match key {
        CODE => name.rsplit_once('/').is_some_and(|(_, file)| file == *other),
        _ => *other != name && [name, other].contains(&UNNAMED_CHECKS),
    };
    rows.iter().filter_map(|row| row.json_metadata[key].as_str()).filter(may_be_the_same).collect()
}
