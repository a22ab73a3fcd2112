//! Counts depend on the task, the seed and the limits, and on nothing else.

mod support;

use sim::{Noise, Task};
use support::{counts, experiment, run, shots};

#[test]
fn threads_change_no_count() {
    for decoder in ["auto", "mbbp", "bplsd"] {
        let task = Task::new(experiment("bb72", Noise::Depolarizing, 0.07), decoder.parse().unwrap());
        for settings in [shots(3001), shots(100_000).with_max_errors(333)] {
            let [one, two, five] = [1, 2, 5].map(|threads| counts(run(&task, &settings.with_threads(threads))));
            assert!(one == two && two == five && (one.0 == 3001 || one.1 == 333));
        }
    }
}
