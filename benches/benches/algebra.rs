//! Rank, the subtree partition and exact distances.

use codes::{Bicycle, CssCode, Pauli};
use criterion::{Criterion, Throughput};
use tanner::TannerGraph;

fn code(name: &str) -> CssCode {
    name.parse::<Bicycle>().unwrap().code()
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for name in ["bb144", "bb756", "bb:48,48:x^3+y+y^2:y^3+x+x^2"] {
        let checks = code(name).checks(Pauli::Z).clone();
        let (dense, graph) = (checks.to_dense(), TannerGraph::new(checks));
        let mut group = criterion.benchmark_group(format!("{} qubits", dense.column_count()));
        group.bench_function("rank", |bencher| bencher.iter(|| dense.rank()));
        group.throughput(Throughput::Elements(graph.checks().entry_count() as u64));
        group.bench_function("partition, in edges", |bencher| bencher.iter(|| graph.subtrees()));
    }
    let gross = code("bb144");
    criterion
        .bench_function("distance of bb144", |bencher| bencher.iter(|| distance::exact(&gross, &Default::default())));
    criterion.final_summary();
}
