//! Encodes and decodes arrays of frames. Bits go back as a byte each.

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tripolar::Error;
use tripolar::answers::{Answer, only_rnti};
use tripolar::model::fast::{Algorithm, Backend, Batch, Decoder};
use tripolar::model::nr::Rntis;
use tripolar::model::text::{Coding, FrameFormat, FrameReader, Gain, Intake};
use tripolar::model::{Design, InvalidValue};

use crate::errors::exception;
use crate::interrupt::Signals;
use crate::keywords::Keywords;

/// An array's memory, in place: a copy would cost a fifth of what SC decoding does.
pub fn memory(buffer: &PyBuffer<u8>) -> PyResult<&[u8]> {
    match buffer.len_bytes() {
        0 => Ok(&[]),
        // SAFETY: the buffer keeps these bytes allocated while it is borrowed. As with NumPy's own
        // routines, the caller must not write to the array from another thread during the call.
        size if buffer.is_c_contiguous() => {
            Ok(unsafe { std::slice::from_raw_parts(buffer.buf_ptr().cast(), size) })
        }
        _ => Err(PyValueError::new_err("the array is not contiguous")),
    }
}

/// Each frame's RNTI, from little-endian words.
pub fn rntis(bytes: &[u8]) -> Vec<u16> {
    let words = bytes.as_chunks().0.iter();
    words.map(|&word| u16::from_le_bytes(word)).collect()
}

/// The RNTIs for which each frame is accepted: its own, unless a keyword names some for all.
pub fn accepted(own: &[u8], given: &Keywords) -> PyResult<Vec<Rntis>> {
    let among = given.indices("rnti_set")?.map(|set| {
        let set = Vec::from_iter(set.into_iter().map(|rnti| rnti as u16));
        Rntis::among(&set).map_err(exception)
    });
    let shared = among
        .transpose()?
        .or(given.switch("any_rnti")?.then_some(Rntis::Any));
    let own = rntis(own).into_iter();
    Ok(own.map(|rnti| shared.unwrap_or(rnti.into())).collect())
}

/// Fills `bits` with the frames of `payloads`, of which there is one for each of `rntis`.
pub fn encode(design: &Design, payloads: &[u8], rntis: &[u16], bits: &mut [u8]) -> PyResult<()> {
    let (mut signals, mut payload) = (Signals::new(), Vec::new());
    let rows = payloads
        .chunks(design.k())
        .zip(bits.chunks_mut(design.frame_len()));
    for (index, ((given, row), &rnti)) in rows.zip(rntis).enumerate() {
        payload.clear();
        payload.extend(given.iter().map(|&bit| bit != 0));
        let frame = design.encode_with_rnti(&payload, rnti);
        let frame = frame.map_err(Error::input).map_err(exception)?;
        store(&frame, row);
        if index % Batch::FRAMES == 0 {
            signals.check()?;
        }
    }
    Ok(())
}

/// What the values of a frame mean.
pub struct Reading {
    format: Option<FrameFormat>,
    gain: Gain,
    coding: Coding,
}

impl Reading {
    pub fn new(given: &Keywords) -> PyResult<Self> {
        let refuse = |cause: &str| Err(PyValueError::new_err(cause.to_owned()));
        let format = given.word("input")?;
        let gain = match (given.real("threshold")?, given.switch("auto_scale")?) {
            (None, false) => Gain::Design,
            (None, true) => Gain::Auto,
            (Some(x), false) if x.is_finite() && x >= 0.0 => Gain::Threshold(x),
            (Some(_), false) => return refuse("threshold is out of range; use a number from 0 up"),
            (Some(_), true) => return refuse("threshold and auto_scale do not go together"),
        };
        if gain != Gain::Design && format.is_some_and(|format| format != FrameFormat::Llr) {
            return refuse("threshold and auto_scale quantize real values, so input must be 'llr'");
        }
        let mut coding = Coding::default();
        coding.negate = given.switch("negate")?;
        coding.signed_bits = given.whole("signed")?;
        coding.offset = given.real("offset")?.unwrap_or(0.0);
        if !(2..=32).contains(&coding.signed_bits.unwrap_or(8)) {
            return refuse("signed is out of range; use 2 to 32 bits");
        }
        if !coding.offset.is_finite() {
            return refuse("offset must be a finite number");
        }
        if format == Some(FrameFormat::Bits) && (given.has("signed")? || given.has("offset")?) {
            return refuse("signed and offset give numbers their signs, so input cannot be 'bits'");
        }
        Ok(Self {
            format,
            gain,
            coding,
        })
    }
}

