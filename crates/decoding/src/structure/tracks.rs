//! Finds the *tracks*: the detectors of one stabiliser through all rounds.
//!
//! A measurement error flips that stabiliser's detectors in two rounds, and nothing else. Such faults, the *links*, join
//! the detectors of a stabiliser into a path. With two stabilisers and three rounds, the links {0, 2}, {2, 4}, {1, 3} and
//! {3, 5} give the tracks {0, 2, 4} and {1, 3, 5}.

use std::collections::BTreeMap;

use tanner::Partition;

use super::columns::Columns;
use super::grouping::{Grouping, Source};

type Link = [usize; 2];

pub(super) fn find(columns: &Columns, sides: &Grouping, stated: Option<Grouping>) -> Grouping {
    let unobserved = columns.distinct().iter().filter(|&&fault| columns.observables_of(fault).is_empty());
    let links: Vec<Link> = unobserved.filter_map(|&fault| columns.checks_of(fault).try_into().ok()).collect();
    let inferred = infer(&links, sides);
    match stated {
        Some(stated) if is_borne_out(&stated, &inferred, &links) => stated,
        _ => inferred,
    }
}

/// Coordinates mislead where the stabilisers move between rounds. So stated tracks must
/// hold at least as many links as the guess does, and links must join most of each.
fn is_borne_out(stated: &Grouping, inferred: &Grouping, links: &[Link]) -> bool {
    let links_within = |tracks: &Grouping| {
        let track_of = tracks.of_checks();
        links.iter().filter(|&&[a, b]| track_of[a] == track_of[b]).count()
    };
    let steps = stated.of_checks().len() - stated.count();
    links_within(stated) >= links_within(inferred) && 2 * links_within(stated) > steps
}

fn infer(links: &[Link], sides: &Grouping) -> Grouping {
    let side_of = sides.of_checks();
    // Each check's place on its side.
    let mut places = vec![0; side_of.len()];
    for checks in sides.groups() {
        checks.iter().enumerate().for_each(|(place, &check)| places[check] = place);
    }
    let mut links: Vec<_> = links.iter().copied().filter(|&[a, b]| side_of[a] == side_of[b]).collect();
    links.sort_by_key(|&[a, _]| side_of[a]);
    let mut degrees = vec![0usize; side_of.len()];
    links.iter().flatten().for_each(|&check| degrees[check] += 1);

    let mut partition = Partition::new(side_of.len());
    for links in links.chunk_by(|a, b| side_of[a[0]] == side_of[b[0]]) {
        // If they form more than paths, some are faults of data qubits. Rounds are usually numbered alike, so then only
        // those are kept whose checks lie the commonest way apart.
        let form_paths = links.iter().flatten().all(|&check| degrees[check] <= 2);
        let stride = |&[a, b]: &Link| places[b] - places[a];
        let usual_stride = commonest(links.iter().map(stride));
        for link in links.iter().filter(|link| form_paths || Some(stride(link)) == usual_stride) {
            partition.join_all(link);
        }
    }
    Grouping::of_partition(partition, Source::Matrix)
}

/// Of several, the greatest.
fn commonest(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0usize) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(value, _)| value)
}
