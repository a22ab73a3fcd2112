//! The few vector operations that the kernel is written in. This is the only module with `unsafe` code.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod indexed;
mod lanewise;
#[cfg(target_arch = "x86_64")]
mod narrow;
mod portable;
mod routes;
mod simd;
#[cfg(test)]
mod tests;

use std::fmt;

pub(crate) use self::indexed::{Indexed, List};
pub(crate) use self::lanewise::{Element, Lanewise, Set, Twice};
pub(crate) use self::routes::Routes;
pub(crate) use self::simd::Simd;
use crate::Error;

/// The instructions that the kernel runs on. All back ends give the same bits. Each has twice as many lanes of
/// [8 bits](crate::Precision::I8).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// 32 lanes in AVX-512 registers.
    Avx512,
    /// 16 lanes in AVX2 registers.
    Avx2,
    /// 16 lanes on any CPU, with NEON on 64-bit ARM and SSE2 on x86-64.
    Portable,
}

/// Work that is generic over the back end.
pub(crate) trait WithSimd {
    type Output;
    fn call<S: Simd>(self, simd: S) -> Self::Output;
}

struct Probe;

impl WithSimd for Probe {
    type Output = ();
    fn call<S: Simd>(self, _: S) {}
}

struct Enabled<F>(F);

impl<R, F: FnOnce() -> R> WithSimd for Enabled<F> {
    type Output = R;
    fn call<S: Simd>(self, simd: S) -> R {
        simd.enable(self.0)
    }
}

impl Backend {
    /// The back ends that this CPU has, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Avx512, Self::Avx2, Self::Portable].into_iter().filter(|backend| backend.dispatch(Probe).is_ok())
    }

    /// The back end named by the environment variable `MBBP_SIMD`, or else the fastest.
    pub fn detect() -> Result<Self, Error> {
        let wanted = std::env::var_os("MBBP_SIMD").unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        Self::available()
            .find(|backend| wanted.is_empty() || backend.to_string() == wanted)
            .ok_or(Error::Backend(wanted))
    }

    /// Runs `work` with this back end's instructions, which the compiler may use for its loops. That holds only for
    /// code that is inlined, so mark `work` and what it calls `#[inline(always)]`.
    pub fn enable<R>(self, work: impl FnOnce() -> R) -> Result<R, Error> {
        self.dispatch(Enabled(work))
    }

    pub(crate) fn dispatch<W: WithSimd>(self, work: W) -> Result<W::Output, Error> {
        let output = match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => avx512::Avx512::detect().map(|simd| work.call(simd)),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => avx2::Avx2::detect().map(|simd| work.call(simd)),
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx512 | Self::Avx2 => None,
            Self::Portable => Some(work.call(portable::Portable)),
        };
        output.ok_or_else(|| Error::Backend(self.to_string()))
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Portable => "portable",
        })
    }
}
