//! Between Rust's types and Python's.

use std::error::Error;
use std::fmt::Display;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use gf2::SparseMatrix;
use jobs::Kind;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The number of columns, where each row starts, and the columns of the ones.
pub(crate) type Csr = (usize, Vec<usize>, Vec<usize>);

/// For a mistake that the bindings find themselves.
pub(crate) fn invalid(message: impl Display) -> PyErr {
    PyValueError::new_err(message.to_string())
}

/// For an error of any of the crates: the exception of its kind.
pub(crate) fn failure(error: impl Error + 'static) -> PyErr {
    let error: &dyn Error = &error;
    let of_input = match (error.downcast_ref(), error.downcast_ref()) {
        (Some(sim::Error::Input(error)), _) | (_, Some(device::Error::Input(error))) => Some(error),
        _ => error.downcast_ref(),
    };
    // With these three, Python fills in the `errno` and the `filename` of the exception.
    if let Some(inputs::Error::Open { path, cause }) = of_input {
        return PyOSError::new_err((cause.raw_os_error(), cause.to_string(), path.clone()));
    }
    let message = jobs::with_keywords(&error.to_string());
    match Kind::of(error) {
        Kind::Invalid => PyValueError::new_err(message),
        Kind::File(kind) => io::Error::new(kind, message).into(),
        Kind::Memory => PyMemoryError::new_err(message),
    }
}

/// For a function of our crates that calls back into Python, where either side may fail.
pub(crate) struct Failure(PyErr);

impl From<sim::Error> for Failure {
    fn from(error: sim::Error) -> Self {
        Self(failure(error))
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Failure> for PyErr {
    fn from(Failure(error): Failure) -> Self {
        error
    }
}

/// Warnings, as a user of Python should read them.
pub(crate) fn spelt(warnings: impl IntoIterator<Item = String>) -> Vec<String> {
    warnings.into_iter().map(|warning| jobs::with_keywords(&warning)).collect()
}

pub(crate) fn from_csr((column_count, starts, columns): &Csr) -> PyResult<SparseMatrix> {
    if *column_count > formats::limits::MAX_DIMENSION {
        return Err(invalid(format!("{column_count} columns exceed the limit of {}", formats::limits::MAX_DIMENSION)));
    }
    let rows: Option<Vec<_>> = starts.windows(2).map(|ends| columns.get(ends[0]..ends[1])).collect();
    SparseMatrix::from_rows(*column_count, rows.ok_or_else(|| invalid("the sparse matrix is inconsistent"))?)
        .map_err(failure)
}

pub(crate) fn to_csr(matrix: &SparseMatrix) -> Csr {
    let (mut starts, mut columns) = (vec![0], Vec::new());
    for row in matrix.rows() {
        columns.extend(row);
        starts.push(columns.len());
    }
    (matrix.column_count(), starts, columns)
}

pub(crate) fn seconds(value: f64) -> PyResult<Duration> {
    Duration::try_from_secs_f64(value).map_err(|_| invalid(format!("a timeout must be 0 or more seconds, not {value}")))
}

/// Call it without the GIL, or two threads can wait for each other.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on a pool without the GIL. On Ctrl-C it sets `interrupt`, waits for the work to notice, and raises.
pub(crate) fn interruptible<T: Send>(
    py: Python,
    threads: u16,
    interrupt: &AtomicBool,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build().map_err(failure)?;
    py.detach(|| {
        pool.in_place_scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            scope.spawn(move |_| _ = sender.send(work()));
            loop {
                match receiver.recv_timeout(SIGNAL_INTERVAL) {
                    Err(mpsc::RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())
                        .inspect_err(|_| interrupt.store(true, Ordering::Relaxed))?,
                    outcome => return outcome.map_err(failure),
                }
            }
        })
    })
}

/// Runs work that cannot be interrupted on a thread of its own. On Ctrl-C it raises at once, and leaves that thread to
/// finish unheard.
pub(crate) fn abandonable<T: Send + 'static>(py: Python, work: impl FnOnce() -> T + Send + 'static) -> PyResult<T> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || _ = sender.send(work()))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(SIGNAL_INTERVAL) {
                Err(mpsc::RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
                outcome => return outcome.map_err(failure),
            }
        }
    })
}
