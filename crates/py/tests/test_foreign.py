"""Other libraries' decoders in our harness."""

import os

import numpy as np
import pymatching
import pytest
import sinter
import stim
from conftest import generated
from tesseract_decoder import TesseractSinterDecoder

import mbbp

SURFACE = generated("surface_code:rotated_memory_z", rounds=3, p=0.015)


class Guess(sinter.Decoder, sinter.CompiledDecoder):
    """Predicts the first detector. It fails once the variable BREAK_AFTER says so, and can discard by the second."""

    def __init__(self, discards=False):
        self.discards = discards

    def compile_decoder_for_dem(self, *, dem):
        self.calls = 0
        return self

    def decode_shots_bit_packed(self, *, bit_packed_detection_event_data):
        self.calls += 1
        if self.calls > int(os.environ.get("BREAK_AFTER", 10**9)):
            raise KeyError("out of luck")
        first = bit_packed_detection_event_data[:, :1]
        return np.hstack([first & 1, first & 2]) if self.discards else first & 1


class Filed(sinter.Decoder):
    def decode_via_files(self, **arguments):
        sinter.BUILT_IN_DECODERS["pymatching"].decode_via_files(**arguments)


class Shapeless(Guess):
    def decode_shots_bit_packed(self, *, bit_packed_detection_event_data):
        return np.zeros(3, bool)


def counts(results):
    return [(result.decoder, result.strong_id, result.shots, result.errors, result.comparison) for result in results]


def test_all_decoders_see_the_same_shots_and_are_compared_on_them():
    tesseract = TesseractSinterDecoder(det_beam=5)
    decoders = ["auto", "pymatching", tesseract, {"files": Filed()}]
    auto, *others = mbbp.simulate(circuit=SURFACE, decoder=decoders, max_shots=1500, seed=3)

    events, flips = mbbp.sample(circuit=SURFACE, shots=1500, seed=3)
    dem = SURFACE.detector_error_model(decompose_errors=True)
    matched = pymatching.Matching.from_detector_error_model(dem).decode_batch(events)
    packed = np.packbits(events, axis=1, bitorder="little")
    searched = tesseract.compile_decoder_for_dem(dem=dem).decode_shots_bit_packed(
        bit_packed_detection_event_data=packed
    )
    ours = (mbbp.Decoder.from_circuit(SURFACE).predict_batch(events) != flips).any(axis=1)
    assert auto.errors == ours.sum() > 0 and auto.comparison is None
    for result, predicted in zip(others, (matched, searched, matched), strict=True):
        theirs = (predicted != flips).any(axis=1)
        assert result.errors == theirs.sum()
        assert result.comparison[:4] == ("auto", 1500, (theirs & ~ours).sum(), (ours & ~theirs).sum())
    assert [result.decoder for result in others] == ["pymatching", "TesseractSinterDecoder", "files"]


def test_matching_gets_a_decomposed_model_or_a_refusal():
    whole = SURFACE.detector_error_model()
    for source in (dict(dem=whole), dict(code="surface:5", p=0.08, noise="depolarizing")):
        [ours], [theirs] = (mbbp.simulate(**source, decoder=name, max_shots=3000) for name in ("auto", "pymatching"))
        assert 0.8 * ours.errors < theirs.errors < 2 * ours.errors
    with pytest.raises(ValueError, match="pymatching needs faults that split into edges"):
        mbbp.simulate("bb72", 0.01, decoder="pymatching")


def test_it_resumes_and_shards_as_ours_do(tmp_path):
    study = dict(circuit=SURFACE, decoder=["auto", "pymatching"])
    mbbp.simulate(**study, max_shots=700, out=tmp_path / "r.csv")
    resumed = mbbp.simulate(**study, max_shots=2000, out=tmp_path / "r.csv")
    assert counts(resumed) == counts(mbbp.simulate(**study, max_shots=2000))
    assert counts(resumed) == counts(mbbp.simulate(**study, max_shots=2000, out=tmp_path / "r.csv"))

    shard = mbbp.simulate(**study, max_errors=50, shard="1/2", out=tmp_path / "s.csv")
    assert [result.errors for result in shard] == [50, 50]
    assert shard[1].comparison.shots == min(result.shots for result in shard)
    mbbp.merge([tmp_path / "r.csv", tmp_path / "s.csv"], tmp_path / "sum.csv")
    merged = {stats.decoder: stats.errors for stats in sinter.read_stats_from_csv_files(tmp_path / "sum.csv")}
    assert merged == {result.decoder: result.errors + 50 for result in resumed}


