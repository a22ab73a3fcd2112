"""Raw measurements, locations and soft readout, against Stim and against priors that are built by hand."""

import pickle

import numpy as np
import pytest
import stim
from conftest import generated
from random_circuits import random_circuit

import mbbp

pytestmark = pytest.mark.filterwarnings("ignore:.*(gauge|does nothing)")
FORMATS = ["01", "b8", "dets", "hits", "r8", "ptb64"]


def surface(p=0.004):
    return generated("surface_code:rotated_memory_z", 3, 3, p)


def swept():
    """A memory whose first measurement results are moved by sweep bits."""
    reset, rest = str(surface(0.02)).split("\nTICK\n", 1)
    return stim.Circuit(f"{reset}\nCX sweep[0] 1 sweep[2] 10 sweep[8] 19\nTICK\n{rest}")


def write(name, bits, shot_format="01"):
    stim.write_shot_data_file(data=bits.astype(bool), path=name, format=shot_format, num_measurements=bits.shape[1])


def rows(output):
    return np.array([[int(bit) for bit in line] for line in output.decode().split()])


def test_random_circuits_have_stims_detection_events():
    random = np.random.default_rng(0)
    for seed in range(150):
        text = random_circuit(seed)
        circuit = stim.Circuit(text)
        measurements = random.random((70, circuit.num_measurements)) < 0.5
        sweep = random.random((70, circuit.num_sweep_bits)) < 0.5
        theirs = circuit.compile_m2d_converter().convert(
            measurements=measurements, sweep_bits=sweep, separate_observables=True
        )
        ours = mbbp.Decoder.from_circuit(text, "bp").detection_events(measurements, sweep)
        assert np.array_equal(ours[0], theirs[0]) and np.array_equal(ours[1], theirs[1]), text


@pytest.mark.parametrize("shot_format", FORMATS)
def test_measurements_are_decoded_and_counted_in_every_format(cli, shot_format):
    circuit = swept()
    circuit.to_file("c.stim")
    measurements = circuit.compile_sampler(seed=1).sample(128)
    sweep = np.random.default_rng(1).random((128, 9)) < 0.1
    events, flips = circuit.compile_m2d_converter().convert(
        measurements=measurements, sweep_bits=sweep, separate_observables=True
    )
    decoder = mbbp.Decoder.from_circuit(circuit)
    predicted = decoder.predict_batch(events)
    count = f"{(predicted != flips).sum()} / 128\n".encode()
    write("m", measurements, shot_format)
    write("s", sweep, shot_format)
    write("truth.01", flips)
    both = np.hstack([events, flips])
    stim.write_shot_data_file(data=both, path="both", format=shot_format, num_detectors=24, num_observables=1)
    stim.write_shot_data_file(data=events, path="events", format=shot_format, num_detectors=24)

    decode = f"decode --circuit c.stim --in-format {shot_format}"
    assert np.array_equal(rows(cli(f"{decode} --measurements m --sweep s")), predicted)
    assert np.array_equal(decoder.predict_measurements(measurements, sweep), predicted)
    assert not count.startswith(b"0")
    assert cli(f"{decode} --measurements m --sweep s --count-mistakes --out p.01") == count
    assert cli(f"{decode} --in both --in-includes-appended-observables --count-mistakes") == count
    assert cli(f"{decode} --in events --obs-in truth.01 --count-mistakes") == count
    assert np.array_equal(stim.read_shot_data_file(path="p.01", format="01", num_observables=1), predicted)


