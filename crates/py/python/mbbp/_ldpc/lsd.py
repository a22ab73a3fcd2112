"""BP-LSD, and the statistics of its clusters."""

from __future__ import annotations

import time
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mbbp._inputs import Matrix
from mbbp._ldpc import options
from mbbp._ldpc.base import BpDecoderBase
from mbbp._ldpc.options import Option

# The numbers by which ldpc's statistics name the methods.
_METHOD_NUMBERS = {"LSD_OFF": 0, "lSD_0": 1, "LSD_E": 2, "LSD_CS": 3}
_NEVER = -1


class BpLsdDecoder(BpDecoderBase):
    """BP-LSD, in place of `ldpc.BpLsdDecoder`.

    The further options are `lsd_method` and `lsd_order` (or `osd_method` and `osd_order`), `bits_per_step` and
    `always_run_lsd`. After `set_do_stats(True)`, `statistics` describes the clusters of the last shot.
    """

    __slots__ = ("_do_stats", "_microseconds", "_notes", "_stats_are_reset")

    lsd_method = Option("lSD_0", options.choice(options.LSD_METHODS))
    lsd_order = Option(0, options.whole())
    bits_per_step = Option(1, options.whole())
    always_run_lsd = Option(False, options.flag)

    def __init__(self, pcm: Matrix, *arguments: Any, **more: Any) -> None:
        for name in ("method", "order"):
            if f"osd_{name}" in more:
                more[f"lsd_{name}"] = more.pop(f"osd_{name}")
        super().__init__(pcm, *arguments, **more)
        self._do_stats = False
        self.reset_cluster_stats()

    def _restore(self, arguments: dict[str, Any]) -> None:
        BpLsdDecoder.__init__(self, **arguments)

    def _settled(self, values: dict[str, Any], assigned: str | None) -> dict[str, Any]:
        # As in ldpc, the method LSD-0 resets the order, even one that is given with it.
        if assigned in (None, "lsd_method") and values["lsd_method"] == "lSD_0":
            values["lsd_order"] = 0
        values["input_vector_type"] = "syndrome"
        return super()._settled(values, assigned)

    def _spec(self, values: dict[str, Any], bp: str) -> str:
        # In ldpc, LSD_OFF turns off only the search.
        order = 0 if values["lsd_method"] == "LSD_OFF" else values["lsd_order"]
        return f"bplsd:{bp},{options.search_spec(values['lsd_method'], order, 'lsd')},step={values['bits_per_step']}"

    def decode(self, syndrome: ArrayLike) -> NDArray[Any]:
        """The correction for one syndrome. If that is an array, the correction has its type."""
        started = time.perf_counter_ns()
        correction = super().decode(syndrome)
        self._microseconds = (time.perf_counter_ns() - started) // 1000
        self._notes: dict[str, list[int]] = {}
        self._stats_are_reset = False
        return correction

    @property
    def bp_decoding(self) -> NDArray[np.int64]:
        """The hard decision of BP for the last shot."""
        return self._last("bp")

    @property
    def do_stats(self) -> bool:
        """Whether the clusters are recorded."""
        return self._do_stats

    def set_do_stats(self, value: bool) -> None:
        """Turns the recording of the clusters on or off."""
        self._do_stats = bool(value)
        self._native.keep_history(self._do_stats)

    def set_additional_stat_fields(self, error: ArrayLike, syndrome: ArrayLike, compare_recover: ArrayLike) -> None:
        """Adds three vectors of your own to the last shot's statistics."""
        vectors = {"error": error, "syndrome": syndrome, "compare_recover": compare_recover}
        self._notes = {name: np.asarray(vector, dtype=np.uint8).tolist() for name, vector in vectors.items()}

    def reset_cluster_stats(self) -> None:
        """Forgets the last shot's statistics."""
        self._notes, self._stats_are_reset = {}, True

    @property
    def statistics(self) -> dict[str, Any]:
        """What LSD did on the last shot, under `ldpc`'s keys. `elapsed_time` is in µs, and includes BP."""
        statistics: dict[str, Any] = {
            "individual_cluster_stats": {},
            "global_timestep_bit_history": {},
            "elapsed_time": 0,
            "lsd_order": 0,
            "lsd_method": _METHOD_NUMBERS["LSD_CS"],
            **{name: [] for name in ("bit_llrs", "error", "syndrome", "compare_recover")},
        }
        history = None if self._stats_are_reset else self._native.history()
        if history is not None:
            statistics["elapsed_time"], statistics["lsd_order"] = self._microseconds, self.lsd_order
            statistics["lsd_method"] = _METHOD_NUMBERS[self.lsd_method if self.lsd_order else "lSD_0"]
            statistics["syndrome"] = self._last("syndrome").tolist()
        if history:
            statistics["bit_llrs"] = self.log_prob_ratios.tolist()
            statistics["individual_cluster_stats"] = self._clusters(history)
            for step, cluster, event, variable in history:
                if event == "took":
                    taken = statistics["global_timestep_bit_history"].setdefault(step, {})
                    taken.setdefault(cluster, []).append(variable)
        return statistics | self._notes

    def _clusters(self, history: list[tuple[int, int, str, int]]) -> dict[int, dict[str, Any]]:
        """Replays the history. A cluster is named by the violated check that it grew from."""
        named = {cluster for _, cluster, _, _ in history} | {other for *_, event, other in history if event == "joined"}
        clusters = {name: _new_cluster() for name in sorted(named)}
        last_step, _, _, _ = history[-1]
        events = iter(history)
        event = next(events, None)
        for step in range(last_step + 1):
            while event is not None and event[0] == step:
                _apply(clusters, *event)
                event = next(events, None)
            for cluster in clusters.values():
                cluster["size_history"].append(len(cluster["final_bits"]))
        columns, correction = self._pcm.tocsc(), self._last("correction")
        for cluster in clusters.values():
            _summarise(cluster, columns[:, cluster["final_bits"]], correction)
        return clusters


def _new_cluster() -> dict[str, Any]:
    never = dict.fromkeys(("got_valid_in_timestep", "got_inactive_in_timestep", "absorbed_by_cluster"), _NEVER)
    return {"active": True, "nr_merges": 0, "size_history": [], "final_bits": [], **never}


def _apply(clusters: dict[int, dict[str, Any]], step: int, name: int, event: str, other: int) -> None:
    cluster = clusters[name]
    if event == "took":
        cluster["final_bits"].append(other)
    elif event == "valid":
        cluster["got_valid_in_timestep"] = step
    else:
        cluster.update(active=False, got_inactive_in_timestep=step, absorbed_by_cluster=other)
        clusters[other]["final_bits"] += cluster["final_bits"]
        clusters[other]["nr_merges"] += 1


def _summarise(cluster: dict[str, Any], columns: Any, correction: NDArray[np.int64]) -> None:
    bits = cluster["final_bits"]
    size = len(bits) * len(set(columns.indices))
    cluster["final_bit_count"] = len(bits)
    cluster["undergone_growth_steps"] = len(cluster["size_history"])
    cluster["nr_of_non_zero_check_matrix_entries"] = int(columns.nnz)
    cluster["cluster_pcm_sparsity"] = 1 - columns.nnz / size if size else 0.0
    cluster["solution"] = correction[bits].tolist() if cluster["active"] else []
