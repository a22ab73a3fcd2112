"""The searches for new codes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from mbbp import _inputs, _native
from mbbp._output import File


class Found(NamedTuple):
    """The best code for one n and k. Its distance is proved if `lower` equals `upper`.

    With `copies` above 1 it is a direct sum of smaller codes.
    """

    code: str
    n: int
    k: int
    lower: int
    upper: int
    copies: int


class Finds(list[Found]):
    """The best codes of a search, and whether that was `exhaustive`."""

    def __init__(self, found: Iterable[Found] = (), exhaustive: bool = False) -> None:
        super().__init__(found)
        self.exhaustive = exhaustive


def search(
    family: str,
    n: int | tuple[int, int],
    weight: int,
    *,
    k: int | tuple[int, int] | None = None,
    terms: int | None = None,
    min_merit: float = 0.0,
    seconds: float | None = None,
    timeout: float = 10.0,
    out: File | None = None,
    shard: str = "0/1",
    front: bool = False,
    max_power: int | None = None,
    threads: int = 0,
) -> Finds:
    """`mbbp search`: the code of greatest distance for each n and k, in `"ub"`, `"gb"`, `"bb"`, `"2bga"` or `"qc"`.

    `n` and `k` are numbers, or ranges with both ends included. The search stops after `seconds`, and resumes from
    `out`. `timeout` is the time allowed to prove one distance. `"ub"` takes only that, `max_power`, `front` and
    `threads`.
    """
    if family == "ub":
        if (k, terms, min_merit, seconds, out, shard) != (None, None, 0.0, None, None, "0/1"):
            raise ValueError("the search for ub codes takes no k, terms, min_merit, seconds, out or shard")
        return Finds(_search_ub(n, weight, max_power, timeout, threads, front), exhaustive=True)
    if max_power is not None:
        raise ValueError("max_power applies only to ub codes")
    found, exhaustive = _native.hunt(
        {
            "family": family,
            "n": _ends(n, "n"),
            "weight": _inputs.whole(weight, "weight"),
            "k": None if k is None else _ends(k, "k"),
            "terms": None if terms is None else _inputs.whole(terms, "terms"),
            "min_merit": _inputs.real(min_merit, "min_merit"),
            "seconds": None if seconds is None else _inputs.real(seconds, "seconds"),
            "timeout": _inputs.real(timeout, "timeout"),
            "out": out,
            "shard": shard,
            "front": bool(front),
            "threads": _inputs.thread_count(threads),
        }
    )
    return Finds((Found(*code) for code in found), exhaustive)


def search_ub(
    n: int | tuple[int, int], weight: int, *, max_power: int | None = None, timeout: float = 10.0, threads: int = 0
) -> list[Found]:
    """The UB code of greatest distance for each k above 2, on `n` qubits or on each number from `n[0]` to `n[1]`.

    `weight` is the weight of the checks, and `timeout` the seconds allowed to prove one distance.
    """
    return _search_ub(n, weight, max_power, timeout, threads, front=False)


def _search_ub(
    n: int | tuple[int, int], weight: int, max_power: int | None, timeout: float, threads: int, front: bool
) -> list[Found]:
    power = None if max_power is None else _inputs.whole(max_power, "max_power", 2**32, least=1)
    found = _native.search_ub(
        _ends(n, "n"), _inputs.whole(weight, "weight"), power, timeout, _inputs.thread_count(threads), front
    )
    return [Found(*code) for code in found]


def _ends(numbers: int | tuple[int, int], name: str) -> tuple[int, int]:
    first, last = numbers if isinstance(numbers, tuple) else (numbers, numbers)
    return _inputs.whole(first, name), _inputs.whole(last, name)
