"""What a design's methods give back."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Decoded:
    """The decoder's answers, a frame a row."""

    payload: NDArray[np.int8]
    """The payload bits."""
    crc_failed: NDArray[np.bool_]
    """Whether no path passed the CRC, or the frame was empty. Without a CRC it is never set."""
    rnti: NDArray[np.int32] | None = None
    """For a DCI, the RNTI that the CRC fits, or -1 where the frame failed."""
    looks_like_noise: NDArray[np.bool_] | None = None
    """For a design of every size, whether the frame is too far from its codeword to be believed."""


@dataclass(frozen=True, eq=False)
class ErrorRates:
    """The result of a simulation, with an entry for each point."""

    fer: NDArray[np.float64]
    """The frame error rate."""
    ci95: NDArray[np.float64]
    """The low and the high end of its 95% interval."""
    ber: NDArray[np.float64]
    """The error rate of the payload bits."""
    frames: NDArray[np.int64]
    errors: NDArray[np.int64]
    bit_errors: NDArray[np.int64]
    crc_failures: NDArray[np.int64]


@dataclass(frozen=True)
class Core:
    """A core's folder."""

    folder: Path
    info: dict[str, Any]
    """Its `core.json`: the options, with the defaults filled in, and the timing."""

    @property
    def verilog(self) -> Path:
        """The Verilog file."""
        return self.folder / f"{self.info['name']}.v"
