//! The lock of a results file.

use std::fs::{File, TryLockError};

use crate::Error;

/// Whether the lock was taken. Some cluster file systems have no locks, or have run out of them.
pub(crate) fn is_taken(attempt: Result<(), TryLockError>) -> Result<bool, Error> {
    match attempt {
        Ok(()) => Ok(true),
        Err(TryLockError::WouldBlock) => Err(Error::Locked),
        Err(TryLockError::Error(_)) => Ok(false),
    }
}

/// Whether an open file has been deleted, or replaced by another. What is written to it then is lost.
pub(crate) fn is_unlinked(file: &File) -> bool {
    #[cfg(unix)]
    return file
        .metadata()
        .is_ok_and(|metadata| metadata.is_file() && std::os::unix::fs::MetadataExt::nlink(&metadata) == 0);
    #[cfg(not(unix))]
    return file.metadata().is_err();
}

#[cfg(test)]
mod tests {
    use std::io;

    use super::*;

    #[test]
    fn only_a_lock_that_another_holds_stops_a_run() {
        const ENOLCK: i32 = 37;
        for cause in [io::ErrorKind::Unsupported.into(), io::Error::from_raw_os_error(ENOLCK)] {
            assert!(matches!(is_taken(Err(TryLockError::Error(cause))), Ok(false)));
        }
        assert!(matches!(is_taken(Err(TryLockError::WouldBlock)), Err(Error::Locked)));
    }
}
