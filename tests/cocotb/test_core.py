"""Drives a generated core with cocotbext-axi, an AXI4-Stream implementation that is not ours.

Usage: python test_core.py DIR

It runs Icarus on the core in DIR, and takes the right answers from the Python bindings
(`pip install ./python`). Of several codes it runs the first, and of every 5G size one DCI, with an
RNTI of 0. It works with cocotb 1.9 and 2.
"""

import json
import os
import random
import re
import sys
import tempfile
from pathlib import Path

import cocotb
import tripolar
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge, Timer, with_timeout
from cocotb.utils import get_sim_time
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

try:
    from cocotb_tools.check_results import get_results
    from cocotb_tools.runner import get_runner
except ImportError:  # Before cocotb 2
    from cocotb.runner import get_results, get_runner

PERIOD_NS = 10
# With these values of a soft-input core's ports, a sample counts as the level of the same number.
UNIT_SCALE = {"threshold": 1, "step": 16}
DCI_K, DCI_E = 12, 64
LOADING_INPUTS = (
    "awaddr",
    "awvalid",
    "wdata",
    "wstrb",
    "wvalid",
    "bready",
    "araddr",
    "arvalid",
    "rready",
)


class BusWithoutLast(AxiStreamBus):
    _optional_signals = ("tvalid", "tready", "tid", "tuser")


def pauses(chance):
    while True:
        yield random.random() < chance


def beats(values, bits, count):
    """`count` values of `bits` bits to a beat, the first in the low bits."""
    groups = (values[start : start + count] for start in range(0, len(values), count))
    return [sum(value % 2**bits << bits * i for i, value in enumerate(group)) for group in groups]


def state(scope, module, bodies):
    """Every register and RAM word of an instance of `module`, by the modules' Verilog."""
    declaration = r"\breg (?:\[[^]]+\] )?(\w+(?:,\s+\w+)*)(?:;|( \[))"
    for names, is_ram in re.findall(declaration, bodies[module]):
        for register in (getattr(scope, name) for name in re.findall(r"\w+", names)):
            yield from (register[i] for i in range(len(register))) if is_ram else [register]
    for kind, name in re.findall(r"^ *(\w+) (\w+) \(", bodies[module], re.MULTILINE):
        if kind in bodies:
            yield from state(getattr(scope, name), kind, bodies)


