"""Streams of Stim's circuits, in Python, on a pipe and in simulations."""

import subprocess

import numpy as np
import pytest
import stim
from conftest import BINARY, generated

import mbbp


def surface(rounds, p=0.004):
    return generated("surface_code:rotated_memory_z", 3, rounds, p)


def sample(circuit, shots):
    return circuit.compile_detector_sampler(seed=1).sample(shots, separate_observables=True)


def predict(stream, events):
    def one(shot):
        stream.push(shot[: -stream.num_final_detectors])
        return stream.finish(shot[-stream.num_final_detectors :])

    return np.array([one(shot) for shot in events])


@pytest.mark.parametrize(
    "circuit",
    [surface(45), generated("color_code:memory_xyz", 3, 44, 0.003), generated("repetition_code:memory", 3, 50, 0.02)],
)
def test_circuits_and_models_with_and_without_loops_fail_as_often_as_whole_shots(circuit):
    events, flips = sample(circuit, 300)
    whole = (mbbp.Decoder.from_circuit(circuit).predict_batch(events) != flips).sum()
    model = circuit.detector_error_model()
    looped = [mbbp.Stream.from_circuit(circuit), mbbp.Stream.from_dem(model)]
    flat = [mbbp.Stream.from_circuit(circuit.flattened()), mbbp.Stream.from_dem(model.flattened())]
    assert all(stream.detectors_per_pass for stream in looped) and not any(one.detectors_per_pass for one in flat)
    assert 10 < whole < 120
    for stream in looped + flat:
        assert stream.num_detectors == circuit.num_detectors
        assert (predict(stream, events) != flips).sum() <= 1.15 * whole + 3


def test_a_loop_of_a_billion_rounds_ends_after_any_number_and_commits_on_the_way():
    stream = mbbp.Stream.from_circuit(surface(10**9, 0.001))
    assert (stream.num_detectors, stream.detectors_per_pass, stream.num_final_detectors) == (8 * 10**9, 8, 4)
    for rounds in (2, 9, 300):
        events, flips = sample(surface(rounds, 0.0005), 100)
        assert (predict(stream, events) != flips).sum() <= 5
    # An observable that flips early is committed long before the end.
    decoder = mbbp.Decoder.from_circuit(surface(3), "bp")
    fault = decoder.checks.toarray()[:, decoder.observables.indices[0]]
    stream.push(fault)
    assert (stream.flips.tolist(), stream.pushed) == ([0], 24)
    stream.push([0] * 400)
    assert stream.flips.tolist() == [1]
    stream.reset()
    assert (stream.flips.tolist(), stream.pushed) == ([0], 0)


def test_mistakes_are_named_and_leave_the_stream_usable():
    [events], _ = sample(surface(5, 0.02), 1)
    stream, flat = mbbp.Stream.from_circuit(surface(5, 0.02)), mbbp.Stream.from_circuit(surface(5, 0.02).flattened())
    stream.push(events[:-4])
    expected, report = stream.finish(events[-4:], report=True)
    assert report.solved and not report.late and 0 <= report.confidence < np.inf
    stream.push(events[:15])
    refusals = {
        "the 4 detectors after the loop.*found 5": lambda: stream.finish([0] * 5),
        "after 15 pushed bits.*middle of a pass": lambda: stream.finish([0] * 4),
        "only 0 and 1": lambda: stream.push([0, 2]),
        "1 dimension": lambda: stream.push([[0, 1]]),
        "40 detectors, so after 0 bits there is no room for 41": lambda: flat.push([0] * 41),
        "as it has 40 detectors": flat.finish,
        "only auto decodes a stream, not bposd": lambda: mbbp.Stream.from_circuit(surface(5), "bposd"),
        "must be the shortlist": lambda: mbbp.Stream.from_circuit(surface(5), "auto:shortlist=off"),
        "deadline must be 0 or more": lambda: mbbp.Stream.from_circuit(surface(5), deadline=-1),
        "rounds cannot be found": lambda: mbbp.Stream.from_dem("error(0.1) D0 D1 L0"),
        "line 3": lambda: mbbp.Stream.from_circuit("REPEAT 9 {\nM 0\nNONSENSE\nDETECTOR rec[-1]\n}"),
    }
    for cause, attempt in refusals.items():
        with pytest.raises(ValueError, match=cause):
            attempt()
    stream.push(events[15:-4])
    flips, again = stream.finish(events[-4:], report=True)
    assert (flips.tolist(), again) == (expected.tolist(), report)


@pytest.mark.parametrize("shot_format", ["01", "b8", "dets", "hits", "r8", "ptb64"])
def test_the_command_gives_pythons_answers_in_every_format(cli, shot_format):
    circuit = surface(40, 0.006)
    circuit.to_file("c.stim")
    events, flips = sample(circuit, 64)
    predicted = predict(mbbp.Stream.from_circuit("c.stim"), events)
    sizes = {"format": shot_format, "num_detectors": circuit.num_detectors}
    stim.write_shot_data_file(data=events, path="events", **sizes)
    stim.write_shot_data_file(data=np.hstack([events, flips]), path="both", num_observables=1, **sizes)
    stim.write_shot_data_file(data=flips, path="flips.01", format="01", num_observables=1)
    decode, count = f"decode --stream --circuit c.stim --in-format {shot_format}", (predicted != flips).sum()
    assert cli(f"{decode} --in events").split() == [b"%d" % bit for [bit] in predicted]
    for truth in ("--in both --in-includes-appended-observables", "--in events --obs-in flips.01"):
        assert cli(f"{decode} {truth} --count-mistakes") == b"%d / 64\n" % count


