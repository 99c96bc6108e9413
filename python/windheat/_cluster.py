"""Monte Carlo as a Dask graph: ranges of samples, and a tree of the engine's merges."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from dask.delayed import delayed
from distributed import Client

from windheat import _native
from windheat._source import Source, inline

# Enough tasks that no worker is long idle at the end, and none so long that losing it hurts.
_TASKS_FOR_EACH_THREAD = 4
_MOST_STEPS_IN_A_TASK = 50_000_000
_SHARDS_IN_A_MERGE = 8


@dataclass(frozen=True)
class _Bundle:
    """All that a worker needs: the resolved scenario, and its files with the keys that name them."""

    text: str
    files: dict[str, bytes]
    keys: list[tuple[str, str]]


def _pack(text: str, keys: list[tuple[str, Path]]) -> _Bundle:
    paths = dict.fromkeys(path for _, path in keys)
    names = {path: f"{number}{path.suffix}" for number, path in enumerate(paths)}
    files = {name: path.read_bytes() for path, name in names.items()}
    return _Bundle(text, files, [(key, names[path]) for key, path in keys])


def _run_samples(bundle: _Bundle, samples: int, first: int, seed: int) -> bytes:
    with tempfile.TemporaryDirectory(prefix="windheat-") as folder:
        for name, contents in bundle.files.items():
            Path(folder, name).write_bytes(contents)
        overrides = [f"{key}={inline(Path(folder, name), key)}" for key, name in bundle.keys]
        return _native.run_shard(Source(None, bundle.text, overrides), (samples, first, seed))


def _merge_shards(*shards: bytes) -> bytes:
    return _native.merge_shards(list(shards))


def gatherer(
    client: Client, draws: tuple[int, int, int]
) -> Callable[[str, list[tuple[str, Path]], int], bytes]:
    """What `_native.montecarlo_elsewhere` calls, to have the workers make the shard."""
    samples, first, seed = draws

    def gather(text: str, keys: list[tuple[str, Path]], steps: int) -> bytes:
        tasks = _TASKS_FOR_EACH_THREAD * max(1, sum(client.nthreads().values()))
        size = max(1, min(-(-samples // tasks), _MOST_STEPS_IN_A_TASK // steps))
        # In the graph and not scattered, so that it outlives any worker.
        bundle = delayed(_pack(text, keys), traverse=False)
        shards = [
            delayed(_run_samples)(bundle, min(size, samples - done), first + done, seed)
            for done in range(0, samples, size)
        ]
        while len(shards) > 1:
            starts = range(0, len(shards), _SHARDS_IN_A_MERGE)
            shards = [delayed(_merge_shards)(*shards[i : i + _SHARDS_IN_A_MERGE]) for i in starts]
        future = client.compute(shards[0])
        try:
            shard: bytes = future.result()
        finally:
            future.cancel()
        return shard

    return gather
