//! The looks. Each only joins the three steps: it proposes, infers and checks.

mod first;
mod ladder;
mod later;

pub(crate) use self::first::FirstLook;
pub(crate) use self::later::LaterLooks;
