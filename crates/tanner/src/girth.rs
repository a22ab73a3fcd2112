use crate::TannerGraph;

impl TannerGraph {
    /// The number of edges in a shortest cycle, or `None` for a forest.
    pub fn girth(&self) -> Option<usize> {
        // Nodes are the checks, then the variables. Every cycle passes through a check.
        let offset = self.check_count();
        let mut reached_from = vec![usize::MAX; offset + self.variable_count()];
        let mut girth = usize::MAX;
        let mut queue = Vec::new();
        for root in 0..offset {
            reached_from[root] = root;
            queue.clear();
            queue.push((root, root, 0));
            let mut next = 0;
            while let Some(&(node, parent, depth)) = queue.get(next).filter(|entry| 2 * (entry.2 + 1) < girth) {
                next += 1;
                let (neighbours, shift) = match node.checked_sub(offset) {
                    Some(variable) => (self.checks_of(variable), 0),
                    None => (self.variables_of(node), offset),
                };
                for neighbour in neighbours.iter().map(|index| index + shift).filter(|&other| other != parent) {
                    if reached_from[neighbour] == root {
                        girth = 2 * (depth + 1);
                    } else {
                        reached_from[neighbour] = root;
                        queue.push((neighbour, node, depth + 1));
                    }
                }
            }
        }
        (girth != usize::MAX).then_some(girth)
    }
}
