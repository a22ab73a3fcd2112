"""Each decoder behind one interface, called in the fastest way that its package offers."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ldpc
import numpy as np
import relay_bp
import tesseract_decoder
from problems import Problem

import mbbp

TUNING_SEED = 1
TUNING_GRID = [line for line in Path(__file__).with_name("tuning.txt").read_text().splitlines() if line[0] != "#"]


@dataclass
class Entrant:
    one: Callable[[Any], Any]
    many: Callable[[Any], Any]
    settings: str
    predicts: bool = False
    """Whether the answers are observable flips, not corrections."""
    packed: bool = False
    """Whether `many` takes and returns bit-packed rows, as sinter's decoders do."""


def pack(rows: Any) -> Any:
    return np.packbits(rows, axis=1, bitorder="little")


def looped(decoder: Any, settings: str) -> Entrant:
    return Entrant(decoder.decode, lambda shots: [decoder.decode(shot) for shot in shots], settings)


def ours(spec: str, problem: Problem) -> Entrant:
    decoder = mbbp.Decoder(problem.checks, problem.priors, problem.observables, spec)
    packed: dict[str, Any] = {"bit_packed_shots": True, "bit_packed_output": True}
    if not spec.startswith("auto"):
        return Entrant(decoder.decode, functools.partial(decoder.decode_batch, **packed), "", packed=True)

    def predict(shots: Any) -> Any:
        flips, _ = decoder.predict_batch(shots, report=True, **packed)
        return flips

    return Entrant(decoder.decode, predict, "", predicts=True, packed=True)


def ldpc_decoder(kind: Any, problem: Problem, bp: str, **more: Any) -> Entrant:
    """`bp` holds the settings of BP, as in one of our specs."""
    settings = dict(setting.split("=") for setting in bp.split(","))
    decoder = kind(
        problem.checks,
        error_channel=problem.priors.tolist(),
        bp_method="minimum_sum",
        schedule=settings["schedule"],
        ms_scaling_factor=0.0 if settings["scale"] == "adaptive" else float(settings["scale"]),
        max_iter=int(settings["iters"]),
        **more,
    )
    return looped(decoder, bp)


@functools.cache
def tuned(dem: str, shots: int) -> str:
    """The BP settings with which OSD fails least, on another seed. Our BP-OSD stands in for ldpc's, to save hours."""

    def failures(bp: str) -> int:
        return mbbp.simulate(dem=dem, decoder=f"bposd:{bp},order=10", max_shots=shots, seed=TUNING_SEED)[0].errors

    return min(TUNING_GRID, key=failures)


def tuned_for(problem: Problem) -> str:
    return tuned(str(problem.dem()), min(30_000, 30_000_000 // problem.checks.nnz))


def relay(problem: Problem) -> Entrant:
    decoder = relay_bp.RelayDecoderF32(
        problem.checks,
        error_priors=problem.priors,
        gamma0=0.125,
        pre_iter=80,
        num_sets=300,
        set_max_iter=60,
        gamma_dist_interval=(-0.24, 0.66),
        stop_nconv=5,
    )
    return Entrant(decoder.decode, decoder.decode_batch, "")


def tesseract(problem: Problem) -> Entrant:
    """The package's own short-beam preset."""
    preset = tesseract_decoder.make_tesseract_sinter_decoders_dict()["tesseract-short-beam"]
    compiled = preset.compile_decoder_for_dem(dem=problem.dem())

    def many(shots: Any) -> Any:
        return compiled.decode_shots_bit_packed(bit_packed_detection_event_data=shots)

    return Entrant(lambda shot: many(pack(shot[None])), many, "short beam", predicts=True, packed=True)


TABLE_II = "schedule=serial,scale=adaptive,iters=100"
SWEEP: dict[str, Any] = {"osd_method": "osd_cs", "osd_order": 10}
LSD_SWEEP: dict[str, Any] = {"lsd_method": "lsd_cs", "lsd_order": 10}
RIVALS: dict[str, Callable[[Problem], Entrant]] = {
    "ldpc BP": lambda problem: ldpc_decoder(ldpc.BpDecoder, problem, TABLE_II),
    "ldpc BP-OSD": lambda problem: ldpc_decoder(ldpc.BpOsdDecoder, problem, TABLE_II, **SWEEP),
    "ldpc BP-OSD tuned": lambda problem: ldpc_decoder(ldpc.BpOsdDecoder, problem, tuned_for(problem), **SWEEP),
    "ldpc BP-LSD": lambda problem: ldpc_decoder(ldpc.BpLsdDecoder, problem, TABLE_II),
    "ldpc BP-LSD tuned": lambda problem: ldpc_decoder(ldpc.BpLsdDecoder, problem, tuned_for(problem), **LSD_SWEEP),
    "Relay-5": relay,
    "Tesseract": tesseract,
}


def build(name: str, problem: Problem) -> Entrant:
    """A rival by its name, or one of ours by its spec. "bplsd tuned" has the settings of the rival of that name."""
    if name == "bplsd tuned":
        return ours(f"bplsd:{tuned_for(problem)},order=10", problem)
    return RIVALS[name](problem) if name in RIVALS else ours(name, problem)
