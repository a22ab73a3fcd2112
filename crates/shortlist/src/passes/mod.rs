//! The passes. Each only joins the three steps: it proposes, infers and checks.

mod numbers;
mod side;
mod window;

pub(crate) use self::side::SidePass;
pub(crate) use self::window::WindowPasses;
