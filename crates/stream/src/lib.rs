//! Decodes a circuit's detection events while its rounds arrive, in constant time and memory a round.
//!
//! ```
//! use stream::{Model, Settings, Stream};
//!
//! // A repetition code on three bits. Each round has two detectors, and two more follow the last.
//! let text = "repeat 1000000 {
//!     error(0.01) D0 L0
//!     error(0.01) D0 D1
//!     error(0.01) D1
//!     error(0.01) D0 D2
//!     error(0.01) D1 D3
//!     shift_detectors 2
//! }
//! detector D1";
//! let mut stream = Stream::new(&Model::from_dem("repetition".into(), text.as_bytes())?, &Settings::default())?;
//!
//! // The first bit flips in round 3. The loop may end after any pass.
//! for round in 0..100 {
//!     stream.push(&[round == 3, false])?;
//! }
//! assert!(stream.flips().get(0));
//! assert!(stream.finish(&[false, false])?.flips.get(0));
//! # Ok::<(), stream::Error>(())
//! ```
//!
//! # The idea
//!
//! The search is `auto`'s. The crate `shortlist` runs it a round at a time, and forgets a round some thirty rounds later. This
//! crate gives it a model to run on.
//!
//! A model without a loop is used as it is. Of a loop, only enough passes are unrolled for all that the search remembers. That
//! is the *frame*. When the stream reaches the frame's last pass and more bits come, all that the search knows moves back by
//! a period, as on a treadmill. So the end of the circuit is always just ahead:
//!
//! ```text
//! the frame     start │ 1 │ 2 │ 3 │ 4 │ end
//! 4 passes in   start │ 1 │ 2 │ 3 │ 4 │
//! 5 passes in         │ 2 │ 3 │ 4 │ 5 │         pass 1 is committed
//! ```
//!
//! A shot that ends before the frame is full needs a shorter frame. Its bits have been kept, and are decoded again on that.
#![forbid(unsafe_code)]

mod error;
mod frame;
mod loops;
mod model;
mod rounds;
mod run;
mod settings;
mod stream;

pub use {decoding, gf2, mbbp};

pub use self::error::Error;
#[doc(hidden)]
pub use self::frame::Frame;
pub use self::model::Model;
pub use self::settings::Settings;
pub use self::stream::{Prediction, Stream};
