//! The corners of each format, with answers worked out by hand.

use formats::shots::{Format, Layout, Reader};
use formats::{matrix, model};
use gf2::{BitMatrix, SparseMatrix};

fn rows(matrix: &SparseMatrix) -> String {
    matrix.to_dense().rows().map(|row| row.to_string()).collect::<Vec<_>>().join(" ")
}

fn check(outcome: Result<String, formats::Error>, expected: &str, input: &str) {
    match (outcome, expected.strip_prefix('!')) {
        (Ok(found), None) => assert_eq!(found, expected, "{input}"),
        (Err(error), Some(cause)) => assert!(error.to_string().contains(cause), "{input}: {error}"),
        (outcome, _) => panic!("{input}: {outcome:?}"),
    }
}

#[test]
fn matrices() {
    for (text, expected) in [
        ("%%MatrixMarket matrix array integer general\n2 3\n1\n0\n1\n1\n0\n1", "110 011"),
        ("%%MatrixMarket matrix array real symmetric\n%\n2 2\n1.0\n1.0\n0", "11 10"),
        ("%%matrixmarket MATRIX coordinate pattern symmetric\n2 2 2\n2 1\n2 2", "01 11"),
        ("%%MatrixMarket matrix coordinate integer general\n% Field: GF(2)\n1 3 4\n1 1 1\n1 1 1\n1 2 0\n1 3 -1", "001"),
        ("%%MatrixMarket matrix coordinate complex general\n1 1 0", "!complex"),
        ("%%MatrixMarket matrix coordinate integer general\n% Field: GF(25)\n1 1 0", "!GF(25)"),
        ("%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 0.5", "!line 3"),
        ("%%MatrixMarket matrix coordinate integer general\n1 1 1\n0 1 1", "!row 0"),
        ("%%MatrixMarket matrix coordinate integer general\n1 2 2\n1 1 1", "!1 of its 2"),
        ("%%MatrixMarket matrix coordinate integer general\n9 9 1000000000000", "!limit"),
        ("3 2\n1 2\n1 0 1\n2 0\n1\n\n1\n1 3\n\n", "101 000"),
        ("3 2\n1 2\n1 0 1\n2 0\n1\n0\n1\n1 3\n0 0\n", "101 000"),
        ("3 2\n1 2\n1 0 1\n2 0\n1\n\n1\n1 2\n\n", "!disagree"),
        ("1000000000000 2\n", "!limit"),
        ("1.000000000000000000e+00 0.000000000000000000e+00", "10"),
        ("# checks\n1, 0,1\n\n\"0\";1,0;1;\n,,\n011", "101 011 011"),
        ("1 0\n1 1\n", "10 11"),
        ("1 0 1\n1 1\n", "!line 2"),
        ("#DIV/0!,1\n0,1", "!line 1"),
        ("1,,1", "!cell 2"),
        ("1 0 7", "!only 0 and 1"),
        ("", "!no matrix"),
    ] {
        check(matrix::read(text.as_bytes(), &Default::default()).map(|matrix| rows(&matrix)), expected, text);
    }
}

#[test]
fn models() {
    for (text, expected) in [
        ("", "| []"),
        ("ERROR[#({](0.5) d0 D1 ^ D1 D0 D2 l0 # D7", "0 0 1|1 [0.5]"),
        ("error(0.5) D0 D0\ndetector D1\nlogical_observable L0", " | []"),
        ("error(0.25) D0\nerror(0.5) D0 L0\nerror(0.25) D0", "11|01 [0.375, 0.5]"),
        ("error(0) D0\nerror(1) L0", "10|01 [0.0, 1.0]"),
        (
            "repeat 2 {\nrepeat 1 {\nshift_detectors 1\n}\nerror(0.75) D0\n}\nerror(0.5) D1",
            "000 100 010 001| [0.75, 0.75, 0.5]",
        ),
        ("repeat 0 {\nerror(0.5) D5\nshift_detectors 3\n}\nerror(0.5) D0", "1| [0.5]"),
        ("R 0 1\nM 0", "!stim analyze_errors"),
        ("error(0.1) D0\nerror(1.5) D0", "!line 2"),
        ("error(nan) D0", "!probability"),
        ("repeat 2 {\nerror(0.1) D0", "!line 1: this repeat block is never closed"),
        ("}", "!closes no"),
        ("repeat 1000000000000 {\nerror(0.1) D0\n}", "!limit"),
        ("repeat 1000000 {\nrepeat 1000000 {\nerror(0.1) D0\n}\n}", "!limit"),
        ("error(0.1) D999999999999", "!limit"),
        (&"repeat 1 {\n".repeat(100), "!limit"),
    ] {
        let describe = |model: model::ErrorModel| {
            format!("{}|{} {:?}", rows(&model.checks), rows(&model.observables), model.priors)
        };
        check(model::read(text.as_bytes()).map(describe), expected, text);
    }
}

#[test]
fn results() {
    let header = "  Shots, errors,discards,seconds,decoder,strong_id,json_metadata,custom_counts\n";
    for (rows, expected) in [
        (&b"  9,  1,0,0.5,bp,a,null,"[..], "1 rows, torn None"),
        (b"9,1,0,0.5,bp,a,null,\n9,1,0,0.5,b\xc3", "1 rows, torn Some(3)"),
        (b"9,1,0,0.5,b\n9,1,0,0.5,bp,a,null,\n", "!line 2"),
        (b"9,1,0,0.5,caf\xe9,a,null,\n", "!UTF-8"),
        (b"9,10,0,0.5,bp,a,null,\n", "!more errors"),
    ] {
        let table = formats::results::read(&[header.as_bytes(), rows].concat()[..]);
        check(
            table.map(|table| format!("{} rows, torn {:?}", table.sections[0].len(), table.torn_line)),
            expected,
            &String::from_utf8_lossy(rows),
        );
    }
}

#[test]
fn shots() {
    for (format, bytes, expected) in [
        (Format::Text01, &b"101\n0101\n"[..], "!line 2: expected a shot of 3 bits, found 4"),
        (Format::Text01, b"1x1", "!only 0 and 1"),
        (Format::B8, b"\xf9\x02", "100 010"),
        (Format::Dets, b"shot\n\nshot L0 D1 D1", "000 010"),
        (Format::Dets, b"shot D3", "!out of range"),
        (Format::Hits, b"\n2,0,2\n", "000 100"),
        (Format::R8, b"\x03\x00\x01\x00", "000 101"),
        (Format::R8, b"\x01", "!ends inside"),
        (Format::R8, b"\xff", "!runs past"),
        (Format::Ptb64, &[0; 23], "!ends inside"),
    ] {
        let mut shots = BitMatrix::default();
        let outcome = Reader::new(bytes, format, Layout::new(3, 1)).and_then(|mut reader| reader.read(9, &mut shots));
        check(outcome.map(|()| rows(&shots.to_sparse())), expected, &format!("{format:?} {bytes:?}"));
    }
}
