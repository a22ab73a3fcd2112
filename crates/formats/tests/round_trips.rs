//! Each writer round-trips, text reads the same however it was saved, and no damage makes a reader panic.

use std::io::{Cursor, Write};

use formats::shots::{Format, Layout, Reader, Writer};
use formats::{Error, code, matrix, model, priors, results};
use gf2::{BitMatrix, SparseMatrix};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SHOT_FORMATS: [Format; 6] = [Format::Text01, Format::Dets, Format::Hits, Format::B8, Format::R8, Format::Ptb64];
const MODEL: &str =
    "error[a#(](0.125) D0 D1 ^ D1 L2\nrepeat 3 {\n error(0.25) D0 D2\n shift_detectors(0, 1) 2\n}\ndetector(1, 2) D4\n";

fn sparse(rows: std::ops::Range<usize>, columns: std::ops::Range<usize>) -> impl Strategy<Value = SparseMatrix> {
    (rows, columns).prop_flat_map(|(rows, columns)| {
        prop::collection::vec(prop::collection::vec(0..columns, 0..6), rows)
            .prop_map(move |rows| SparseMatrix::from_rows(columns, rows).unwrap())
    })
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    bytes
}

fn shot_file(shots: &BitMatrix, format: Format) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), format, 'D');
    writer.write(shots).unwrap();
    writer.finish().unwrap()
}

fn read_shots(bytes: &[u8], format: Format, layout: Layout) -> Result<BitMatrix, Error> {
    let (mut reader, mut batch, mut all) =
        (Reader::new(bytes, format, layout)?, BitMatrix::default(), BitMatrix::zeros(0, layout.detectors));
    while reader.read(25, &mut batch).map(|()| batch.row_count() > 0)? {
        batch.rows().for_each(|shot| all.push_row(&shot).unwrap());
    }
    Ok(all)
}

/// The same text as Windows, an old Mac and a careless editor save it.
fn resaved(bytes: &[u8]) -> Vec<Vec<u8>> {
    let text = String::from_utf8(bytes.to_vec()).unwrap();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let mut forms = vec![
        text.clone().into(),
        marked.clone().into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \t\n").into(),
    ];
    for source in [&marked, &text] {
        forms.extend(
            [u16::to_le_bytes, u16::to_be_bytes].map(|order| source.encode_utf16().flat_map(order).collect::<Vec<_>>()),
        );
    }
    forms.extend(text.strip_suffix('\n').filter(|rest| !rest.is_empty() && !rest.ends_with('\n')).map(Vec::from));
    forms
}

