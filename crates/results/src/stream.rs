/// Names an endless sequence of shots. Two runs of one point on one stream take the same shots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stream {
    /// The seed.
    pub seed: u64,
    /// The shard. Those of one seed are independent.
    pub shard: u64,
}

impl Stream {
    /// What every [label](Self::label) starts with.
    pub const PREFIX: &str = "shots_of_seed_";

    /// The key under which rows count this stream's shots.
    pub fn label(self) -> String {
        format!("{}{}_shard_{}", Self::PREFIX, self.seed, self.shard)
    }
}
