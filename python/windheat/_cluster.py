"""Work as Dask graphs: Monte Carlo samples with a tree of merges, and the runs of a study."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from dask.delayed import Delayed, delayed
from distributed import Client

from windheat import _native
from windheat._source import Source, inline

# Enough tasks that no worker is long idle at the end, and none so long that losing it hurts.
_TASKS_FOR_EACH_THREAD = 4
_MOST_STEPS_IN_A_TASK = 50_000_000
# A cluster may still be starting, or grow with the tasks that wait, so it is never taken for small.
_LEAST_TASKS = 256
_SHARDS_IN_A_MERGE = 8

_FileKeys: TypeAlias = list[tuple[str, Path]]
Spread: TypeAlias = Callable[[list[tuple[str, _FileKeys, int]]], list[list[str]]]


class _Files:
    """Data files as parts of a graph. They are not scattered, so that they outlive any worker."""

    def __init__(self) -> None:
        self._known: dict[Path, Delayed] = {}

    def of(self, keys: _FileKeys) -> list[tuple[str, str, Delayed]]:
        """Each key that names a file, with a name for a copy and the contents."""
        for _, path in keys:
            if path not in self._known:
                self._known[path] = delayed(path.read_bytes(), traverse=False)
        numbers = {path: number for number, path in enumerate(self._known)}
        return [(key, f"{numbers[path]}{path.suffix}", self._known[path]) for key, path in keys]


@contextmanager
def _unpacked(text: str, files: list[tuple[str, str, bytes]]) -> Iterator[Source]:
    with tempfile.TemporaryDirectory(prefix="windheat-") as folder:
        for name, contents in {name: contents for _, name, contents in files}.items():
            Path(folder, name).write_bytes(contents)
        overrides = [f"{key}={inline(Path(folder, name), key)}" for key, name, _ in files]
        yield Source(None, text, overrides)


def _run_samples(
    text: str, files: list[tuple[str, str, bytes]], draws: tuple[int, int, int]
) -> bytes:
    with _unpacked(text, files) as source:
        return _native.run_shard(source, draws)


def _run_totals(
    text: str, files: list[tuple[str, str, bytes]], draws: tuple[int, int, int] | None
) -> list[str]:
    with _unpacked(text, files) as source:
        return _native.run_totals(source, draws)


def _merge_shards(*shards: bytes) -> bytes:
    return _native.merge_shards(list(shards))


def _pieces(
    client: Client, draws: tuple[int, int, int], steps: int, scenarios: int
) -> list[tuple[int, int, int]]:
    """The samples of one of so many scenarios, cut into tasks."""
    samples, first, seed = draws
    tasks = max(_LEAST_TASKS, _TASKS_FOR_EACH_THREAD * sum(client.nthreads().values()))
    size = max(1, min(-(-samples * scenarios // tasks), _MOST_STEPS_IN_A_TASK // steps))
    return [(min(size, samples - done), first + done, seed) for done in range(0, samples, size)]


def _result(client: Client, graph: Delayed) -> Any:
    future = client.compute(graph)
    try:
        return future.result()
    finally:
        future.cancel()


def gatherer(client: Client, draws: tuple[int, int, int]) -> Callable[[str, _FileKeys, int], bytes]:
    """What `_native.montecarlo_elsewhere` calls, to have the workers make the shard."""

    def gather(text: str, keys: _FileKeys, steps: int) -> bytes:
        scenario, files = delayed(text, traverse=False), _Files().of(keys)
        pieces = _pieces(client, draws, steps, 1)
        shards = [delayed(_run_samples)(scenario, files, piece) for piece in pieces]
        while len(shards) > 1:
            starts = range(0, len(shards), _SHARDS_IN_A_MERGE)
            shards = [delayed(_merge_shards)(*shards[i : i + _SHARDS_IN_A_MERGE]) for i in starts]
        shard: bytes = _result(client, shards[0])
        return shard

    return gather


def spreader(client: Client, samples: int | None, seed: int) -> Spread:
    """What `_native.sweep` and `_native.size` call, to have the workers run some scenarios."""
    data = _Files()

    def spread(scenarios: list[tuple[str, _FileKeys, int]]) -> list[list[str]]:
        longest = max(steps for _, _, steps in scenarios)
        pieces = _pieces(client, (samples, 0, seed), longest, len(scenarios)) if samples else [None]
        tasks = []
        for text, keys, _ in scenarios:
            scenario, files = delayed(text, traverse=False), data.of(keys)
            tasks.append([delayed(_run_totals)(scenario, files, piece) for piece in pieces])
        done = _result(client, delayed(tasks))
        return [[run for piece in own for run in piece] for own in done]

    return spread
