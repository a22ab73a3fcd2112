//! Random histories of results files, against a model that knows which shots each file holds.

mod support;

use std::collections::BTreeSet;
use std::fs;
use std::ops::ControlFlow;
use std::path::PathBuf;

use formats::results::HEADER;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use sim::{Ledger, Settings, Stream, Sum, Task, Worker, merge_files};

const MOST_SHOTS: u64 = 400;
const SHARDS: u64 = 3;
const FILES: usize = 3;

/// As other programs write them, with the metadata that must come through a merge.
const FOREIGN: [(&str, &str); 3] = [
    (r#"      1000,        37,         0,    3.60,bposd,ID,"{""d"":5}","#, r#"{""d"":5}"#),
    (
        r#"1000,37,0,3600.0,pymatching,ID,"{""T1"":Infinity,""A"":1e-05}","{""a"":-1}""#,
        r#"{""T1"":Infinity,""A"":1e-05}"#,
    ),
    (r#"1000,37,0,0.5,bp,ID,"{""z"":NaN}","#, r#"{""z"":NaN}"#),
];

/// A line of a file, and what it holds.
#[derive(Clone, Default)]
struct Line {
    text: String,
    /// Each shot with its shard.
    shots: Vec<(u64, u64)>,
    foreign: Option<&'static str>,
    is_cut: bool,
}

struct World {
    folder: tempfile::TempDir,
    files: [Vec<Line>; FILES],
    task: Task,
    failing: BTreeSet<(u64, u64)>,
    random: Random,
    /// Steps that went through, and steps that were refused.
    outcomes: [usize; 2],
}

fn stream(shard: u64) -> Stream {
    Stream::new(9).with_job(&format!("{shard}/{SHARDS}")).unwrap()
}

fn shots_of(lines: &[Line]) -> Vec<(u64, u64)> {
    lines.iter().flat_map(|line| line.shots.clone()).collect()
}

fn has_overlap(lines: &[Line]) -> bool {
    shots_of(lines).len() > shots_of(lines).into_iter().collect::<BTreeSet<_>>().len()
}

impl World {
    fn new(seed: u64) -> Self {
        let task = support::task("coprime30", 0.1, "bp:iters=4,scale=0.9");
        let mut worker = Worker::new(&task).unwrap();
        let mut failures = |shard| worker.run(stream(shard), 0..MOST_SHOTS).unwrap().into_parts().1;
        let failing =
            (0..SHARDS).flat_map(|shard| failures(shard).into_iter().map(move |(shot, _)| (shard, shot))).collect();
        Self {
            folder: tempfile::tempdir().unwrap(),
            files: Default::default(),
            task,
            failing,
            random: Random::seed_from_u64(seed),
            outcomes: [0; 2],
        }
    }

    fn path(&self, file: usize) -> PathBuf {
        self.folder.path().join(format!("{file}.csv"))
    }

    fn text(&self, file: usize) -> String {
        self.files[file].iter().map(|line| line.text.as_str()).collect()
    }

    fn store(&mut self, file: usize, lines: Vec<Line>) {
        self.files[file] = lines;
        fs::write(self.path(file), self.text(file)).unwrap();
    }

    /// A step may be refused only for a cause, and must then change nothing.
    fn assert_refusal_is_fair(&mut self, lines: &[Line], file: usize) {
        assert!(has_overlap(lines) || lines.iter().any(|line| line.is_cut || line.foreign.is_some()));
        assert_eq!(fs::read_to_string(self.path(file)).unwrap(), self.text(file));
        self.outcomes[1] += 1;
    }

    /// The file's total is that of one clean count of these shots.
    fn assert_total(&mut self, file: usize, shots: &BTreeSet<(u64, u64)>) {
        let rows = Sum::of_files(&[self.path(file)]).unwrap().rows;
        let total = rows
            .iter()
            .find(|row| row.strong_id == self.task.strong_id())
            .map_or((0, 0), |row| (row.shots, row.errors));
        assert_eq!(total, (shots.len() as u64, shots.intersection(&self.failing).count() as u64));
        self.outcomes[0] += 1;
    }

    fn run(&mut self, file: usize) {
        let (shard, count) = (self.random.random_range(0..SHARDS), self.random.random_range(1..=MOST_SHOTS));
        let settings = Settings::default().with_max_shots(count).with_stream(stream(shard)).with_threads(1);
        let before = self.files[file].clone();
        let outcome = Ledger::open(&self.path(file))
            .and_then(|mut ledger| ledger.run(&self.task, &settings, |_| ControlFlow::Continue(())));
        let after = fs::read_to_string(self.path(file)).unwrap();
        if outcome.is_err() {
            // Opening may have ended the last line, or dropped a torn one of ours.
            let kept = before.iter().take(
                before.len() - usize::from(before.last().is_some_and(|line| line.is_cut && line.foreign.is_none())),
            );
            assert!(after.starts_with(&kept.map(|line| line.text.as_str()).collect::<String>()));
            self.store(file, before.clone());
            return self.assert_refusal_is_fair(&before, file);
        }

        let mut lines = before;
        lines.pop_if(|line| line.is_cut && line.foreign.is_none() && !line.text.ends_with('\n'));
        lines.last_mut().into_iter().filter(|line| !line.text.ends_with('\n')).for_each(|line| line.text.push('\n'));
        let old: String = lines.iter().map(|line| line.text.as_str()).collect();
        let held: BTreeSet<_> = shots_of(&lines).into_iter().collect();
        let mut new = (0..count).map(|shot| (shard, shot)).filter(|shot| !held.contains(shot));
        for text in after
            .strip_prefix(&old)
            .unwrap_or_else(|| panic!("more than a torn line of ours has changed:\n{old}\n{after}"))
            .split_inclusive('\n')
        {
            let shots = text.split(',').next().unwrap().parse().unwrap_or(0);
            lines.push(Line { text: text.into(), shots: new.by_ref().take(shots).collect(), ..Line::default() });
        }
        assert!(new.next().is_none() && !has_overlap(&lines));
        self.files[file] = lines;
        self.assert_total(file, &shots_of(&self.files[file]).into_iter().collect());
    }

    fn cut(&mut self, file: usize) {
        let mut lines = self.files[file].clone();
        lines.truncate(lines.len() - self.random.random_range(0..2).min(lines.len()));
        let Some(last) = lines.last_mut() else { return };
        let whole = last.text.trim_end().len();
        let before_counts = last.text.rfind(",\"{").map_or(whole, |comma| comma + 1);
        let end = *[self.random.random_range(1..=whole), before_counts, whole].choose(&mut self.random).unwrap();
        // A foreign row that is cut within its first five fields is the start of one of ours, for all anyone can tell.
        let end = if last.foreign.is_some() && !last.text.starts_with(' ') { end.max(whole.min(40)) } else { end };
        last.text.truncate(end);
        if end < whole {
            last.is_cut = true;
            last.shots.clear();
        }
        if !last.text.trim().is_empty() {
            self.store(file, lines);
        }
    }

    /// As by `awk`, which ends every line, with or without the second header.
    fn join(&mut self, file: usize, other: usize) {
        let skipped = usize::from(!self.files[file].is_empty() && self.random.random());
        let mut lines: Vec<_> =
            self.files[file].iter().chain(self.files[other].iter().skip(skipped)).cloned().collect();
        lines.iter_mut().filter(|line| !line.text.ends_with('\n')).for_each(|line| line.text.push('\n'));
        self.store(file, lines);
    }

    fn merge(&mut self, file: usize, other: usize) {
        let all = [self.files[file].clone(), self.files[other].clone()].concat();
        if all.iter().any(|line| line.is_cut && line.text.ends_with(",\n")) {
            // Such a row is whole but for its range. It counts as long as no other row of its id could overlap it.
            return;
        }
        if merge_files(&[self.path(file), self.path(other)], &self.path(file), |_| {}).is_err() {
            return self.assert_refusal_is_fair(&all, file);
        }
        assert!(!has_overlap(&all));
        let (text, id) = (fs::read_to_string(self.path(file)).unwrap(), self.task.strong_id());
        assert!(
            all.iter()
                .filter(|line| !line.is_cut)
                .filter_map(|line| line.foreign)
                .all(|metadata| text.contains(metadata))
        );
        let line = |text: &str| Line {
            text: text.into(),
            shots: if text.contains(&id) { shots_of(&all) } else { Vec::new() },
            foreign: FOREIGN.iter().map(|foreign| foreign.1).find(|metadata| text.contains(metadata)),
            is_cut: false,
        };
        self.files[file] = text.split_inclusive('\n').map(line).collect();
        self.assert_total(file, &shots_of(&all).into_iter().collect());
    }

    fn add_foreign_row(&mut self, file: usize) {
        let mut lines = self.files[file].clone();
        lines.extend(lines.is_empty().then(|| Line { text: format!("{HEADER}\n"), ..Line::default() }));
        if lines.last().is_some_and(|line| line.text.ends_with('\n')) {
            let (text, metadata) = FOREIGN.choose(&mut self.random).unwrap();
            let text = text.replace("ID", &format!("x{:x}", self.random.random::<u64>()))
                + ["\n", ""].choose(&mut self.random).unwrap();
            lines.push(Line { text, foreign: Some(metadata), ..Line::default() });
            self.store(file, lines);
        }
    }

    fn delete_row(&mut self, file: usize) {
        let mut lines = self.files[file].clone();
        if lines.len() > 2 {
            lines.remove(self.random.random_range(1..lines.len() - 1));
            self.store(file, lines);
        }
    }
}

#[test]
fn totals_are_those_of_one_clean_run_or_the_step_is_refused_and_no_foreign_byte_changes() {
    let mut outcomes = [0; 2];
    for seed in 0..150 {
        let mut world = World::new(seed);
        (0..FILES).for_each(|file| world.store(file, Vec::new()));
        for _ in 0..30 {
            let file = world.random.random_range(0..FILES);
            let other = (file + world.random.random_range(1..FILES)) % FILES;
            match world.random.random_range(0..16) {
                0..7 => world.run(file),
                7 | 8 => world.cut(file),
                9 => world.join(file, other),
                10 | 11 => world.merge(file, other),
                12 => world.add_foreign_row(file),
                13 | 14 => world.delete_row(file),
                _ => world.store(file, Vec::new()),
            }
        }
        outcomes = [0, 1].map(|kind| outcomes[kind] + world.outcomes[kind]);
    }
    assert!(outcomes[0] > 1000 && outcomes[1] > 100, "{outcomes:?}");
}