fn npy(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

fn npz(arrays: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, array) in arrays {
        archive.start_file(format!("{name}.npy"), zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(array).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn sparse_arrays(format: &str) -> Vec<(&'static str, Vec<u8>)> {
    let small = |values: &[u8]| npy("|i1", &format!("{},", values.len()), values);
    let data = npy(
        "|u1",
        match format {
            "dia" => "1, 3",
            "bsr" => "3, 1, 1",
            _ => "3,",
        },
        &[1, 0, 1],
    );
    let indices = [
        ("indptr", &[0, 1, 2, 3][..]),
        ("indices", &[0, 1, 2]),
        ("row", &[0, 1, 2]),
        ("col", &[0, 1, 2]),
        ("offsets", &[0]),
        ("shape", &[3, 3]),
    ];
    [("format", npy("|S3", "", format.as_bytes())), ("data", data)]
        .into_iter()
        .chain(indices.map(|(name, values)| (name, small(values))))
        .collect()
}

fn result_row(decoder: &str, name: &str) -> results::Row {
    let mut row = results::Row::default();
    row.shots = 9;
    row.errors = 2;
    row.seconds = 0.5;
    row.decoder = decoder.into();
    row.strong_id = "id".into();
    row.json_metadata = serde_json::json!({ "code": name, "p": 0.1 });
    row.custom_counts = [(name.into(), 3)].into();
    row
}

fn mutated(mut bytes: Vec<u8>, edits: &[(usize, u8, u8)]) -> Vec<u8> {
    for &(place, kind, byte) in edits {
        let place = place % (bytes.len() + 1);
        let end = (place + 1).min(bytes.len());
        match kind % 5 {
            0 => bytes.truncate(place),
            1 => drop(bytes.drain(place..end)),
            2 => drop(bytes.splice(place..place, [b'9'; 20].into_iter().take(if byte < 128 { 1 } else { 20 }))),
            3 => drop(bytes.splice(place..end, [b"0123456789 \n-.{}(\","[usize::from(byte) % 19]])),
            _ => drop(bytes.splice(place..end, [byte])),
        }
    }
    bytes
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Default::default() })]

    #[test]
    fn matrices_and_codes_round_trip(checks in sparse(0..8, 2..12), name in "\\PC*") {
        let market = written(|file| matrix::write_matrix_market(file, &checks));
        let alist = written(|file| matrix::write_alist(file, &checks));
        for file in [market, alist].iter().flat_map(|file| resaved(file)) {
            prop_assert_eq!(&matrix::read(&file[..], &Default::default())?, &checks);
        }
        let other = SparseMatrix::identity(checks.column_count());
        for file in resaved(&written(|file| code::write(file, &name, 3, &checks, &other))) {
            let read = code::read(&file[..])?;
            prop_assert_eq!((read.k(), read.into_checks()), (Some(3), (checks.clone(), other.clone())));
        }
    }

    #[test]
    fn shots_round_trip(shots in prop_oneof![sparse(64..65, 1..20), sparse(128..129, 250..600)], observables in 0..2usize) {
        let mut layout = Layout::new(shots.column_count() - observables, observables);
        layout.has_observables = true;
        let detectors = SparseMatrix::from_rows(layout.detectors, shots.rows().map(|row| row.iter().filter(|&&bit| bit < layout.detectors)))?;
        for (index, format) in SHOT_FORMATS.into_iter().enumerate().filter(|&(_, format)| format != Format::Dets || observables == 0) {
            let file = shot_file(&shots.to_dense(), format);
            for file in if index < 3 { resaved(&file) } else { vec![file] } {
                prop_assert_eq!(read_shots(&file, format, layout)?, detectors.to_dense(), "{:?}", format);
            }
        }
    }

    #[test]
    fn results_round_trip(decoder in "[a-z:,=\"]{1,12}", name in "(?s).{0,12}") {
        let row = result_row(&decoder, &name);
        for file in resaved(format!("{}\n{}", results::HEADER, row.to_line()).as_bytes()) {
            prop_assert_eq!(results::read(&file[..])?.sections, [[row.clone()]]);
        }
    }

    #[test]
    fn damage_is_an_error_or_a_result_but_never_a_panic(checks in sparse(64..65, 9..10), edits in prop::collection::vec(any::<(usize, u8, u8)>(), 1..4)) {
        let mut files = vec![
            written(|file| matrix::write_matrix_market(file, &checks)),
            written(|file| matrix::write_alist(file, &checks)),
            written(|file| code::write(file, "", 0, &checks, &checks)),
            format!("{}\n{}", results::HEADER, result_row("a", "b").to_line()).into(),
            b"%%MatrixMarket matrix array real symmetric\n2 2\n1\n0\n1\n".into(),
            b"1.0;0.0\n0,0;1\n".into(),
            MODEL.into(),
            npy(">f2", "1, 2", &[0x3c, 0, 0, 0]),
            npz(&sparse_arrays("csr")),
        ];
        files.extend(SHOT_FORMATS.map(|format| shot_file(&checks.to_dense(), format)));
        let mut files: Vec<_> = files.into_iter().map(|file| mutated(file, &edits)).collect();
        // Damage inside an archive, where its checksums do not catch it first.
        for format in ["csr", "csc", "bsr", "coo", "dia"] {
            let mut arrays = sparse_arrays(format);
            prop_assert_eq!(matrix::read(&npz(&arrays)[..], &Default::default())?, SparseMatrix::from_entries(3, 3, [(0, 0), (2, 2)])?);
            let victim = &mut arrays[usize::from(edits[0].2) % 8].1;
            *victim = mutated(victim.clone(), &edits);
            files.push(npz(&arrays));
        }
        for file in files.iter().map(Vec::as_slice) {
            let mut errors = vec![matrix::read(file, &Default::default()).err(), model::read(file).err(), priors::read(file).err(), results::read(file).err()];
            errors.extend(SHOT_FORMATS.map(|format| read_shots(file, format, Layout::new(9, 1)).err()));
            prop_assert!(errors.iter().flatten().all(|error| !error.to_string().is_empty() && !error.to_string().contains('\n')));
        }
    }
}

#[test]
fn other_text_reads_the_same_however_it_was_saved() {
    for file in resaved(MODEL.as_bytes()) {
        assert_eq!(model::read(&file[..]).unwrap(), model::read(MODEL.as_bytes()).unwrap());
    }
    for file in resaved(b"0.25\n1e-3\n1\n") {
        assert_eq!(priors::read(&file[..]).unwrap(), [0.25, 0.001, 1.0]);
    }
}

#[test]
fn arrays_that_claim_too_much_are_refused_unread() {
    let mut inflating = sparse_arrays("csr");
    inflating[1].1 = npy("|u1", "200000000,", &[]);
    for (file, cause) in [
        (npy("|u1", "1000000, 1000000", &[]), "limit"),
        (npy("|u1", "99999999999999999999999, 0", &[]), "limit"),
        (npz(&inflating), "limit"),
        (npz(&[("hz", npy("|u1", "1, 1", &[0; 1 << 20]))]), "more data"),
        (npy("|O", "", &[]), "save_npz"),
    ] {
        let message = matrix::read(&file[..], &Default::default()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
