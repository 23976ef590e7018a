"""Designs, simulates and generates polar-code decoders, on NumPy arrays with a frame a row.

>>> import numpy as np, tripolar
>>> design = tripolar.design(n=64, k=32, list=4)
>>> payloads = np.eye(32, dtype=np.uint8)
>>> llrs = np.where(design.encode(payloads), -5.0, 5.0)
>>> bool((design.decode(llrs).payload == payloads).all())
True
"""

from ._build import design, load
from ._design import Design
from ._native import __version__
from ._results import Core, Decoded, ErrorRates

__all__ = ["Core", "Decoded", "Design", "ErrorRates", "__version__", "design", "load"]
