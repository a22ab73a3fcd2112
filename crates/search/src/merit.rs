//! How codes are compared.

/// k·d²/n. A surface code scores 1.
pub(crate) fn merit(n: usize, k: usize, d: usize) -> f64 {
    (k * d * d) as f64 / n as f64
}

/// The codes that no other matches or beats in all of their n, k and d.
pub(crate) fn unbeaten<T>(codes: &[T], parameters: impl Fn(&T) -> (usize, usize, usize)) -> Vec<&T> {
    let is_beaten = |code: &T| {
        let (n, k, d) = parameters(code);
        codes.iter().map(&parameters).any(|other| other != (n, k, d) && other.0 <= n && other.1 >= k && other.2 >= d)
    };
    codes.iter().filter(|code| !is_beaten(code)).collect()
}
