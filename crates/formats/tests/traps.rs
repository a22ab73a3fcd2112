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

/// An `.npy` file of version 1.
fn npy(dtype: &str, is_fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{dtype}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

fn shots_in(file: impl std::io::Read, format: formats::shots::Format, width: usize) -> Result<Vec<String>, String> {
    let layout = formats::shots::Layout::new(width, 1);
    let mut reader = formats::shots::Reader::new(file, format, layout).map_err(|error| error.to_string())?;
    let mut shots = formats::gf2::BitMatrix::default();
    reader.read(100, &mut shots).map_err(|error| error.to_string())?;
    Ok(shots.rows().map(|row| row.to_string()).collect())
}

#[test]
fn shots_that_numpy_saved_are_read_under_any_format_packed_or_not() {
    use formats::shots::Format::{B8, Text01};
    let bits = [1, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 1, 0, 0, 0, 0, 0, 0, 0];
    let by_columns: Vec<u8> = (0..20).map(|place| bits[place % 2 * 10 + place / 2]).collect();
    let wide: Vec<u8> = bits.iter().flat_map(|&bit| i64::from(bit).to_le_bytes()).collect();
    for file in [
        npy("|b1", false, "2, 10", &bits),
        npy("|u1", true, "2, 10", &by_columns),
        npy("<i8", false, "2, 10", &wide),
        npy("|u1", false, "2, 2", &[1, 2, 6, 0]),
    ] {
        for format in [B8, Text01] {
            assert_eq!(shots_in(&file[..], format, 10).unwrap(), ["1000000001", "0110000000"]);
        }
    }
    for (file, format, cause) in [
        (npy("|u1", false, "1, 2", &[128, 64]), B8, "bitorder"),
        (npy("|u1", false, "1, 11", &[0; 11]), B8, "observables were appended"),
        (npy("|u1", false, "1, 10", &[2; 10]), B8, "only 0 and 1"),
        (npy("|u1", false, "3, 2", &[1, 2, 6, 0]), B8, "cut short"),
        (b"1000000001\n0110000000\n".to_vec(), B8, "--in-format"),
        (vec![1, 2, 6, 0], Text01, "--in-format"),
        (vec![0, 1, 0, 0], Text01, "--in-format"),
        (b"shot D1\n".to_vec(), Text01, "--in-format"),
    ] {
        let message = shots_in(&file[..], format, 10).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_first_shot_of_one_byte_is_given_without_waiting_for_more() {
    struct Silent;
    impl std::io::Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            panic!("a pipe would wait here");
        }
    }
    use formats::shots::Format::{B8, Hits};
    for (byte, format, shot) in [(b'\n', Hits, "00000000"), (0x93, B8, "11001001"), (0x1f, B8, "11111000")] {
        assert_eq!(shots_in(std::io::Read::chain(&[byte][..], Silent), format, 8).unwrap(), [shot]);
    }
}

#[test]
fn a_matrix_is_read_as_json_and_as_pandas_writes_it() {
    let read = |text: &str| formats::matrix::read(text.as_bytes(), &Default::default());
    let expected = read("110\n011").unwrap();
    for text in [
        "[[1, 1, 0],\r\n [0, 1.0, true]]",
        ",0,1,2\n0,1,1,0\n1,0,1,1\n",
        "\t110\n\t011\n",
        " 0 1 2\n0 1 1 0\n1 0 1 1\n",
        "row,1,2,3\n0,1,1,0\n1,0,1,1\n",
        "0,1,2\n1,1,0\n0,1,1\n",
        "\t0\t1\t2\n0\t1\t1\t0\n1\t0\t1\t1\n",
        "\u{feff};q0;q1;q2\r\ncheck a;1,0;1,0;0,0\r\ncheck b;0,0;1,0;1,0",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",True,True,False\n\"2\",False,True,True\n",
        "\t1\t1\t0\n\t0\t1\t1\n",
    ] {
        assert_eq!(read(text).unwrap(), expected, "{text}");
    }
    assert_eq!(read(",0,1\n0,1,1\n").unwrap(), read("11").unwrap());
    for (text, cause) in [
        (",0,1,2\n0,1,1,\n", "header has 3"),
        ("[[0, 1], [1, 2]]", "row 1"),
        ("[[0], [1, 1]]", "row 1"),
        ("MATLAB 5.0 MAT-file", "alist"),
    ] {
        assert!(read(text).unwrap_err().to_string().contains(cause), "{text}");
    }
}

#[test]
fn counts_beyond_64_bits_add_up_and_are_written_whole() {
    let line = "100000000000000000000,1000000000,0,1.000000,matching,abc,{},\n";
    let table = formats::results::read(format!("{}\n{line}", formats::results::HEADER).as_bytes()).unwrap();
    let mut row = table.sections[0][0].clone();
    assert_eq!(row.to_line(), line);
    row.add(&table.sections[0][0]);
    assert_eq!(row.exact_counts(), [2 * 10u128.pow(20), 2_000_000_000, 0]);
}
