"""Fits an error model to a device's shots."""

from __future__ import annotations

import os
from typing import Any

from mbbp import _device, _inputs, _models, _native
from mbbp._decoder import Decoder
from mbbp._inputs import Circuit, Matrix, Model
from mbbp._output import File, saver


def _is_file(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def learn(
    events: Matrix | File | None = None,
    *,
    circuit: Circuit | None = None,
    dem: Model | None = None,
    measurements: Matrix | File | None = None,
    sweep: Matrix | File | None = None,
    in_format: str = "01",
    in_includes_appended_observables: bool = False,
    bit_packed_shots: bool = False,
    out: File | None = None,
    new_faults: bool = True,
    decoder: str = _native.LEARNING_DECODER,
    seed: int = 0,
    threads: int = 0,
) -> Decoder:
    """`mbbp learn`: an `auto` decoder whose model is fitted to unlabelled shots. Its `learning` tells what changed.

    Args:
        events: The detection events, as an array or as the path of a file. This is the command line's `--in`.
        circuit: Its model is the first guess, unless `dem` is given.
        dem: The first guess.
        measurements: The raw measurements of `circuit`, in place of `events`.
        sweep: Their sweep bits.
        in_format: The format of the files.
        in_includes_appended_observables: Whether each shot in the file of events ends with its observables.
        bit_packed_shots: Whether the arrays hold eight bits a byte.
        out: Where to save the model.
        new_faults: Whether to add faults that the shots show and the model lacks.
        decoder: The one that explains the shots while learning.
        seed: That of the random choices.
        threads: The number of threads, or 0 for one a core. It changes no result.
    """
    if (events is None) == (measurements is None) or (sweep is not None and measurements is None):
        raise ValueError("give either events, or measurements with any sweep bits")
    if circuit is None and dem is None:
        raise ValueError("give a circuit or a dem as the first guess")
    shots = measurements if events is None else events
    if sweep is not None and _is_file(sweep) != _is_file(shots):
        raise TypeError("measurements and sweep must both be arrays, or both be paths")
    circuit_text = None if circuit is None else _models.text(circuit, is_circuit=True)
    dem_text = None if dem is None else _models.text(dem, is_circuit=False)
    files = [shots, sweep, *(text.path for text in (circuit_text, dem_text) if text is not None)]

    with saver(out, [file for file in files if file is not None and _is_file(file)], "dem") as save:
        given = Decoder._unbuilt(circuit_text, dem_text, "auto")
        device = None if measurements is None else given._require_device()
        if isinstance(shots, str | os.PathLike):
            path: Any = sweep
            read = _native.Events.read(given._problem, device, shots, path, in_format, in_includes_appended_observables)
        elif device is not None:
            read = _device.convert(device, shots, sweep, bit_packed_shots)
        else:
            read = _native.Events(given._problem, _inputs.bits(shots, 2, "events", bit_packed_shots), bit_packed_shots)
        learned = given._learn(read, decoder, new_faults, seed, threads)
        if out is not None:
            save(learned.to_dem().encode())
    return learned