/// A message of the reader with `--` before each field, for the Python side to write as a keyword
/// with its value.
fn marked(message: impl Into<InvalidValue>) -> String {
    (message.into()).spelled(|field| format!("--{}", field.replace('_', "-")))
}

/// Fills `payloads` and `verdicts`, which have room for a frame for each of `rntis`. A verdict is
/// whether the frame failed, whether it looks like noise, and the RNTI that fits, low byte first.
/// Gives what was odd about the values.
pub fn decode(
    design: &Design,
    (values, numpy_type): (&[u8], &str),
    rntis: &[Rntis],
    reading: &Reading,
    payloads: &mut [u8],
    verdicts: &mut [[u8; 4]],
) -> PyResult<Option<String>> {
    let reader = FrameReader::from_memory(values, numpy_type, design.frame_len(), reading.coding);
    let mut reader = reader.map_err(exception)?;
    let mut intake = Intake::new(design, reading.format, reading.gain);
    let mut decoder = Decoder::new(design, Algorithm::BitAccurate, Backend::fastest());
    let (mut signals, mut frames) = (Signals::new(), Vec::with_capacity(Batch::FRAMES));
    let mut fill =
        |batch: &mut Batch, frames: &mut Vec<Vec<i8>>, rntis: &[Rntis]| -> PyResult<()> {
            signals.check()?;
            frames.clear();
            for _ in rntis {
                let frame = intake.next(&mut reader);
                let frame = frame.map_err(|error| PyValueError::new_err(marked(error)))?;
                frames.push(frame.unwrap_or_default());
            }
            let only = |&rntis| only_rnti(rntis).unwrap_or(0);
            batch.set_rntis(&Vec::from_iter(rntis.iter().map(only)));
            let received = batch.set_levels(frames);
            received.map_err(Error::input).map_err(exception)
        };
    let mut keep = |frame: usize, payload: &[bool], flags: [bool; 2], rnti: Option<u16>| {
        store(payload, &mut payloads[frame * design.k()..]);
        let [low, high] = rnti.unwrap_or(0).to_le_bytes();
        verdicts[frame] = [flags[0].into(), flags[1].into(), low, high];
    };
    let (mut batch, mut batches) = (Batch::new(design), rntis.chunks(Batch::FRAMES));
    if design.any_size().is_some() || rntis.iter().any(|&rntis| only_rnti(rntis).is_none()) {
        // These answers need their symbols, so each batch is finished before the next is read.
        for (number, rntis) in batches.enumerate() {
            fill(&mut batch, &mut frames, rntis)?;
            for (lane, fast) in decoder.answer(&batch, 0..rntis.len()).iter().enumerate() {
                let answer = Answer::of(design, &frames[lane], rntis[lane], fast);
                let answer = answer.map_err(Error::input).map_err(exception)?;
                let flags = [answer.crc_failed, answer.looks_like_noise];
                keep(
                    number * Batch::FRAMES + lane,
                    &answer.payload,
                    flags,
                    answer.rnti,
                );
            }
        }
    } else {
        let mut status = Ok(());
        let next = |batch: &mut Batch| {
            let rntis = batches.next()?;
            status = fill(batch, &mut frames, rntis);
            status.is_ok().then_some(0..rntis.len())
        };
        decoder.answer_all(&mut batch, next, |results| {
            let first = results.batch * Batch::FRAMES + results.first;
            for (frame, fast) in (first..).zip(results.frames) {
                keep(
                    frame,
                    &fast.payload,
                    [fast.crc_failed, false],
                    only_rnti(rntis[frame]),
                );
            }
        });
        status?;
    }
    Ok(intake.warning(&reader).map(marked))
}

fn store(bits: &[bool], bytes: &mut [u8]) {
    for (byte, &bit) in bytes.iter_mut().zip(bits) {
        *byte = bit.into();
    }
}