def test_a_long_point_spreads_over_processes_with_the_same_counts(monkeypatch):
    pools = []
    monkeypatch.setattr(mbbp._processes, "_SECONDS_TO_SPREAD", 0)
    monkeypatch.setattr(mbbp._processes, "_SECONDS_TO_KNOW", 0)
    pool = mbbp._processes._Pool
    monkeypatch.setattr(mbbp._processes, "_Pool", lambda *arguments: pools.append(pool(*arguments)) or pools[-1])
    study = dict(circuit=SURFACE, decoder=Guess(discards=True), max_errors=900, postselect="index == 5")
    [spread], [alone] = (mbbp.simulate(**study, threads=threads) for threads in (2, 1))
    assert len(pools) == 1 and counts([spread]) == counts([alone]) and vars(spread) == vars(alone)
    assert 0 < spread.postselected < spread.discards


def test_a_decoder_that_raises_loses_no_count(tmp_path, monkeypatch):
    study = dict(circuit=SURFACE, decoder=["auto", Guess()], max_shots=2000, out=tmp_path / "r.csv")
    monkeypatch.setenv("BREAK_AFTER", "3")
    with pytest.raises(mbbp.DecoderError, match="the decoder Guess raised KeyError: 'out of luck'") as raised:
        mbbp.simulate(**study)
    auto, guess = raised.value.results
    saved = {stats.decoder: stats.shots for stats in sinter.read_stats_from_csv_files(tmp_path / "r.csv")}
    assert saved == {"auto": 2000, "Guess": guess.shots} and 0 < guess.shots < auto.shots

    monkeypatch.delenv("BREAK_AFTER")
    with pytest.warns(UserWarning, match=f"{2000 - guess.shots} shots are not compared with auto"):
        _, resumed = mbbp.simulate(**study)
    events, flips = mbbp.sample(circuit=SURFACE, shots=2000)
    assert resumed.errors == (events[:, 0] != flips[:, 0]).sum()


def test_settings_are_part_of_the_id():
    first, second = mbbp.simulate(circuit=SURFACE, decoder=[Guess(), Guess(discards=True)], max_shots=1)
    assert first.decoder != second.decoder
    holders = [Guess(discards=lambda held=held: held) for held in (1, 2)]
    assert len(mbbp.simulate(circuit=SURFACE, decoder=holders, max_shots=1)) == 2
    ids = [
        mbbp.simulate(circuit=SURFACE, decoder=TesseractSinterDecoder(det_beam=beam), max_shots=1) for beam in (2, 3, 2)
    ]
    assert ids[0][0].strong_id == ids[2][0].strong_id != ids[1][0].strong_id


@pytest.mark.parametrize(
    "options, error, words",
    [
        (dict(decoder="fusion_blossom"), ImportError, "fusion_blossom is not installed"),
        (dict(decoder="pymatchin"), ValueError, "pymatching"),
        (dict(decoder=Guess), TypeError, "an instance of sinter.Decoder"),
        (dict(decoder={"auto": Guess()}), ValueError, "one of our decoders"),
        (dict(decoder="pymatching", audit=True), ValueError, "only predictions"),
        (dict(decoder="pymatching", min_confidence=1), ValueError, "no confidence"),
        (dict(decoder="pymatching", stream=True), ValueError, "only auto"),
    ],
)
def test_a_mistake_shows_before_any_work(options, error, words, tmp_path):
    with pytest.raises(error, match=words):
        mbbp.simulate(circuit=SURFACE, out=tmp_path / "r.csv", **options)
    assert not (tmp_path / "r.csv").exists()


def test_what_it_cannot_do_is_refused():
    with pytest.raises(mbbp.DecoderError, match="in the shape"):
        mbbp.simulate(circuit=SURFACE, decoder=Shapeless())
    with pytest.raises(ValueError, match="erased"):
        mbbp.simulate("surface:3", 0.1, noise="erasure", decoder="pymatching")
    with pytest.raises(ValueError, match="only simulate"):
        mbbp.estimate(dem=stim.DetectorErrorModel("error(0.1) D0 L0"), decoder="pymatching", timeout=1)
