//! Partitions the Z checks of the gross code into maximal subtrees.

use codes::{Bicycle, Pauli};
use tanner::TannerGraph;

fn main() -> Result<(), codes::Error> {
    let code = "bb144".parse::<Bicycle>()?.code();
    let graph = TannerGraph::new(code.checks(Pauli::Z).clone());
    println!("girth {:?}", graph.girth());
    for subtree in graph.subtrees() {
        println!("{:2} checks: {subtree:?}", subtree.len());
    }
    Ok(())
}
