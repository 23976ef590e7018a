use std::io::{self, Read};

use tripolar_model::InputError;
use tripolar_model::text::{FrameFormat, FrameReader};

use crate::{assert_fails, bits};

/// The frames of 8 symbols in `text`, as lines of signs, with LLRs quantized at 1.5.
fn symbols(text: impl AsRef<[u8]>, format: Option<FrameFormat>) -> Result<String, InputError> {
    let mut reader = FrameReader::new(text.as_ref(), 8)?;
    let mut lines: Vec<String> = Vec::new();
    while let Some(frame) = reader.next_symbols(format, 1.5)? {
        lines.push(frame.iter().map(ToString::to_string).collect());
    }
    Ok(lines.join("\n"))
}

#[test]
fn every_spelling_of_a_frame_reads_the_same() {
    for text in [
        "+-0++--0",
        "\u{feff}+-0+ +--0\r\n\r\n",
        "+,-,0,+,+,-,-,0 # a comment",
        "1 -1 0 1 1 -1 -1 0",
        "Frames of 2024-01-10\ny0;y1;y2;y3;y4;y5;y6;y7\r+1;-1;0;+1;+1;-1;-1;-0",
        "0,1,2,3,4,5,6,7\n1,-1,0,1,1,\u{2212}1,-1,0",
        "y = np.array([ 1., -1., -0.,  1.,  1., -1., -1.,  0.])",
        "1.000e+00\t-1.000e+00\t0.000e+00\t1e0\t1\t-1\t-1\t0",
        "3.2 -1.5 1.49 inf 7 -2e1 -9 -1",
        "3,2;-1,5;1,49;2;7;-20;-9;-1",
        "4 -4 0 4 4 -4 -4 0",
    ] {
        assert_eq!(symbols(text, None).as_deref(), Ok("+-0++--0"), "{text}");
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(symbols(utf16, None).as_deref(), Ok("+-0++--0"), "{text}");
    }
}

#[test]
fn symbols_and_llrs_are_never_mixed_up() {
    let (units, llrs) = ("1 -1 0 1 1 -1 -1 0\n", "3 -3 0 3 3 -3 -3 0\n");
    assert_fails(
        symbols("1 -1 0 2 1 -1 -1 0", None),
        "line 1: 2 at position 4 is not a symbol",
    );
    assert_fails(
        symbols([units, llrs].concat(), None),
        "line 2: 3 at position 1 is not a symbol",
    );
    assert_fails(
        symbols([llrs, units].concat(), None),
        "line 2: this line holds only 1, 0 and -1",
    );
    assert_fails(symbols(llrs, Some(FrameFormat::Symbols)), "is not a symbol");
    assert_fails(
        symbols("+-0++--0", Some(FrameFormat::Llr)),
        "--input is llr",
    );
    assert_fails(symbols("01100101", None), "--input bits");
    assert_eq!(symbols(units, Some(FrameFormat::Llr)).unwrap(), "00000000");
    assert_eq!(
        symbols("01100101", Some(FrameFormat::Bits)).unwrap(),
        "+--++-+-"
    );
    assert_eq!(
        symbols(["0 0 0 0 0 0 0 0\n", llrs].concat(), None).unwrap(),
        "00000000\n+-0++--0"
    );
}

#[test]
fn a_bad_frame_gets_its_line_and_cause() {
    for (text, expected) in [
        (
            "++++++++\n\n+++++++",
            "line 3: the frame has 7 symbols, but the design takes 8",
        ),
        ("1 1 1 1 1 1 1 1 1", "line 1: the frame has 9 values"),
        ("+++x++++\n++++++++", "line 1: 'x' at position 4"),
        ("x+++++++\n++++++++", "line 1: \"x+++++++\" at position 1"),
        ("++++++++\nhello", "line 2:"),
        ("nan 1 1 1 1 1 1 1", "\"nan\" at position 1"),
        ("#DIV/0!,1,1,1,1,1,1,1", "line 1: \"#DIV/0!\" at position 1"),
        (
            "2,(2.5),2,2,2,2,2,2",
            "line 1: (2.5) may mean a negative number",
        ),
        ("hello", "line 1: this is not a frame"),
        ("++++\0\0++", "not text"),
    ] {
        assert_fails(symbols(text, None), expected);
    }
}

#[test]
fn payload_lines_take_runs_and_numbers() {
    let read = |text: &str| FrameReader::new(text.as_bytes(), 4)?.next_bits();
    for text in [
        "0110",
        "01 10",
        "[0, 1, 1, 0]",
        "0.0e+00 1.000e+00 1. 0",
        "a,b,c,d\nFALSE,TRUE,TRUE,FALSE",
    ] {
        assert_eq!(read(text), Ok(Some(bits("0110"))), "{text}");
    }
    assert_eq!(read("# nothing\n"), Ok(None));
    assert_fails(read("0 1 2 0"), "\"2\" at position 3 is not a bit");
    assert_fails(read("011"), "the frame has 3 bits");
}

#[test]
fn endless_input_is_read_a_line_at_a_time() {
    let mut reader = FrameReader::new("0110\n".as_bytes().chain(io::repeat(b'1')), 4).unwrap();
    assert_eq!(reader.next_bits(), Ok(Some(bits("0110"))));
    assert_fails(
        reader.next_bits(),
        "line 2: the line is longer than the limit",
    );
}
