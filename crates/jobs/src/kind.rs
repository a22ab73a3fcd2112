//! The kind of an error, from its type and never from its message, which may quote the user.

use std::error::Error;
use std::io;

use inputs::analyser;
use resources::memory::Shortage;

/// What a caller can do about an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An argument, or what a file holds, is wrong.
    Invalid,
    /// A file cannot be opened, locked or written.
    File(io::ErrorKind),
    /// The memory cannot be had.
    Memory,
}

/// What one error says: its kind, or that it only wraps another.
enum Step<'a> {
    Is(Kind),
    Wraps(&'a (dyn Error + 'static)),
}

impl Kind {
    /// The kind of any error of our crates. Most wrappers are transparent, so [`Error::source`] would pass over them.
    pub fn of(error: &(dyn Error + 'static)) -> Self {
        match step(error) {
            Some(Step::Is(kind)) => kind,
            Some(Step::Wraps(cause)) => Self::of(cause),
            None => Self::Invalid,
        }
    }
}

fn step<'a>(error: &'a (dyn Error + 'static)) -> Option<Step<'a>> {
    use Step::{Is, Wraps};
    const IN_USE: Kind = Kind::File(io::ErrorKind::ResourceBusy);

    if error.is::<Shortage>() {
        return Some(Is(Kind::Memory));
    }
    if let Some(error) = error.downcast_ref::<io::Error>() {
        return Some(Is(Kind::File(error.kind())));
    }
    if let Some(formats::Error::Memory(cause)) = error.downcast_ref() {
        return Some(Wraps(cause));
    }
    if let Some(decoding::Error::Memory(cause)) = error.downcast_ref() {
        return Some(Wraps(cause));
    }
    if let Some(distance::Error::Memory(cause)) = error.downcast_ref() {
        return Some(Wraps(cause));
    }
    if let Some(error) = error.downcast_ref::<analyser::Error>() {
        return match error {
            analyser::Error::Text(cause) => Some(Wraps(cause)),
            analyser::Error::Memory(cause) => Some(Wraps(cause)),
            _ => None,
        };
    }
    if let Some(error) = error.downcast_ref::<inputs::Error>() {
        return match error {
            inputs::Error::Open { cause, .. } => Some(Wraps(cause)),
            inputs::Error::InFile { cause, .. } | inputs::Error::NotCss(cause) => Some(Wraps(&**cause)),
            inputs::Error::Format(cause) => Some(Wraps(cause)),
            inputs::Error::Problem(cause) => Some(Wraps(cause)),
            inputs::Error::Circuit(cause) => Some(Wraps(cause)),
            _ => None,
        };
    }
    if let Some(error) = error.downcast_ref::<sim::Error>() {
        return match error {
            sim::Error::Io(cause) | sim::Error::Unwritable { cause, .. } => Some(Wraps(cause)),
            sim::Error::Locked | sim::Error::Replaced => Some(Is(IN_USE)),
            sim::Error::InFile { cause, .. } => Some(Wraps(&**cause)),
            sim::Error::Input(cause) => Some(Wraps(cause)),
            sim::Error::Decoder(cause) => Some(Wraps(cause)),
            sim::Error::Results(cause) => Some(Wraps(cause)),
            _ => None,
        };
    }
    if let Some(estimate::Error::Simulation(cause)) = error.downcast_ref() {
        return Some(Wraps(cause));
    }
    if let Some(device::Error::Input(cause)) = error.downcast_ref() {
        return Some(Wraps(cause));
    }
    if let Some(budget::Error::Simulation(cause)) = error.downcast_ref() {
        return Some(Wraps(cause));
    }
    match error.downcast_ref() {
        Some(learn::Error::Decoder(cause)) => return Some(Wraps(cause)),
        Some(learn::Error::Memory(cause)) => return Some(Wraps(cause)),
        _ => {}
    }
    match error.downcast_ref() {
        Some(stream::Error::Input(cause)) => return Some(Wraps(cause)),
        Some(stream::Error::Decoder(cause)) => return Some(Wraps(cause)),
        _ => {}
    }
    if let Some(crate::chart::Error::Results(cause)) = error.downcast_ref() {
        return Some(Wraps(cause));
    }
    match error.downcast_ref() {
        Some(crate::export::Error::File(cause)) => return Some(Wraps(cause)),
        Some(crate::export::Error::Format { cause, .. }) => return Some(Wraps(cause)),
        Some(crate::export::Error::Distance(cause)) => return Some(Wraps(cause)),
        Some(crate::export::Error::Memory(cause)) => return Some(Wraps(cause)),
        _ => {}
    }
    match error.downcast_ref() {
        Some(crate::hunt::Error::Unwritable(cause)) => return Some(Wraps(cause)),
        Some(crate::hunt::Error::Unreadable { cause, .. }) => return Some(Wraps(cause)),
        _ => {}
    }
    match error.downcast_ref()? {
        schedules::Error::Simulation(cause) => Some(Wraps(cause)),
        schedules::Error::Distance(cause) => Some(Wraps(cause)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shortage_is_found_under_every_wrapper() {
        let shortage = || resources::memory::require(usize::MAX / 4, "a test").unwrap_err();
        let in_file = |cause: inputs::Error| inputs::Error::InFile { file: "f".into(), cause: cause.into() };
        let of_circuit = in_file(analyser::Error::Text(shortage().into()).into());
        assert_eq!(Kind::of(&estimate::Error::Simulation(of_circuit.into())), Kind::Memory);
        assert_eq!(Kind::of(&schedules::Error::Distance(shortage().into())), Kind::Memory);
        assert_eq!(Kind::of(&sim::Error::Decoder(shortage().into())), Kind::Memory);
        assert_eq!(Kind::of(&sim::Error::Options(shortage().to_string())), Kind::Invalid);
    }
}