def test_bad_files_are_refused_before_any_output(cli, tmp_path):
    swept().to_file("c.stim")
    surface().detector_error_model().to_file("c.dem")
    generated("repetition_code:memory").detector_error_model().to_file("other.dem")
    for name, shape in {"m": (5, 33), "s": (5, 9), "short": (4, 9), "narrow": (5, 32), "few": (4, 33)}.items():
        write(name, np.zeros(shape))
    write("events.b8", np.zeros((7, 24)), "b8")
    write("s.b8", np.zeros((7, 9)), "b8")
    for name, value in {"nan": np.nan, "two": 2}.items():
        chances = np.full((5, 33), 0.01)
        chances[4, 7] = value
        np.savetxt(f"{name}.txt", chances)
        np.save(f"{name}.npy", chances)
    np.save("wide.npy", np.zeros((5, 34)))
    good = "--circuit c.stim --measurements m --sweep s"
    refusals = {
        "--circuit c.stim --measurements m": "reads 9 sweep bits",
        "--circuit c.stim --measurements narrow --sweep s": "33 bits, found 32",
        "--circuit c.stim --measurements m --sweep short": "5 shots of m, but 4 of short",
        "--circuit c.stim --measurements events.b8 --sweep s.b8 --in-format b8": "33 bits: its 21 bytes",
        "--dem c.dem --measurements m": "known only from a circuit",
        "--dem c.dem --in m --count-mistakes": "needs the truth",
        f"{good} --dem other.dem": "24 detectors, but the model has 18",
        f"{good} --leaked few": "but 4 of few",
        f"{good} --misread nan.txt": "line 5: a probability must be in [0, 1], not NaN",
        f"{good} --misread two.npy": "shot 5: a probability must be in [0, 1], not 2",
        f"{good} --misread wide.npy": "33 probabilities, but the array's have 34",
    }
    for arguments, cause in refusals.items():
        assert cause in cli(f"decode {arguments} --out out.01", fails=True)
        assert not (tmp_path / "out.01").exists()


def test_bad_arrays_are_refused():
    decoder, measurements, sweep = mbbp.Decoder.from_circuit(swept()), np.zeros((5, 33)), np.zeros((5, 9))
    refusals = {
        "reads 9 sweep bits.*sweep=": (measurements,),
        "expected 33 measurements, found 32": (measurements[:, 1:], sweep),
        "5 shots of measurements, but 4 of sweep bits": (measurements, sweep[1:]),
        "shot 0: .*measurement 0 .*not NaN": (measurements, sweep, measurements * np.nan),
        "each of 5 shots, found 4": (measurements, sweep, measurements[1:]),
        "leakage flags must hold only 0 and 1": (measurements, sweep, None, measurements + 0.5),
    }
    for cause, arguments in refusals.items():
        with pytest.raises(ValueError, match=cause):
            decoder.predict_measurements(*arguments)
    with pytest.raises(ValueError, match="only from a circuit"):
        mbbp.Decoder.from_dem("error(0.1) D0 L0").predict_measurements([[0]])


def test_the_locations_of_a_fault_add_up_to_its_prior():
    for seed in range(100):
        decoder = mbbp.Decoder.from_circuit(random_circuit(seed), "bp")
        for column, prior in enumerate(decoder.priors):
            sign = np.prod([1 - 2 * location.probability for location in decoder.locations(column)])
            assert prior == 0.5 or (1 - sign) / 2 == pytest.approx(prior, rel=1e-9), random_circuit(seed)


def test_the_locations_are_those_that_stim_explains():
    circuit = surface()
    decoder = pickle.loads(pickle.dumps(mbbp.Decoder.from_circuit(circuit, "bp")))
    effects = np.vstack([decoder.checks.toarray(), decoder.observables.toarray()]).T
    columns = {tuple(np.flatnonzero(effect)): column for column, effect in enumerate(effects)}
    explained = circuit.explain_detector_error_model_errors()
    assert len(explained) == len(columns)
    for error in explained:
        targets = [term.dem_target for term in error.dem_error_terms]
        ours = decoder.locations(columns[tuple(one.val + 24 * one.is_logical_observable_id() for one in targets)])
        theirs = set()
        for place in error.circuit_error_locations:
            qubits = tuple(target.gate_target.value for target in place.instruction_targets.targets_in_range)
            theirs.add((place.tick_offset, place.instruction_targets.gate, qubits))
        assert {(place.tick, place.channel, place.qubits) for place in ours} == theirs