class Bench:
    """A source and a sink on a core. Each takes a whole beat as its "byte"."""

    def __init__(self, dut, tie_tlast=False):
        self.dut = dut
        self.folder = Path(os.environ["TRIPOLAR_CORE"])
        self.core = json.loads((self.folder / "core.json").read_text())
        self.design = tripolar.load(self.folder)
        levels, self.request = self.design.levels[0], None
        if self.design.any_size:
            self.design = self.design.resized("dci", DCI_K, DCI_E)
            levels, self.request = 255, 1 | DCI_K << 2 | DCI_E << 13
        self.symbol_bits = self.core["soft_bits"] or levels.bit_length()
        self.largest = min(levels // 2, 2 ** (self.symbol_bits - 1) - 1)
        self.frame_cycles = self.core["latency_cycles"] + self.core["frame_interval_cycles"]
        dut.rst.value = 1
        dut.s_axis_tlast.value = 0
        for port in LOADING_INPUTS if self.core.get("loadable") else ():
            getattr(dut, f"s_axil_{port}").value = 0
        if self.core["soft_bits"]:
            port = "threshold" if levels == 3 else "step"
            getattr(dut, port).value = UNIT_SCALE[port]
        inward = (BusWithoutLast if tie_tlast else AxiStreamBus).from_prefix(dut, "s_axis")
        outward = AxiStreamBus.from_prefix(dut, "m_axis")
        self.source = AxiStreamSource(inward, dut.clk, dut.rst, byte_lanes=1)
        self.sink = AxiStreamSink(outward, dut.clk, dut.rst, byte_lanes=1)
        for port in (self.source, self.sink):
            port.log.setLevel("ERROR")
        cocotb.start_soon(Clock(dut.clk, PERIOD_NS, "ns").start(start_high=False))

    async def reset(self):
        """Holds reset for one rising edge."""
        self.dut.rst.value = 1
        await ClockCycles(self.dut.clk, 1)
        await FallingEdge(self.dut.clk)
        self.dut.rst.value = 0
        self.source.clear()
        self.sink.clear()

    def gain(self):
        return random.choices((1, 0, -1), (80, 15, 5))[0] * random.randint(1, self.largest)

    def frames(self, count):
        """Codewords of random payloads, with some symbols erased and a few flipped."""
        payloads = [random.choices((0, 1), k=self.design.k) for _ in range(count)]
        words = self.design.encode(payloads).tolist()
        return [[(1 - 2 * bit) * self.gain() for bit in word] for word in words]

    def send(self, frames):
        for frame in frames:
            data = beats(frame, self.symbol_bits, self.core["in_symbols"])
            self.source.send_nowait(AxiStreamFrame(data, tuser=self.request))

    async def check(self, frames):
        """Sends the frames, and expects the model's answers and nothing more.

        Returns the clocks that they took, which can be far below the core's stated bounds.
        """
        n = self.design.frame_len
        padded = [frame + [0] * (n - len(frame)) for frame in frames]
        answers = self.design.decode(padded, input="levels")
        sent = get_sim_time("ns")
        self.send(frames)
        flags = 2 * answers.crc_failed + (4 * answers.looks_like_noise if self.request else 0)
        for frame, payload, user in zip(frames, answers.payload, flags, strict=True):
            patience = (20 * self.frame_cycles + 100) * PERIOD_NS
            reply = await with_timeout(self.sink.recv(compact=False), patience, "ns")
            assert list(reply.tdata) == beats(payload.tolist(), 1, self.core["out_bits"])
            assert reply.tuser[-1] == (len(frame) < n) + user
        taken = int(get_sim_time("ns") - sent) // PERIOD_NS
        await ClockCycles(self.dut.clk, min(self.frame_cycles, 2 * taken))
        assert self.sink.empty() and self.sink.idle()
        return taken


async def start(dut, **options):
    bench = Bench(dut, **options)
    await bench.reset()
    return bench


@cocotb.test()
async def back_to_back(dut):
    bench = await start(dut)
    await bench.check(bench.frames(5))


@cocotb.test()
async def stalls(dut):
    bench = await start(dut)
    for source_chance, sink_chance in ((0.6, 0.1), (0.1, 0.9)):
        bench.source.set_pause_generator(pauses(source_chance))
        bench.sink.set_pause_generator(pauses(sink_chance))
        await bench.check(bench.frames(3))


@cocotb.test()
async def short_frames(dut):
    bench = await start(dut)
    beat = bench.core["in_symbols"]
    first, second, third, fourth = bench.frames(4)
    await bench.check([first[:beat], second, third[:-beat] or third, fourth])


@cocotb.test()
async def tlast_tied_low(dut):
    bench = await start(dut, tie_tlast=True)
    await bench.check(bench.frames(4))


@cocotb.test()
async def reset_in_mid_frame(dut):
    bench = await start(dut)
    load = bench.design.frame_len // bench.core["in_symbols"]
    latency = min(bench.core["latency_cycles"], await bench.check(bench.frames(1)))
    # While a frame loads, while it decodes, and while it waits to leave with others behind it.
    for clocks in (2 + load // 2, load + latency // 2, load + latency + 8):
        bench.sink.pause = True
        bench.send(bench.frames(3))
        await ClockCycles(dut.clk, clocks)
        await FallingEdge(dut.clk)
        await bench.reset()
        bench.sink.pause = False
        await bench.check(bench.frames(1))


@cocotb.test()
async def power_up_from_noise(dut):
    bench = await start(dut)
    top = bench.core["name"]
    verilog = (bench.folder / f"{top}.v").read_text()
    bodies = dict(re.findall(r"^module (\w+)(.*?)^endmodule", verilog, re.MULTILINE | re.DOTALL))
    words = list(state(dut, top, bodies))
    assert len(words) >= len(re.findall(r"^ *(?:\(\*.*\*\) )?reg ", verilog, re.MULTILINE)) > 0
    for _ in range(3):
        await FallingEdge(dut.clk)
        dut.rst.value = 1
        noise = [(word, random.getrandbits(len(word))) for word in words]
        for word, value in noise:
            word.value = value
        await Timer(1, "ns")
        assert all(word.value == value for word, value in noise)
        await bench.reset()
        await bench.check(bench.frames(1))


def main(folder):
    name = json.loads((folder / "core.json").read_text())["name"]
    runner = get_runner("icarus")
    with tempfile.TemporaryDirectory() as build:
        common = {"hdl_toplevel": name, "build_dir": build, "timescale": ("1ns", "1ps")}
        runner.build(sources=[folder / f"{name}.v"], **common)
        environment = {"TRIPOLAR_CORE": str(folder)}
        results = runner.test(Path(__file__).stem, seed=1, extra_env=environment, **common)
        tests, failures = get_results(results)
    return int(tests == 0 or failures > 0)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]).resolve()))
