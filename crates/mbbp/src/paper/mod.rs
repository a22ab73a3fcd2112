//! The paper's decoder, MBBP-LD. Start with [`algorithm_1`].

mod algorithm_1;
mod decoder;
mod fallback;
mod members;
mod race;
mod settings;

pub use self::decoder::MbbpDecoder;
pub use self::fallback::Fallback;
pub use self::settings::{MbbpSettings, Repeats};
