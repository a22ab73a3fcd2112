//! Result files: resuming, crashes and merging.

mod support;

use std::fs;
use std::ops::ControlFlow;
use std::path::Path;

use sim::{DecoderSpec, Error, Ledger, Settings, Stream, Tally, Task};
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
fn specs_print_as_they_parse() {
    for text in [
        "bp",
        "bp:method=sum-product,schedule=layered",
        "bposd:scale=0.5,search=exhaustive,order=3",
        "mbbp:tau=1,members=4,fallback=longer,longer_iters=7",
        "auto:effort=2.5,memory=-0.1..0.3,joint=off",
    ] {
        let spec: DecoderSpec = text.parse().unwrap();
        assert_eq!((spec.to_string().as_str(), format!("{spec:#}").parse::<DecoderSpec>().unwrap()), (text, spec));
    }
    for text in [
        "",
        "osd",
        "bp:tau=1",
        "bp:iters",
        "bp:iters=0",
        "bp:iters=1,iters=2",
        "bp:scale=0",
        "bp:scale=nan",
        "bp:method=sum-product,scale=0.5",
        "mbbp:tau=2",
        "auto:effort=inf",
        "auto:memory=0.5..0.1",
    ] {
        assert!(text.parse::<DecoderSpec>().is_err(), "{text}");
    }
}
