"""Arrays go through `encode` and `decode` as files go through the commands."""

import json

import numpy as np
import pytest
import tripolar
from test_designs import flags

DESIGN = tripolar.design(n=32, k=10, list=4, crc="crc6", levels=(7, 15))


def llrs(design, rng, count=300):
    words = design.encode(rng.integers(2, size=(count, design.k)))
    return np.where(words, -2.0, 2.0) + rng.normal(0, 2, words.shape)


def test_encoding_is_the_command_s(command, tmp_path, rng):
    payloads = rng.integers(2, size=(5, DESIGN.k))
    DESIGN.save(tmp_path / "design.json")
    np.savetxt(tmp_path / "payloads.txt", payloads, fmt="%d")
    lines = command("encode design.json payloads.txt").split()
    assert DESIGN.encode(payloads).tolist() == [list(map(int, line)) for line in lines]


@pytest.mark.parametrize(
    ("convert", "keywords"),
    [
        (lambda x: x, {}),
        (lambda x: np.sign(x.round()).astype(np.int8), {}),
        (lambda x: x.round().clip(-4, 3).astype(int), {"input": "levels"}),
        (lambda x: x < 0, {"input": "bits"}),
        (lambda x: (-50 * x).astype(np.float32), {"auto_scale": True, "negate": True}),
        (lambda x: (8 * x + 128).astype(np.uint8), {"offset": 128, "threshold": 6}),
        (lambda x: (8 * x).astype(np.int8).view(np.uint8), {"signed": 8, "threshold": 6}),
    ],
)
def test_decoding_is_the_command_s(convert, keywords, command, tmp_path, rng):
    values = convert(llrs(DESIGN, rng))
    DESIGN.save(tmp_path / "design.json")
    np.savetxt(tmp_path / "values.txt", values, fmt="%.17g")
    answers = json.loads(command(f"decode design.json values.txt {flags(keywords)} --json"))
    decoded = DESIGN.decode(values, **keywords)
    lines = ["".join(map(str, payload)) for payload in decoded.payload]
    assert lines == [frame["payload"] for frame in answers["frames"]]
    assert decoded.crc_failed.tolist() == [frame["crc_failed"] for frame in answers["frames"]]
    assert 0 < decoded.crc_failed.mean() < 0.5


def test_the_usual_mapping_to_symbols_does_not_wrap(rng):
    payloads = rng.integers(2, size=(20, DESIGN.k))
    symbols = 1 - 2 * DESIGN.encode(payloads)
    assert np.array_equal(DESIGN.decode(symbols).payload, payloads)


def test_shape_and_layout_change_nothing(rng):
    values = llrs(DESIGN, rng, 12)
    payload = DESIGN.decode(values).payload
    strided = np.repeat(values, 2, axis=1)[:, ::2]
    for same in (np.asfortranarray(values), strided, values.astype(">f8"), values.tolist()):
        assert np.array_equal(DESIGN.decode(same).payload, payload)
    assert np.array_equal(
        DESIGN.decode(values.reshape(3, 4, 32)).payload, payload.reshape(3, 4, 10)
    )
    assert np.array_equal(DESIGN.decode(values[5]).payload, payload[5])
    assert DESIGN.decode(values[:0]).payload.shape == (0, 10)
    assert DESIGN.encode(payload[:0]).shape == (0, 32)


@pytest.mark.parametrize("dtype", [np.complex64, ">c16", np.clongdouble])
def test_a_complex_value_is_i_and_then_q(dtype, rng):
    values = llrs(DESIGN, rng, 12).astype(np.float32).reshape(3, 4, 32)
    symbols = np.asfortranarray(values[..., ::2] + 1j * values[..., 1::2]).astype(dtype)
    assert np.array_equal(DESIGN.decode(symbols).payload, DESIGN.decode(values).payload)


