"""The budget through both front ends. Its figures are held against finite differences in the crate's own tests."""

import dataclasses
import json

import pytest
import stim
from conftest import generated

import mbbp

GOOD = str(generated("surface_code:rotated_memory_z", 3, 2, 0.005))


def with_more(after, noise):
    assert after in GOOD
    return stim.Circuit(GOOD.replace(after, f"{after}\n{noise}"))


@pytest.mark.parametrize(
    ("after", "noise", "by", "name"),
    [
        ("DEPOLARIZE1(0.005) 2 11 16 25", "DEPOLARIZE1(0.06) 10", "qubit", "qubit 10"),
        ("DEPOLARIZE1(0.005) 2 11 16 25", "DEPOLARIZE1[drift](0.05) 3 10 17", "tag", "drift"),
        ("CX 2 3 16 17 11 12 15 14 10 9 19 18", "DEPOLARIZE2(0.08) 11 12", None, "CX 11 12"),
    ],
)
def test_the_bad_part_comes_first_in_both_front_ends(cli, tmp_path, after, noise, by, name):
    with_more(after, noise).to_file("c.stim")
    shares = mbbp.budget(circuit="c.stim", by=by, max_errors=300, out="python.svg")
    assert shares[0].name == name and sum(share.share for share in shares) == pytest.approx(1)
    command = "budget --circuit c.stim --max-errors 300" + (f" --by {by}" if by else "")
    assert [json.loads(line) for line in cli(f"{command} --json").splitlines()] == [*map(dataclasses.asdict, shares)]
    assert cli(f"{command} --out cli.svg").decode().splitlines()[3].startswith(f"{name}  ")
    assert name in (tmp_path / "cli.svg").read_text() == (tmp_path / "python.svg").read_text()


def test_a_model_gets_its_qubits_from_a_circuit_that_does_not_know_the_bad_one(cli):
    guess, device = stim.Circuit(GOOD), with_more("DEPOLARIZE1(0.005) 2 11 16 25", "DEPOLARIZE1(0.06) 17")
    guess.to_file("guess.stim")
    device.detector_error_model().to_file("device.dem")
    shares = mbbp.budget(circuit="guess.stim", dem="device.dem", by="qubit", max_errors=1000)
    assert shares[0].name == "qubit 17" != mbbp.budget(circuit=guess, by="qubit", max_errors=1000)[0].name
    lines = cli("budget --circuit guess.stim --dem device.dem --by qubit --max-errors 1000 --json").splitlines()
    assert [json.loads(line) for line in lines] == [*map(dataclasses.asdict, shares)]

    added = guess.detector_error_model() + stim.DetectorErrorModel("error(0.05) L0")
    assert mbbp.budget(circuit=guess, dem=added, max_errors=200)[0].name == "not in the circuit"
    generated("surface_code:rotated_memory_z", 3, 3, 0.005).to_file("longer.stim")
    assert "detectors" in cli("budget --circuit longer.stim --dem device.dem", fails=True)


def test_a_learned_model_gives_a_bad_gate_the_share_that_it_has_on_the_device():
    guess = stim.Circuit(GOOD)
    device = with_more("CX 2 3 16 17 11 12 15 14 10 9 19 18", "DEPOLARIZE2(0.06) 10 9")
    learned = mbbp.Decoder.from_circuit(guess).learn(device.compile_detector_sampler(seed=1).sample(30_000))
    found = mbbp.budget(circuit=guess, dem=stim.DetectorErrorModel(learned.to_dem()))[0]
    truth = mbbp.budget(circuit=device)[0]
    assert found.name == truth.name == "CX 10 9" and found.share == pytest.approx(truth.share, rel=0.25)


def test_a_data_qubit_is_blamed_and_not_the_partner_of_its_gate():
    guess = stim.Circuit.generated(
        "surface_code:rotated_memory_z", distance=3, rounds=5, after_clifford_depolarization=0.004
    )
    device = stim.Circuit(str(guess).replace("\n    MR ", "\n    X_ERROR(0.03) 10\n    MR "))
    found = mbbp.budget(circuit=guess, dem=device.detector_error_model(), by="qubit")[0]
    truth = mbbp.budget(circuit=device, by="qubit")[0]
    assert found.name == truth.name == "qubit 10" and found.share == pytest.approx(truth.share, rel=0.25)
    with pytest.raises(ValueError, match="no noise"):
        mbbp.budget(circuit=guess.without_noise(), dem=device.detector_error_model())


def test_gates_that_are_better_than_the_guess_lose_their_share():
    def circuit(gate_noise):
        others = {"before_measure_flip_probability": 0.008, "before_round_data_depolarization": 0.008}
        return stim.Circuit.generated(
            "surface_code:rotated_memory_z", distance=3, rounds=3, after_clifford_depolarization=gate_noise, **others
        )

    guess, device = circuit(0.008), circuit(0.0008)
    truth = {share.name: share.share for share in mbbp.budget(circuit=device, by="kind")}
    model = device.detector_error_model()
    for dem in model, model + stim.DetectorErrorModel("error(1e-9) D0 D23"):
        found = {share.name: share.share for share in mbbp.budget(circuit=guess, dem=dem, by="kind")}
        assert [found[name] for name in truth] == pytest.approx([*truth.values()], abs=0.04)


def test_a_circuit_in_the_place_of_a_code_is_told_its_keyword():
    with pytest.raises(TypeError, match="circuit="):
        mbbp.budget(stim.Circuit(GOOD))


def test_the_chart_never_overwrites_the_circuit_beside_a_model(tmp_path):
    path = tmp_path / "circuit.svg"
    path.write_text(GOOD)
    with pytest.raises((ValueError, OSError), match="circuit.svg"):
        mbbp.budget(circuit=path, dem=stim.Circuit(GOOD).detector_error_model(), max_errors=50, out=path)
    assert path.read_text() == GOOD


def test_inputs_without_a_circuit_have_the_groups_that_they_know(cli):
    assert {share.name for share in mbbp.budget("surface:3", 0.05, max_errors=100)} == {f"qubit {q}" for q in range(9)}
    model = stim.Circuit(GOOD).detector_error_model()
    assert {share.name for share in mbbp.budget(dem=model, max_errors=100)} == {f"round {r}" for r in range(3)}
    assert "by gate needs a circuit" in cli("budget surface:3 --p 0.05 --by gate", fails=True)
    assert "0 failures in 100 shots" in cli("budget surface:3 --p 1e-9 --max-shots 100", fails=True)
    assert "one input" in cli("budget surface:3 --p 0.04,0.05 --out x.svg", fails=True)
