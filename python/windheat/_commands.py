"""`run`, `montecarlo`, `sweep` and `size`."""

import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from windheat import _native
from windheat._errors import InputError, warn
from windheat._result import Result
from windheat._source import Keys, PathLike, Source, inline, source_of

if TYPE_CHECKING:
    from distributed import Client

    from windheat._cluster import Spread


def run(
    scenario: PathLike | Keys,
    overrides: Keys | None = None,
    *,
    out: PathLike | None = None,
    solver: Literal["lambda", "qp"] = "lambda",
    trace: bool = False,
    resume: bool = False,
) -> Result:
    """Simulates a scenario, as `windheat run` does.

    `scenario` is a TOML file or a dict of the same keys, and `overrides` maps dotted keys to
    values. In both, a series may be a NumPy array with one value a step, or a pandas Series,
    which is aligned by time if its index holds times. With `out`, the result stays in that folder.
    """
    result = _work(
        scenario, overrides, out, lambda source, to: _native.run(source, to, solver, trace, resume)
    )
    warn(result.summary["warnings"])
    return result


def montecarlo(
    scenario: PathLike | Keys,
    overrides: Keys | None = None,
    *,
    samples: int,
    seed: int = 0,
    first: int = 0,
    threads: int | None = None,
    log: Literal["summary", "system", "full"] = "summary",
    out: PathLike | None = None,
    resume: bool = False,
    client: "Client | None" = None,
) -> Result:
    """Simulates samples of wind and outages, as `windheat montecarlo` does. See `run`.

    With a Dask `client`, its workers run the samples, and the result is the same to the bit.
    Samples that fail are warned of, and listed in the summary's `failed`; if all do, that is
    a `RunError`.
    """
    _refuse_negative(samples=samples, seed=seed, first=first, threads=threads)
    if client is not None and (log != "summary" or resume or threads is not None):
        raise InputError("with a client, leave out log, resume and threads")

    def simulate(source: Source, to: Path) -> None:
        draws = (samples, first, seed)
        if client is None:
            _native.montecarlo(source, to, draws, threads, log, resume)
        else:
            from windheat._cluster import gatherer

            _native.montecarlo_elsewhere(source, to, draws, gatherer(client, draws))

    result = _work(scenario, overrides, out, simulate)
    warn(result.summary["warnings"])
    warn(f"sample {one['sample']} failed: {one['error']}" for one in result.summary["failed"])
    return result


def sweep(
    scenario: PathLike | Keys,
    overrides: Keys | None = None,
    *,
    vary: Mapping[str | tuple[str, ...], Iterable[Any]],
    years: Iterable[int] | str | None = None,
    samples: int | None = None,
    seed: int = 0,
    out: PathLike | None = None,
    resume: bool = False,
    client: "Client | None" = None,
) -> Result:
    """Runs every combination of the values in `vary`, into the table "sweep". See `run`.

    The keys of a tuple take their values together. With `samples`, every variant gets the same.
    `years`, such as `range(2014, 2022)` or "2014..2021", runs each on those years of the data files.
    With a Dask `client`, its workers do the runs, and the result is the same to the bit.
    """
    _refuse_negative(samples=samples, seed=seed)
    sides = []
    for keys, values in vary.items():
        key = keys if isinstance(keys, str) else ",".join(keys)
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"vary: {key} needs a list of values")
        sides.append(f"{key}={','.join(inline(value, key) for value in values)}")
    study, spread = (_span(years), samples, seed, resume), _spread(client, samples, seed)
    result = _work(
        scenario, overrides, out, lambda source, to: _native.sweep(source, to, sides, study, spread)
    )
    warn(result.summary["warnings"])
    return result


def size(
    scenario: PathLike | Keys,
    overrides: Keys | None = None,
    *,
    years: Iterable[int] | str | None = None,
    samples: int | None = None,
    seed: int = 0,
    out: PathLike | None = None,
    resume: bool = False,
    client: "Client | None" = None,
) -> Result:
    """Finds the sizes with the least yearly cost, as `windheat size` does. See `sweep`.

    They are `summary["sizes"]`, and the table "trials" has all that were tried.
    """
    _refuse_negative(samples=samples, seed=seed)
    study, spread = (_span(years), samples, seed, resume), _spread(client, samples, seed)
    result = _work(
        scenario, overrides, out, lambda source, to: _native.size(source, to, study, spread)
    )
    warn(result.summary["warnings"])
    return result


def _span(years: Iterable[int] | str | None) -> str | None:
    if years is None or isinstance(years, str):
        return years
    listed = list(years) if isinstance(years, Iterable) else [years]
    if not listed or any(later != year + 1 for year, later in pairwise(listed)):
        raise InputError(f"years must follow one another, as range(2014, 2022) does, not {listed}")
    return f"{listed[0]}..{listed[-1]}"


def _spread(client: "Client | None", samples: int | None, seed: int) -> "Spread | None":
    if client is None:
        return None
    from windheat._cluster import spreader

    return spreader(client, samples, seed)


def _refuse_negative(**numbers: int | None) -> None:
    for name, number in numbers.items():
        if number is not None and not 0 <= number < 2**64:
            raise InputError(f"{name} must be from 0 to 2**64 - 1, not {number}")


def _work(
    scenario: PathLike | Keys,
    overrides: Keys | None,
    out: PathLike | None,
    command: Callable[[Source, Path], None],
) -> Result:
    folder = Path(tempfile.mkdtemp(prefix="windheat-") if out is None else out)
    try:
        # The result's scenario.toml names these files, so they stay beside it.
        command(source_of(scenario, overrides, folder / "inputs"), folder)
        result = Result(folder)
    except BaseException:
        if out is None:
            shutil.rmtree(folder, ignore_errors=True)
        raise
    if out is None:
        weakref.finalize(result, shutil.rmtree, folder, ignore_errors=True)
    return result
