"""Puts a tripolar core in a LiteX design, and runs noisy frames through it under Icarus Verilog.

Usage: python litex_decoder.py DIR

`PolarDecoder` is the part to copy into a design of your own.
"""

import subprocess
import sys
from contextlib import chdir
from pathlib import Path

import numpy as np
import tripolar
from litex.build.generic_platform import GenericPlatform, Pins
from litex.build.sim import SimPlatform
from litex.gen import LiteXModule
from litex.soc.interconnect import stream
from migen import (
    Array,
    ClockDomain,
    ClockSignal,
    Constant,
    Display,
    Finish,
    If,
    Instance,
    ResetSignal,
    Signal,
)
from numpy.typing import NDArray

CLOCK_AND_RESET = """module bench;
  reg clk = 0, rst = 1;
  always #5 clk = !clk;
  initial #22 rst = 0;
  sim top (.clk(clk), .rst(rst));
endmodule
"""


class PolarDecoder(LiteXModule):
    """A core for one code, with no `soft_bits`, between two stream endpoints in the `sys` domain.

    `sink.data` holds `in_symbols` symbols and `source.data` holds `out_bits` payload bits, the
    first in the low bits. `source.short` and `source.crc_failed` come with `source.last`.
    """

    def __init__(self, platform: GenericPlatform, core: tripolar.Core) -> None:
        self.symbol_bits = tripolar.load(core.folder).levels[0].bit_length()
        flags = [("short", 1), ("crc_failed", 1)]
        self.sink = sink = stream.Endpoint([("data", self.symbol_bits * core.info["in_symbols"])])
        self.source = source = stream.Endpoint([("data", core.info["out_bits"]), *flags])

        user = Signal(2)
        self.specials += Instance(
            core.info["name"],
            i_clk=ClockSignal(),
            i_rst=ResetSignal(),
            i_s_axis_tdata=sink.data,
            i_s_axis_tvalid=sink.valid,
            i_s_axis_tlast=sink.last,
            o_s_axis_tready=sink.ready,
            o_m_axis_tdata=source.data,
            o_m_axis_tvalid=source.valid,
            o_m_axis_tlast=source.last,
            o_m_axis_tuser=user,
            i_m_axis_tready=source.ready,
        )
        platform.add_source(str(core.verilog))

        # AXI4-Stream does not mark a packet's first beat.
        first = Signal(reset=1)
        self.sync += If(source.valid & source.ready, first.eq(source.last))
        self.comb += [
            source.first.eq(first),
            source.short.eq(user[0]),
            source.crc_failed.eq(user[1]),
        ]


class Demo(LiteXModule):
    """Plays symbols one at a time through a converter, the decoder and a FIFO, to a slow printer."""

    def __init__(self, platform: SimPlatform, core: tripolar.Core, frames: NDArray[np.int8]):
        self.cd_sys = ClockDomain()
        self.comb += [
            self.cd_sys.clk.eq(platform.request("clk")),
            self.cd_sys.rst.eq(platform.request("rst")),
        ]
        decoder = PolarDecoder(platform, core)
        converter = stream.Converter(decoder.symbol_bits, len(decoder.sink.data))
        fifo = stream.SyncFIFO(decoder.source.description, depth=2)
        self.submodules += [converter, decoder, fifo]
        self.comb += [converter.source.connect(decoder.sink), decoder.source.connect(fifo.sink)]

        bits, inlet, outlet = decoder.symbol_bits, converter.sink, fifo.source
        symbols = Array(Constant(level % 2**bits, bits) for level in frames.ravel().tolist())
        sent, clocks = Signal(32), Signal(32)
        self.comb += [
            inlet.valid.eq(sent < frames.size),
            inlet.data.eq(symbols[sent]),
            outlet.ready.eq(clocks[:4] == 0),
        ]
        beat = (outlet.data, outlet.first, outlet.last, outlet.crc_failed)
        frame_clocks = frames.shape[1] + core.info["frame_interval_cycles"]
        self.sync += [
            clocks.eq(clocks + 1),
            If(inlet.valid & inlet.ready, sent.eq(sent + 1)),
            If(outlet.valid & outlet.ready, Display("beat %d %d %d %d", *beat)),
            If(clocks == 2 * (len(frames) * frame_clocks + core.info["latency_cycles"]), Finish()),
        ]


def simulate(core: tripolar.Core, frames: NDArray[np.int8]) -> tripolar.Decoded:
    """What comes out of the LiteX design for `frames` of levels. It is built in the core's folder."""
    platform = SimPlatform("SIM", [("clk", 0, Pins(1)), ("rst", 0, Pins(1))])
    with chdir(core.folder):
        demo = Demo(platform, core, frames)
        platform.get_verilog(demo, name="sim", regular_comb=False).write("litex.v")
        Path("litex_bench.v").write_text(CLOCK_AND_RESET)
        sources = ["litex.v", "litex_bench.v", *(source[0] for source in platform.sources)]
        subprocess.run(["iverilog", "-o", "litex.vvp", *sources], check=True)
        log = subprocess.run(["vvp", "litex.vvp"], check=True, stdout=subprocess.PIPE, text=True)

    k = tripolar.load(core.folder).k
    payloads: list[list[int]] = []
    failures = []
    for line in log.stdout.splitlines():
        if line.startswith("beat"):
            data, first, last, crc_failed = map(int, line.split()[1:])
            if first:
                payloads.append([])
            payloads[-1] += [data >> place & 1 for place in range(core.info["out_bits"])]
            if last:
                failures.append(bool(crc_failed))
    return tripolar.Decoded(np.array([bits[:k] for bits in payloads]), np.array(failures))


def main(folder: str) -> int:
    design = tripolar.design(n=32, k=12, list=4, crc="crc6", levels=(7, 15))
    rng = np.random.default_rng(1)
    words = design.encode(rng.integers(2, size=(8, design.k)))
    received = np.where(words, -1.5, 1.5) + rng.normal(0, 1.5, words.shape)
    frames = received.round().clip(-3, 3).astype(np.int8)

    found = simulate(design.generate(folder), frames)
    expected = design.decode(frames, input="levels")
    same = np.array_equal(found.payload, expected.payload)
    same &= np.array_equal(found.crc_failed, expected.crc_failed)
    print(f"{len(found.payload)} frames {'match' if same else 'differ from'} the model")
    return int(not same)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1]))
