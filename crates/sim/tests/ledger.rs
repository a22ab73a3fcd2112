//! Result files: resuming, crashes and merging.

mod support;

use std::fs;
use std::ops::ControlFlow;
use std::path::Path;

use sim::{Error, Ledger, Settings, Stream, Tally, Task};
use support::{counts, run, shots, task};

fn resume(path: &Path, task: &Task, settings: &Settings) -> Tally {
    Ledger::open(path).unwrap().run(task, settings, |_| ControlFlow::Continue(())).unwrap()
}

fn sections(path: &Path) -> Vec<Vec<formats::results::Row>> {
    formats::results::read(fs::File::open(path).unwrap()).unwrap().sections
}

#[test]
fn a_file_cut_at_any_byte_resumes_to_the_counts_of_one_run() {
    let folder = tempfile::tempdir().unwrap();
    let (path, task) = (folder.path().join("r.csv"), task("coprime30", 0.08, "bp:iters=5,scale=0.9"));
    let expected = counts(run(&task, &shots(300)));
    for count in [77, 150, 150, 300] {
        resume(&path, &task, &shots(count));
    }
    let whole = fs::read(&path).unwrap();
    for end in 0..=whole.len() {
        fs::write(&path, &whole[..end]).unwrap();
        assert_eq!(counts(resume(&path, &task, &shots(300))), expected, "cut at {end}");
        let [sum] = &sim::merge(&sections(&path)).unwrap()[..] else { panic!("cut at {end}") };
        assert_eq!((sum.shots, sum.errors), (300, expected.1), "cut at {end}");
    }
}

#[test]
fn changed_settings_never_mix() {
    let tasks = [
        ("bb72", 0.05, "bp"),
        ("bb72", 0.051, "bp"),
        ("bb90", 0.05, "bp"),
        ("bb72", 0.05, "bp:iters=99"),
        ("bb72", 0.05, "auto"),
        ("bb72", 0.05, "auto:seed=1"),
    ];
    let ids: std::collections::HashSet<_> =
        tasks.iter().map(|&(code, p, decoder)| task(code, p, decoder).strong_id()).collect();
    assert_eq!(ids.len(), tasks.len());
    assert!(ids.contains(&task("bb72", 0.05, "bp:iters=100,schedule=serial").strong_id()));
}

#[test]
fn a_second_writer_and_a_foreign_file_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("r.csv");
    let first = Ledger::open(&path).unwrap();
    assert!(matches!(Ledger::open(&path), Err(Error::Locked)));
    drop(first);
    for text in ["my thesis", "a,b\n1,2\n", "shots,errors,discards,seconds,decoder,strong_id,json_metadata\n"] {
        fs::write(&path, text).unwrap();
        assert!(Ledger::open(&path).is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn merging_adds_shards_and_refuses_repeats() {
    let task = task("bb72", 0.05, "bp");
    let file = |shard, count| vec![task.row(Stream::new(0).with_shard(shard).unwrap(), &Tally::new(count, 5))];
    let sum = sim::merge(&[file("0/2", 100), file("1/2", 50)]).unwrap();
    assert_eq!((sum.len(), sum[0].shots, sum[0].errors), (1, 150, 10));
    for files in [[file("0/2", 100), file("0/1", 70)], [file("0/2", 100), file("2/2", 70)], [sum, file("1/2", 9)]] {
        assert!(matches!(sim::merge(&files), Err(Error::SameShots { .. })));
    }
}

#[test]
fn a_point_under_an_older_method_is_named_and_kept_apart() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("r.csv");
    let (older, other) = (task("bb72", 0.05, "auto"), task("bb72", 0.05, "bp"));
    [&older, &other].into_iter().for_each(|task| _ = resume(&path, task, &shots(300)));
    assert_eq!(Ledger::open(&path).unwrap().older_method(&older), None);

    fs::write(&path, fs::read_to_string(&path).unwrap().replace(&older.strong_id(), "of-another-version")).unwrap();
    let ledger = Ledger::open(&path).unwrap();
    assert!(ledger.older_method(&older).unwrap().starts_with("300 shots of auto"));
    assert_eq!(ledger.older_method(&other), None);
    assert_eq!([&older, &other].map(|task| ledger.tally(task, shots(0).stream).shots), [0, 300]);
}

#[test]
fn a_torn_first_row_of_each_of_our_decoders_is_known_for_ours() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("r.csv");
    for decoder in sim::DecoderSpec::all() {
        let row =
            task("coprime30", 0.08, &decoder.to_string()).row_from(Stream::default(), 0, &Tally::new(10, 1)).to_line();
        fs::write(&path, format!("{}\n{}", formats::results::HEADER, &row[..row.len() - 25])).unwrap();
        let opened = Ledger::open(&path);
        assert!(
            opened.is_ok_and(|ledger| ledger.torn_line() == Some(2)),
            "add {decoder} to crates/results/src/torn.rs"
        );
    }
}
