use std::io::{BufWriter, Write};

use decoding::Problem;

use super::edges;
use crate::Error;

/// Writes a problem as a model, with an `error` line for each variable and with the coordinates of its detectors.
///
/// If every fault is a sum of edges, it is written as those, with `^` between them, so that PyMatching can use the model.
pub fn write(writer: impl Write, problem: &Problem) -> Result<(), Error> {
    let mut writer = BufWriter::new(writer);
    let (pieces, flips) = (edges::of_variables(problem)?, problem.observables().transpose());
    for (variable, prior) in problem.priors().iter().enumerate() {
        write!(writer, "error({prior})")?;
        let whole = [variable];
        for (place, &piece) in pieces.as_ref().map_or(&whole[..], |pieces| &pieces[variable]).iter().enumerate() {
            write!(writer, "{}", if place > 0 { " ^" } else { "" })?;
            problem.graph().checks_of(piece).iter().try_for_each(|detector| write!(writer, " D{detector}"))?;
            flips.row(piece).iter().try_for_each(|observable| write!(writer, " L{observable}"))?;
        }
        writeln!(writer)?;
    }
    for detector in 0..problem.check_count() {
        let coordinates = problem.structure().annotations().coordinates(detector);
        match coordinates.iter().map(f64::to_string).collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => writeln!(writer, "detector D{detector}")?,
            list => writeln!(writer, "detector({list}) D{detector}")?,
        }
    }
    (0..problem.observables().row_count())
        .try_for_each(|observable| writeln!(writer, "logical_observable L{observable}"))?;
    Ok(writer.flush()?)
}
