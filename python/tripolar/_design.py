"""A design, and all that is done with one."""

import json
import os
import warnings
from collections.abc import Callable, Sequence
from collections.abc import Set as AbstractSet
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays
from ._native import Design as NativeDesign
from ._results import Core, Decoded, ErrorRates

AnyPath = str | os.PathLike[str]
# What the native module says of a frame, beside its payload.
_VERDICT = np.dtype([("failed", "?"), ("noise", "?"), ("rnti", "<u2")])


class Design:
    """A code with its quantizer and decoder, from `tripolar.design` or `tripolar.load`.

    It never changes. Threads may share it, and it can be pickled.
    """

    n: int
    """The block length; for 5G NR, that of the mother code."""
    k: int
    """The payload bits of a frame."""
    frame_len: int
    """The symbols of a frame: n, or E for 5G NR."""
    list_size: int
    ensemble: int | None
    """The most tries of a frame, if the decoder is an ensemble."""
    adaptive: bool
    """Whether the decoder stops once it is sure."""
    levels: tuple[int, ...]
    """The levels of a channel symbol, and then of a message at each stage."""
    info_set: NDArray[np.intp]
    """The indices of the information bits, CRC included, ascending."""
    step_llr: float
    """The quantizer's step: the LLRs between one level and the next."""
    takes_rnti: bool
    any_size: Literal["any", "downlink"] | None
    """The 5G sizes that its decoder serves, if that takes one with each frame."""
    _native: NativeDesign

    def __init__(self, native: NativeDesign) -> None:
        facts = json.loads(native.facts())
        facts["levels"] = tuple(facts["levels"])
        facts["info_set"] = np.array(facts["info_set"], dtype=np.intp)
        facts["info_set"].flags.writeable = False
        vars(self).update(facts, _native=native)

    @staticmethod
    def from_json(text: str) -> "Design":
        """Reads the text of a design file."""
        return Design(NativeDesign.from_json(text))

    def resized(self, nr: str, k: int | None = None, e: int | None = None) -> "Design":
        """What a decoder of every size does with this one: "bch", "dci" or "uci", A and E.

        Until it is resized, such a design is for the PBCH. Each size generates the same core.
        """
        return Design(self._native.resized({"nr": nr, "k": k, "e": e}))

    def to_json(self) -> str:
        """The text of its design file."""
        return self._native.to_json()

    def save(self, path: AnyPath) -> None:
        """Writes its design file, whole or not at all."""
        self._native.save(path)

    def encode(self, payloads: ArrayLike, *, rnti: ArrayLike | None = None) -> NDArray[np.int8]:
        """The coded bits of payloads of shape (..., k), in the shape (..., frame_len).

        They are signed, so that `1 - 2 * bits` gives the symbols.
        `rnti` is for a DCI: one for all frames, or one for each.
        """
        rows, shape = _arrays.frames("payloads", payloads, self.k)
        bits = self._native.encode(_arrays.bits(rows), _arrays.rntis(rnti, shape, self.takes_rnti))
        return np.frombuffer(bits, np.int8).reshape(*shape, self.frame_len)

    def decode(
        self,
        values: ArrayLike,
        *,
        rnti: ArrayLike | AbstractSet[int] | Literal["any"] | None = None,
        input: Literal["llr", "symbols", "levels", "bits"] | None = None,
        threshold: float | None = None,
        auto_scale: bool = False,
        negate: bool = False,
        signed: int | None = None,
        offset: float | None = None,
    ) -> Decoded:
        """Decodes frames of shape (..., frame_len), bit for bit as a core does.

        A positive value favours bit 0. Without `input`, the values tell symbols (1, 0 and -1) from
        LLRs. A complex value is a QPSK symbol, and counts as two: I, then Q. Each keyword is the
        flag of `tripolar decode` of that name. `rnti` is one for all frames, one for each, a set of
        up to four that are all accepted, or "any".
        """
        keywords = dict(locals())
        rows, shape = _arrays.received(values, self.frame_len)
        array = _arrays.memory(rows)
        rntis, shared = _arrays.accepted(rnti, shape, self.takes_rnti)
        try:
            payload, flags, caution = self._native.decode(*array, rntis, keywords | shared)
        except ValueError as error:
            raise ValueError(_arrays.with_keywords(str(error))) from None
        if caution:
            warnings.warn(_arrays.with_keywords(caution), stacklevel=2)
        verdicts = np.frombuffer(flags, _VERDICT).reshape(shape)
        failed, fitting = verdicts["failed"].copy(), verdicts["rnti"].astype(np.int32)
        return Decoded(
            np.frombuffer(payload, np.int8).reshape(*shape, self.k),
            failed,
            np.where(failed, np.int32(-1), fitting) if self.takes_rnti else None,
            verdicts["noise"].copy() if self.any_size else None,
        )

    def fer(
        self,
        ebn0: ArrayLike | None = None,
        *,
        esn0: ArrayLike | None = None,
        flip: ArrayLike | None = None,
        erase: ArrayLike | None = None,
        frames: float | None = None,
        errors: float | None = None,
        max_frames: float | None = None,
        seed: int = 1,
        threads: int | None = None,
        messages: Literal["ternary", "minsum", "exact"] | None = None,
        channel: Literal["ternary", "awgn"] | None = None,
        pm_update: str | None = None,
        real_costs: bool = False,
        fixed_threshold: bool = False,
    ) -> ErrorRates:
        """Measures the error rates at one point or at each of several, as `tripolar fer` does.

        A point takes exactly `frames` frames, or else ends at `errors` errors (100) or at
        `max_frames` frames (1e7). The counts do not depend on `threads`.
        """
        keywords = dict(locals())
        for key in ("frames", "errors", "max_frames"):
            if isinstance(keywords[key], float) and keywords[key].is_integer():
                keywords[key] = int(keywords[key])
        axes = [key for key in ("ebn0", "esn0", "flip", "erase") if keywords[key] is not None]
        if not axes:
            raise TypeError("fer needs a channel: ebn0, esn0, or flip and erase")
        sweeps = _arrays.sweeps({key: keywords[key] for key in axes})
        points = [
            self._native.error_rate(keywords | dict(zip(axes, values, strict=True)))
            for values in zip(*sweeps, strict=True)
        ]
        counts = np.array([point[:4] for point in points], dtype=np.int64).reshape(-1, 4)
        sent, wrong, wrong_bits, flagged = counts.T
        return ErrorRates(
            fer=wrong / sent,
            ci95=np.array([point[4] for point in points]).reshape(-1, 2),
            ber=wrong_bits / sent / self.k,
            frames=sent,
            errors=wrong,
            bit_errors=wrong_bits,
            crc_failures=flagged,
        )

    def generate(
        self,
        folder: AnyPath,
        *,
        others: "Design | Sequence[Design]" = (),
        name: str | None = None,
        arch: Literal["list", "ssc", "unrolled"] | None = None,
        lanes: int | None = None,
        fold: int | None = None,
        in_flight: int | None = None,
        ssc_fold: int | None = None,
        ssc_in_flight: int | None = None,
        in_symbols: int | None = None,
        out_bits: int | None = None,
        soft_bits: int | None = None,
        logic_depth: int | None = None,
        byte_align: bool = False,
        loadable: bool = False,
        encoder: bool = False,
        check: bool = True,
    ) -> Core:
        """Builds a core, checks it against the model, and writes its folder.

        `others` are more designs for the same core, with the `s_axis_tid` 1, 2 and so on. Each
        other keyword is the flag of `tripolar generate` of that name.
        """
        keywords, designs = (
            dict(locals()),
            [self, *([others] if isinstance(others, Design) else others)],
        )
        if not all(isinstance(design, Design) for design in designs):
            raise TypeError("others must be designs, from tripolar.design or tripolar.load")
        NativeDesign.generate([design._native for design in designs], folder, keywords)
        path = Path(folder).resolve()
        return Core(path, json.loads((path / "core.json").read_text(encoding="utf-8")))

    def load_words(self, core: Core | AnyPath, *, tid: int) -> list[tuple[int, int]]:
        """The AXI4-Lite writes that make this design the code of `tid` in a loadable core.

        `core` is what `generate` returned, or its folder. Each write is a byte address and a word,
        as `tripolar load` prints them.
        """
        folder = core.folder if isinstance(core, Core) else core
        return self._native.load_words(folder, {"tid": tid})

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a design never changes; make another to set {name}")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Design) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __reduce__(self) -> tuple[Callable[[str], "Design"], tuple[str]]:
        return Design.from_json, (self.to_json(),)

    def __repr__(self) -> str:
        return f"<tripolar.Design ({self.frame_len}, {self.k}), list of {self.list_size}>"
