"""Learning from a simulated device, through both front ends, and the model that it writes."""

import pickle

import numpy as np
import pymatching
import pytest
import stim
from conftest import generated

import mbbp


def guess():
    return generated("surface_code:rotated_memory_z", 3, 4, 0.003)


def device():
    """One qubit is far worse than the guess says, and two others suffer crosstalk."""
    return stim.Circuit(str(guess()).replace("\n    MR ", "\n    E(0.05) X9 X18\n    Y_ERROR(0.1) 10\n    MR "))


def test_both_front_ends_learn_a_model_that_others_read_and_that_fails_less(cli, tmp_path):
    guess().to_file("c.stim")
    measurements = device().compile_sampler(seed=1).sample(6000)
    stim.write_shot_data_file(data=measurements, path="m.b8", format="b8", num_measurements=measurements.shape[1])
    summary = cli("learn --circuit c.stim --measurements m.b8 --in-format b8 --out cli.dem").decode()
    given = mbbp.Decoder.from_circuit(guess())
    learned = given.learn(given.detection_events(measurements)[0])
    from_files = mbbp.learn(circuit="c.stim", measurements="m.b8", in_format="b8", out="python.dem")
    assert (tmp_path / "cli.dem").read_text() == (tmp_path / "python.dem").read_text() == learned.to_dem()
    assert summary == str(learned.learning) == str(from_files.learning)
    assert learned.learning.added > 0 and "new ->" in summary

    model = stim.DetectorErrorModel(learned.to_dem())
    assert model.get_detector_coordinates() == guess().get_detector_coordinates()
    assert mbbp.Decoder.from_dem(model).priors.tolist() == learned.priors.tolist()
    others = device().compile_sampler(seed=2).sample(6000)
    events, flips = given.detection_events(others)
    best = (mbbp.Decoder.from_circuit(device()).predict_batch(events) != flips).sum()
    after = pickle.loads(pickle.dumps(learned)).predict_measurements(others)
    assert (after != flips).sum() < 1.25 * best < (given.predict_batch(events) != flips).sum()
    assert np.array_equal(mbbp.Decoder.from_circuit(guess(), dem=model).predict_measurements(others), after)

    def matching_failures(dem):
        matching = pymatching.Matching.from_detector_error_model(dem, enable_correlations=True)
        return (matching.decode_batch(events, enable_correlations=True) != flips).sum()

    assert matching_failures(model) < 1.05 * matching_failures(guess().detector_error_model(decompose_errors=True))


def test_the_observables_are_never_read(cli):
    guess().to_file("c.stim")
    shots = device().compile_detector_sampler(seed=1).sample(500, append_observables=True)
    models = []
    for flips in (shots[:, -1].copy(), False):
        shots[:, -1] = flips
        stim.write_shot_data_file(data=shots, path="shots.01", format="01", num_detectors=32, num_observables=1)
        models.append(cli("learn --circuit c.stim --in shots.01 --in-includes-appended-observables --out -"))
    assert models[0] == models[1] and stim.DetectorErrorModel(models[0].decode()).num_detectors == 32


def test_mistakes_show_before_any_work(cli, tmp_path):
    guess().to_file("c.stim")
    assert "no shots" in cli("learn --circuit c.stim --out x.dem", fails=True)
    assert "32 bits, found 2" in cli("learn --circuit c.stim --out x.dem", input=b"01\n", fails=True)
    assert "c.stim" in cli("learn --circuit c.stim --out c.stim", fails=True)
    assert not (tmp_path / "x.dem").exists()
    with pytest.raises(OSError):
        mbbp.learn(np.zeros((5, 32)), circuit=guess(), out="missing/x.dem")
    with pytest.raises(ValueError, match="expected 32 detection events, found 31"):
        mbbp.learn(np.zeros((5, 31)), circuit=guess())