@pytest.mark.parametrize("shot_format", ["01", "b8"])
def test_a_pipe_gets_each_answer_with_the_last_bit_of_its_shot(tmp_path, shot_format):
    circuit = surface(40)
    circuit.to_file(tmp_path / "c.stim")
    events, _ = sample(circuit, 3)
    command = [BINARY, "decode", "--stream", "--circuit", tmp_path / "c.stim", "--in-format", shot_format]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        for shot, [expected] in zip(events, predict(mbbp.Stream.from_circuit(circuit), events), strict=True):
            data = (
                bytes(ord("0") + shot.view(np.uint8))
                if shot_format == "01"
                else bytes(np.packbits(shot, bitorder="little"))
            )
            for start in range(0, len(data), 7):
                process.stdin.write(data[start : start + 7])
            assert process.stdout.readline() == b"%d\n" % expected
            process.stdin.write(b"\r\n" if shot_format == "01" else b"")
    assert process.returncode == 0


def test_bad_shots_and_flags_are_refused(cli, tmp_path):
    surface(5).to_file("c.stim")
    refusals = {
        "0" * 39 + "\n": "shot 1: expected a shot of 40 bits, found 39",
        "0" * 41: "shot 1: expected a shot of 40 bits, found more",
        "0" * 40 + "\n01": "ends inside shot 2, after 2 of its 40 bits",
        "shot D1\n": "pass --in-format",
    }
    for content, cause in refusals.items():
        (tmp_path / "shots").write_text(content)
        assert cause in cli("decode --stream --circuit c.stim --in shots --out out.01", fails=True)
    assert "only auto" in cli("simulate --stream --circuit c.stim --decoder bp", fails=True)
    assert "audit does not apply" in cli("simulate --stream --circuit c.stim --audit", fails=True)
    assert "stream does not apply to bit-flip" in cli("simulate --stream bb72 --p 0.01", fails=True)


def test_the_report_says_which_shots_the_deadline_cut_short(cli, tmp_path):
    circuit = surface(5, 0.03)
    circuit.to_file("c.stim")
    events = np.vstack([sample(circuit, 20)[0], np.zeros((1, 40), bool)])
    stim.write_shot_data_file(data=events, path="events", format="01", num_detectors=40)
    cli("decode --stream --circuit c.stim --in events --deadline 0 --report report.csv")
    late = [line.rpartition(",")[2] for line in (tmp_path / "report.csv").read_text().split()]
    assert late[0] == "late" and "1" in late and late[-1] == "0"


@pytest.mark.parametrize(
    "job",
    [
        {"circuit": surface(4, 0.01)},
        {"dem": surface(90, 0.003).detector_error_model()},
        {"code": "surface:3", "noise": "phenomenological", "p": 0.005, "rounds": 200},
    ],
)
def test_a_simulated_stream_has_the_rate_of_whole_shots_and_an_id_of_its_own(job):
    [whole], [streamed] = (mbbp.simulate(**job, max_errors=150, stream=stream) for stream in (False, True))
    assert streamed.json_metadata == whole.json_metadata | {"stream": True} and streamed.strong_id != whole.strong_id
    assert streamed.rate == pytest.approx(whole.rate, rel=0.35) and streamed.unconverged == 0


def test_a_long_simulation_resumes_exactly(cli):
    job = {"code": "surface:3", "noise": "circuit", "p": 1e-4, "rounds": 3000, "stream": True}
    cli("simulate surface:3 --noise circuit --p 1e-4 --rounds 3000 --stream --max-shots 5 --out r.csv")
    [resumed], [direct] = mbbp.simulate(**job, max_shots=12, out="r.csv"), mbbp.simulate(**job, max_shots=12, threads=1)
    assert resumed[:6] == direct[:6]
    for function in (mbbp.estimate, mbbp.budget, lambda **job: mbbp.sample(**job, shots=1)):
        with pytest.raises(ValueError, match="stream"):
            function(**job)


def test_redundant_checks_leave_no_shot_unsolved_where_the_first_look_often_fails():
    options = dict(noise="circuit", detectors="basis", rounds=45, decoder="auto:effort=0.05", max_shots=12)
    [result] = mbbp.simulate("bb72", 0.007, stream=True, **options)
    assert result.unconverged == 0 < result.errors


@pytest.mark.parametrize("tail", [1, 4, 5, 30])
def test_rounds_like_those_of_the_loop_may_follow_it(tail):
    plain = surface(70)
    [end] = (place + 1 for place, item in enumerate(plain) if item.name == "REPEAT")
    circuit = plain[:end] + plain[end - 1].body_copy() * tail + plain[end:]
    events, flips = sample(circuit, 60)
    whole = mbbp.Decoder.from_circuit(circuit).predict_batch(events)
    assert (predict(mbbp.Stream.from_circuit(circuit), events) != flips).sum() <= (whole != flips).sum() + 3 < 20
