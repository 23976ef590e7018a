"""The two ways to get a design."""

import os
import warnings
from collections.abc import Iterable
from typing import Literal

import numpy as np

from . import _arrays, _native
from ._design import AnyPath, Design


def design(
    *,
    n: int | None = None,
    k: int | None = None,
    nr: str | None = None,
    e: int | None = None,
    list: int | None = None,
    ensemble: int | None = None,
    adaptive: bool = False,
    construction: str | None = None,
    info_set: Iterable[int] | None = None,
    reliability_file: AnyPath | None = None,
    frozen_file: AnyPath | None = None,
    info_file: AnyPath | None = None,
    design_ebn0: float | None = None,
    flip: float | None = None,
    erase: float | None = None,
    levels: int | str | Iterable[int] | None = None,
    block: int | None = None,
    prune: float | Literal["auto"] | None = None,
    target_fer: float | None = None,
    systematic: bool = False,
    metric: str | None = None,
    select: str | None = None,
    crc: str | None = None,
    bit_order: str | None = None,
    cost_bits: int | None = None,
    cost_step: float | None = None,
    metric_bits: int | None = None,
) -> Design:
    """Designs a code and its decoder. Each keyword is the flag of `tripolar design` of that name.

    `levels` may be a sequence, such as `(15, 31)`. `info_set` gives the information bits, CRC
    included, as indices or as a boolean mask, in place of a construction or a file.
    `nr="any"` or `"downlink"` gives the decoder of every 5G size: see `Design.resized`.
    """
    keywords = dict(locals())
    if isinstance(levels, Iterable) and not isinstance(levels, str):
        keywords["levels"] = ",".join(map(str, levels))
    if isinstance(info_set, Iterable):
        keywords["info_set"] = _arrays.indices("info_set", info_set, n)
    for key in ("levels", "prune"):
        if isinstance(keywords[key], int | float | np.number):
            keywords[key] = str(keywords[key])
    for path in (reliability_file, frozen_file, info_file):
        if path is not None:
            _require(path)
    native, cautions = _native.Design.build(keywords)
    for caution in cautions:
        warnings.warn(caution, stacklevel=2)
    return Design(native)


def load(path: AnyPath) -> Design:
    """Reads a design file, or the `design.json` in a core's folder."""
    _require(path)
    return Design(_native.Design.load(path))


def _require(path: AnyPath) -> None:
    """Raises Python's own exception for a file that is not there."""
    os.stat(os.fspath(path))
