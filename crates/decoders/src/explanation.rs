use bp::Decoder;

/// Which method a decoder of this name chose for its problem, and why, in a sentence.
pub fn explanation(name: &str, decoder: &dyn Decoder) -> String {
    decoder.explanation().unwrap_or_else(|| format!("{name} runs the same method on every problem."))
}