def test_each_frame_has_its_own_rnti(rng):
    design = tripolar.design(nr="dci", k=20, e=108, list=2)
    payloads, rntis = rng.integers(2, size=(300, 20)), rng.integers(1 << 16, size=300)
    words = design.encode(payloads, rnti=rntis)
    decoded = design.decode(words, rnti=rntis, input="bits")
    assert np.array_equal(decoded.payload, payloads) and not decoded.crc_failed.any()
    passed = ~design.decode(words, rnti=rntis[7], input="bits").crc_failed
    assert np.array_equal(passed, rntis == rntis[7])
    for rnti in (-1, 1 << 16, [1, 2]):
        with pytest.raises(ValueError, match="rnti"):
            design.encode(payloads, rnti=rnti)


def test_a_wrong_scale_is_a_warning(rng):
    with pytest.warns(UserWarning, match="use auto_scale=True"):
        DESIGN.decode(100 * llrs(DESIGN, rng))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: DESIGN.decode(np.ones((32, 5))), ValueError, r"\(32, 5\).*\(frames, 32\)"),
        (lambda: DESIGN.decode(1.0), ValueError, "shape"),
        (lambda: DESIGN.decode(np.ones(32, complex)), ValueError, "QPSK .* give values.real"),
        (lambda: DESIGN.encode(np.ones(10, complex)), TypeError, "real numbers, not complex128"),
        (lambda: DESIGN.decode(["+"] * 32), TypeError, "real numbers"),
        (lambda: DESIGN.decode([np.nan] * 32), ValueError, "frame 1: .* NaN"),
        (lambda: DESIGN.decode([9] * 32, input="levels"), ValueError, "9 .* is not a level"),
        (lambda: DESIGN.decode([9] * 32, input="symbols"), ValueError, "use input='llr'"),
        (lambda: DESIGN.decode([1] * 32, threshold=-1), ValueError, "threshold"),
        (lambda: DESIGN.decode([1] * 32, rnti=1), ValueError, "dci"),
        (lambda: DESIGN.encode([2] * 10), ValueError, "2 at position 1 is not a bit"),
    ],
)
def test_bad_arrays_say_why(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_the_rnti_that_fits_is_named(rng):
    design = tripolar.design(nr="dci", k=20, e=108, list=2)
    rntis = np.resize([7, 0x4601, 0xFFFF], 150)
    words = design.encode(rng.integers(2, size=(150, 20)), rnti=rntis)
    for accepted, fitting in [("any", rntis), ({7, 9, 0xFFFF}, [7, -1, 0xFFFF]), (7, [7, -1, -1])]:
        decoded = design.decode(words, rnti=accepted, input="bits")
        assert np.array_equal(decoded.rnti, np.resize(fitting, 150))
        assert decoded.looks_like_noise is None
    assert design.decode(words[1], rnti="any", input="bits").rnti == 0x4601
    for rnti in (set(), {1, 2, 3, 4, 5}, {1 << 16}):
        with pytest.raises(ValueError, match="rnti"):
            design.decode(words, rnti=rnti, input="bits")


def test_a_design_of_every_size_decodes_as_the_command_does(command, tmp_path, rng):
    every = tripolar.design(nr="any")
    assert (every.any_size, every.list_size, every.levels[:2]) == ("any", 8, (255, 63))
    design = every.resized("uci", k=16, e=108)
    values = np.concatenate([llrs(design, rng, 100), rng.normal(0, 2, (100, 108))])
    every.save(tmp_path / "any.json")
    np.savetxt(tmp_path / "values.txt", values, fmt="%.17g")
    frames = json.loads(command("decode any.json values.txt --nr uci --k 16 --e 108 --json"))
    decoded = design.decode(values)
    for key in ("crc_failed", "looks_like_noise"):
        assert getattr(decoded, key).tolist() == [frame[key] for frame in frames["frames"]]
    assert decoded.looks_like_noise[:100].mean() < 0.1
    assert decoded.looks_like_noise[100:].mean() > 0.9
    for call, message in [
        (lambda: every.resized("dci", 141, 432), "k 141 is out of range"),
        (lambda: tripolar.design(nr="downlink").resized("uci", 16, 108), "takes no 5G NR UCI"),
        (lambda: DESIGN.resized("bch"), "has one size"),
        (lambda: tripolar.design(nr="any", k=40), "leave out k and e"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
