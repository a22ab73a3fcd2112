use std::collections::HashMap;

use formats::results::Row;

use crate::{Error, Stream};

/// The streams whose shots a row counts.
pub(crate) fn streams(row: &Row) -> impl Iterator<Item = (&String, &u64)> {
    row.custom_counts.iter().filter(|(key, _)| key.starts_with(Stream::PREFIX))
}

/// Adds up the rows of several files to one row for each `strong_id`, in order of appearance.
///
/// Every run takes its stream from the start, so two files that hold the same task and stream hold the same shots,
/// and are refused. Rows from other programs name no stream: of those, only a file given twice is refused.
pub fn merge(files: &[Vec<Row>]) -> Result<Vec<Row>, Error> {
    let mut merged: Vec<Row> = Vec::new();
    let (mut places, mut owners) = (HashMap::new(), HashMap::new());
    for (file, rows) in files.iter().enumerate() {
        let is_copy = files[..file].contains(rows);
        for row in rows {
            if is_copy || streams(row).any(|(label, _)| *owners.entry((&row.strong_id, label)).or_insert(file) != file)
            {
                return Err(Error::SameShots {
                    decoder: row.decoder.clone(),
                    experiment: row.json_metadata.to_string(),
                });
            }
            let place = *places.entry(&row.strong_id).or_insert(merged.len());
            match merged.get_mut(place) {
                None => merged.push(row.clone()),
                Some(sum) if (&sum.decoder, &sum.json_metadata) == (&row.decoder, &row.json_metadata) => sum.add(row),
                Some(_) => return Err(Error::Inconsistent(row.strong_id.clone())),
            }
        }
    }
    Ok(merged)
}
