use crate::TannerGraph;

impl TannerGraph {
    /// Sorts the checks into layers in which no two share a variable, by a greedy colouring in index order.
    pub fn layers(&self) -> Vec<Vec<usize>> {
        let mut layers: Vec<Vec<usize>> = Vec::new();
        let mut layer_of = Vec::new();
        // The last check for which each layer was ruled out.
        let mut closed_to = Vec::new();
        for check in 0..self.check_count() {
            let neighbours = self.variables_of(check).iter().flat_map(|&variable| self.checks_of(variable));
            neighbours.filter(|&&other| other < check).for_each(|&other| closed_to[layer_of[other]] = check);
            let layer = closed_to.iter().position(|&last| last != check).unwrap_or(layers.len());
            if layer == layers.len() {
                layers.push(Vec::new());
                closed_to.push(check);
            }
            layers[layer].push(check);
            layer_of.push(layer);
        }
        layers
    }
}
