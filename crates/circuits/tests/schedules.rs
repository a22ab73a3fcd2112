//! Schedules against a simulation of their gates, and their files.

use circuits::codes::{Bicycle, Construction, CssCode, Pauli};
use circuits::{Designer, Error, Schedule};

fn built(text: &str) -> Construction {
    text.parse().unwrap()
}

/// Carries each ancilla's Pauli backwards through the CNOTs of one round. It must end on its check's qubits and on
/// itself, and on no other ancilla.
fn measures_its_checks(schedule: &Schedule) -> bool {
    let (code, circuit) = (schedule.code(), circuits::memory(schedule, Pauli::Z, 1, 0.0).unwrap());
    let targets = |line: &str| line.split(' ').map(|qubit| qubit.parse().unwrap()).collect::<Vec<usize>>();
    let layers: Vec<_> = circuit.lines().filter_map(|line| line.strip_prefix("CX ")).map(targets).collect();
    let is_parallel = |layer: &Vec<usize>| layer.iter().collect::<std::collections::HashSet<_>>().len() == layer.len();
    let checks =
        [Pauli::X, Pauli::Z].into_iter().flat_map(|pauli| code.checks(pauli).rows().map(move |row| (pauli, row)));
    let mut ancillas = checks.zip(code.n()..);
    layers.iter().all(is_parallel)
        && ancillas.all(|((pauli, qubits), ancilla)| {
            let mut support = std::collections::BTreeSet::from([ancilla]);
            for pair in layers.iter().rev().flat_map(|layer| layer.chunks(2)) {
                let (from, to) = if pauli == Pauli::X { (pair[0], pair[1]) } else { (pair[1], pair[0]) };
                if support.contains(&from) && !support.remove(&to) {
                    support.insert(to);
                }
            }
            support.iter().eq(qubits.iter().chain([&ancilla]))
        })
}

#[test]
fn two_block_codes_get_the_least_depth_even_as_bare_matrices() {
    for (text, depth) in [
        ("ub84a", 7),
        ("gb48", 8),
        ("toric:4", 4),
        ("gb:15:1+x+x^2:1+x^3", 5),
        ("gb126", 11),
        ("gb:21:1+x+x^2+x^3+x^4+x^6+x^9:1+x+x^3+x^7+x^8+x^12", 13),
    ] {
        let schedule = Schedule::auto(&built(text).css, None);
        assert_eq!(schedule.depth(), depth, "{text}");
        assert!(measures_its_checks(&schedule), "{text}");
    }
    let code = built("2bga:D6:1+a^4:1+b*a^4+a^3+a^4+ba^2+a");
    let designer = Designer::new(&code.css, code.two_block.as_ref());
    assert!((0..20).map(|seed| designer.draw(seed)).all(|drawn| drawn.depth() == 8 && measures_its_checks(&drawn)));
}

#[test]
fn other_codes_overlap_their_checks() {
    for text in ["surface:2", "surface:6", "colour:5", "lp:1:1,1,0,1/0,1,1,1", "lp:3:1,x,x^2/1,1,1"] {
        let code = built(text).css;
        let designer = Designer::new(&code, None);
        for schedule in [designer.first_choice(), designer.draw(1)] {
            assert!(schedule.depth() < Schedule::for_code(&code).depth(), "{text}");
            assert!(measures_its_checks(&schedule), "{text}");
        }
    }
    assert_eq!(Schedule::auto(&built("surface:7").css, None).depth(), 4);
}

/// An order in which no symmetry or block is in its usual place.
fn scrambled(code: &CssCode, stride: usize) -> symmetry::Order {
    let scramble = |len: usize| {
        let mut places: Vec<_> = (0..len).collect();
        places.sort_by_key(|place| (place + 1).pow(3) * stride % 1009);
        places
    };
    let checks = [Pauli::X, Pauli::Z].map(|pauli| scramble(code.checks(pauli).row_count()));
    symmetry::Order { qubits: scramble(code.n()), checks }
}

#[test]
fn a_schedule_does_not_depend_on_how_the_code_was_written() {
    for (text, depth) in [("bb72", 7), ("gb48", 8), ("2bga:M7,3,2:1+a+ab:1+b+a^3b^2", 7), ("lp:3:1,x,x^2/1,1,1", 7)] {
        let code = built(text).css;
        let [first, second] = [5, 11].map(|stride| Schedule::auto(&scrambled(&code, stride).apply(&code), None));
        assert!(first.depth() <= depth && measures_its_checks(&first), "{text}");
        let [own, other] = [&first, &second].map(|schedule| symmetry::Symmetry::of(schedule.code()).unwrap());
        assert_eq!(first.reordered(&own.order_into(&other).unwrap()), second, "{text}");
    }
}

#[test]
fn a_file_reads_back_and_is_checked() {
    let code = built("bb72");
    let (css, terms) = (&code.css, code.two_block.as_ref());
    let standard = Schedule::for_bicycle(&"bb72".parse::<Bicycle>().unwrap());
    let text = "mbbp schedule 1\nX:  - A2 B2 B1 B3 A1 A3\nZ: A1 A3 B1 B2 B3 A2  -\n";
    assert_eq!(standard.to_text(terms), text);
    for schedule in [standard.clone(), Schedule::for_code(css)] {
        assert!(measures_its_checks(&schedule));
        for terms in [terms, None] {
            assert_eq!(Schedule::from_text(&schedule.to_text(terms), css, terms).as_ref(), Ok(&schedule));
        }
    }
    for (old, new, cause) in [
        ("A2 B2", "A2 A2", "line 2: A2 stands twice"),
        ("A2 B2", "A2 -", "B2 is missing"),
        ("A2 B2", "A2 B4", "found B4"),
        ("A2 B2", "B2 A2", "used twice in layer"),
        ("Z: A1 A3 B1 B2 B3 A2", "Z: A1 A2 B1 B2 B3 A3", "deterministic"),
        ("Z:", "#", "no line for the check Z0"),
        ("Z:", "X:", "already"),
        ("Z:", "Z36:", "36 Z checks"),
        ("schedule 1", "schedule 2", "this version"),
    ] {
        let message = Schedule::from_text(&text.replace(old, new), css, terms).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_file_is_accepted_exactly_if_its_gates_measure_the_checks() {
    let all = gf2::SparseMatrix::from_rows(4, [[0, 1, 2, 3]]).unwrap();
    let code = CssCode::new(all.clone(), all).unwrap();
    let mut accepted = 0;
    for layers in (0..5usize.pow(4)).map(|digits| [1, 5, 25, 125].map(|unit| digits / unit % 5)) {
        let cell = |layer| layers.iter().position(|&own| own == layer).map_or("-".into(), |qubit| qubit.to_string());
        match Schedule::from_text(&format!("X0: 0 1 2 3\nZ0: {}", [0, 1, 2, 3, 4].map(cell).join(" ")), &code, None) {
            Ok(schedule) => accepted += usize::from(measures_its_checks(&schedule)),
            Err(Error::Crossing { .. }) => assert_eq!((0..4).filter(|&qubit| qubit < layers[qubit]).count() % 2, 1),
            Err(Error::Clash { qubit, layer }) => assert_eq!((layers[qubit], qubit), (layer, layer)),
            Err(error) => assert!(error.to_string().contains("missing")),
        }
    }
    // Of the 53 ways to avoid a clash, these have X first on an even number of qubits.
    assert_eq!(accepted, 29);
}
