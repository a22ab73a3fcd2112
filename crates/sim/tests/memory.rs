//! Nothing is allocated for a shot, and memory does not grow over a sweep.

mod support;

use sim::{Stream, Worker};

#[test]
fn a_warm_worker_allocates_nothing_for_a_shot_and_keeps_nothing() {
    for decoder in ["bp", "bp:method=sum-product,iters=5", "bposd", "relay:legs=5", "mbbp", "auto"] {
        let mut worker = Worker::new(&support::task("bb72", 0.04, decoder)).unwrap();
        let mut run = |first| drop(worker.run(Stream::new(0), first..first + 10_000).unwrap());
        (0..3).for_each(|round| run(round * 10_000));
        let used = allocation_counter::measure(|| run(30_000));
        // The list of failures grows by doubling, and a list of candidates may reach a new length.
        assert!(used.count_total < 100 && used.bytes_current < 100_000, "{decoder}: {used:?}");
    }
}