def test_a_second_channel_on_a_pair_belongs_to_the_gate_and_one_on_a_qubit_is_idling():
    lines = ["R 0 1", "CX 0 1", *["DEPOLARIZE2(0.01) 0 1"] * 2, "TICK", "X 0", *["DEPOLARIZE1(0.01) 0"] * 2]
    found = mbbp.Decoder.from_circuit("\n".join([*lines, "M 0", "DETECTOR rec[-1]"])).locations(0)
    assert [place.gate for place in found] == ["CX", "CX", "X", "idle"]


def test_noise_belongs_to_its_gate():
    lines = ["R 0 1", "X_ERROR(0.01) 0", "TICK", "CX[entangle] 0 1", "TICK", "DEPOLARIZE2(0.01) 0 1", "TICK"]
    lines += ["X 1", "DEPOLARIZE1[wait](0.01) 0", "TICK", "X_ERROR(0.01) 0", "M(0.01) 1 0", "DETECTOR rec[-1]"]
    found = mbbp.Decoder.from_circuit("\n".join(lines)).locations(0)
    assert [(place.line, place.gate, place.tag, place.measurement) for place in found] == [
        (2, "R", "", None),
        (6, "CX", "entangle", None),
        (9, "idle", "wait", None),
        (11, "M", "", 1),
        (12, "M", "", 1),
    ]
    assert (found[1].qubits, found[1].lone_qubit) == ((0, 1), 0)


@pytest.mark.parametrize("readout", ["argument", "flip", "none"])
def test_soft_readout_gives_the_priors_that_are_built_by_hand(cli, readout):
    quiet = stim.Circuit.generated(
        "surface_code:rotated_memory_z", distance=3, rounds=3, after_clifford_depolarization=0.004
    )
    circuit = stim.Circuit()
    for item in quiet.flattened():
        if item.name in ("M", "MR") and readout == "flip":
            circuit.append("X_ERROR", item.targets_copy(), 0.03)
        if item.name in ("M", "MR") and readout == "argument":
            item = stim.CircuitInstruction(item.name, item.targets_copy(), [0.03])
        circuit.append(item)
    random, shots = np.random.default_rng(2), 3000
    # A voltage of ±1 with Gaussian noise.
    voltages = 1 - 2 * quiet.compile_sampler(seed=2).sample(shots) + random.normal(0, 0.53, (shots, 33))
    measurements, misread = voltages < 0, 1 / (1 + np.exp(2 * abs(voltages) / 0.53**2))

    converter, by_hand = quiet.compile_m2d_converter(), mbbp.Decoder.from_circuit(quiet)
    events, flips = converter.convert(measurements=measurements, separate_observables=True)
    effects = np.vstack([by_hand.checks.toarray(), by_hand.observables.toarray()]).T.astype(bool)
    priors = np.tile(by_hand.priors, (shots, 1))
    for measurement, effect in enumerate(
        converter.convert(measurements=np.eye(33, dtype=bool), append_observables=True)
    ):
        [column] = np.flatnonzero((effects == effect).all(axis=1))
        priors[:, column] += misread[:, measurement] * (1 - 2 * priors[:, column])

    decoder = mbbp.Decoder.from_circuit(circuit)
    soft = decoder.predict_measurements(measurements, misread=misread)
    assert (soft != by_hand.predict_batch(events, priors=priors)).sum() <= 3
    assert (soft != flips).sum() < 0.8 * (decoder.predict_measurements(measurements) != flips).sum()
    circuit.to_file("c.stim")
    write("m.01", measurements)
    np.save("misread.npy", misread)
    assert np.array_equal(rows(cli("decode --circuit c.stim --measurements m.01 --misread misread.npy")), soft)


def test_events_that_still_have_their_flips_beside_them_are_refused():
    circuit = surface()
    decoder = mbbp.Decoder.from_circuit(circuit)
    with pytest.raises(ValueError, match="events must be one array"):
        decoder.learn(decoder.detection_events(circuit.compile_sampler().sample(3)))
