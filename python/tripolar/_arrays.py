"""Checks the callers' arrays, and hands them to the native module."""

import re
from collections.abc import Iterable
from collections.abc import Set as AbstractSet
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Shape = tuple[int, ...]
# How a keyword is set where the command's flag takes no value.
SWITCHES = {"auto_scale": "auto_scale=True", "negate": "negate=True"}


def frames(name: str, values: ArrayLike, length: int) -> tuple[NDArray[Any], Shape]:
    """The frames as contiguous rows, and the array's shape without its last axis."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; fill them first, with 0 for an erasure")
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    if array.shape[-1:] != (length,):
        raise ValueError(
            f"{name} has the shape {array.shape}, but the design takes {length} values a frame, "
            f"in the shape (frames, {length})"
        )
    if array.itemsize > 8:
        array = array.astype(np.float64)
    return np.ascontiguousarray(array).reshape(-1, length), array.shape[:-1]


def received(values: ArrayLike, length: int) -> tuple[NDArray[Any], Shape]:
    """As `frames`, where a complex value is a QPSK symbol and counts as two: I, then Q."""
    array = np.asanyarray(values)
    if array.dtype.kind != "c" or np.ma.is_masked(array):
        return frames("values", array, length)
    if array.ndim == 0 or 2 * array.shape[-1] != length:
        raise ValueError(
            f"values has the shape {array.shape}, but the design takes {length} values a frame, "
            "and a complex value is a QPSK symbol of two; if they are BPSK, give values.real"
        )
    parts = np.ascontiguousarray(array).view(array.real.dtype)
    return frames("values", parts, length)


def memory(rows: NDArray[Any]) -> tuple[memoryview, str]:
    """The array's bytes, in place, and the name of its type."""
    return rows.reshape(-1).view(np.uint8).data, rows.dtype.str


def bits(rows: NDArray[Any]) -> bytes:
    """A byte for each bit."""
    ones = rows != 0
    if not np.array_equal(ones, rows):
        frame, place = np.argwhere(ones != rows)[0]
        raise ValueError(
            f"frame {frame + 1}: {rows[frame, place]} at position {place + 1} is not a bit; "
            "use 0 and 1"
        )
    return bytes(ones.tobytes())


def rntis(rnti: ArrayLike | None, shape: Shape, takes_rnti: bool) -> bytes:
    """An RNTI for each frame, as little-endian words."""
    if rnti is not None and not takes_rnti:
        raise ValueError("rnti masks the CRC of a design with nr='dci'; leave it out for this one")
    array = np.asarray(0 if rnti is None else rnti)
    if array.dtype.kind not in "iu":
        raise TypeError(f"rnti must be an integer or an array of integers, not {array.dtype}")
    if np.any((array < 0) | (array > 0xFFFF)):
        raise ValueError("rnti is out of range; use 0 to 0xFFFF")
    if array.shape not in ((), shape):
        raise ValueError(f"rnti has the shape {array.shape}; give one, or the shape {shape}")
    return np.broadcast_to(array, shape).astype("<u2").tobytes()


def accepted(
    rnti: ArrayLike | AbstractSet[int] | None, shape: Shape, takes_rnti: bool
) -> tuple[bytes, dict[str, object]]:
    """As `rntis`, with the keywords for a set of them or for "any", which hold for all frames."""
    if isinstance(rnti, str) and rnti == "any":
        return rntis(0, shape, takes_rnti), {"any_rnti": True}
    if isinstance(rnti, AbstractSet):
        for member in rnti:
            rntis(member, (), takes_rnti)
        return rntis(0, shape, takes_rnti), {"rnti_set": list(rnti)}
    return rntis(rnti, shape, takes_rnti), {}


def sweeps(axes: dict[str, ArrayLike]) -> list[list[Any]]:
    """The value of each axis at each point."""
    arrays = [np.atleast_1d(values) for values in axes.values()]
    for name, array in zip(axes, arrays, strict=True):
        if array.ndim > 1:
            raise ValueError(f"{name} has the shape {array.shape}; give a number or a sequence")
    if len({len(array) for array in arrays} - {1}) > 1:
        raise ValueError(f"{' and '.join(axes)} differ in length; give each point a value of each")
    return [array.tolist() for array in np.broadcast_arrays(*arrays)]


def indices(name: str, values: Iterable[Any], n: int | None) -> list[int]:
    """A set of bits, from indices of any real type or from a boolean mask."""
    array = np.array(list(values))
    if array.dtype.kind not in "biuf" or array.ndim != 1:
        raise TypeError(f"{name} must be a sequence of indices from 0, or a boolean mask")
    if array.dtype.kind == "b":
        if n is not None and len(array) != n:
            raise ValueError(f"{name} is a mask of {len(array)} bits, but n is {n}")
        array = np.flatnonzero(array)
    wrong = array[~np.isfinite(array) | (array < 0) | (array != np.floor(array))]
    if wrong.size:
        raise ValueError(f"{name} holds {wrong[0]}, which is not an index; use integers from 0")
    return [int(index) for index in array]


def with_keywords(message: str) -> str:
    """A message of the reader, with a keyword in place of each marked field."""

    def keyword(flag: re.Match[str]) -> str:
        name, word, number = flag[1].replace("-", "_"), flag[2], flag[3]
        value = repr(word) if word else number
        return f"{name}={value}" if value else SWITCHES.get(name, name)

    return re.sub(r"--([a-z-]+)(?: (llr|bits|levels|symbols)\b| (\d+))?", keyword, message)
