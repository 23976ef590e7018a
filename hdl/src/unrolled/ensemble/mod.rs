//! Ensembles: one unrolled SC pipeline, which takes a try of some frame at every clock.
//!
//! Try j of a frame is try j − 1 permuted once more by the design's map, so permuting is fixed wiring
//! in a loop. With exact timing that loop is one register, and a frame's tries follow each other. In
//! an adaptive core the loop is the whole pipeline, and only a frame that is not sure goes round again.
//!
//! Behind the pipeline, `distance` counts the contradictions, and `restorer` permutes the codeword
//! back, with one row of multiplexers for each bit of the try's number. An adaptive core is:
//!
//! ```text
//!              ┌──────── not sure: permute, and go round again ────────┐
//!              ▼                                                       │
//! receiver ─► entrance ─► SC ─► distance ─► best so far ─► stop rule ──┘
//!                          └──► restorer ─► payload ─► its slot in output_fifo ─► scanner ─► sender
//! ```
//!
//! Each better payload overwrites the frame's slot in the FIFO, and `scanner` releases the finished
//! frames in order. While one frame makes M laps, the frames behind it wait in the FIFO. That therefore
//! has three slots for every four clocks of M laps, up to 2,048, and never fewer slots than two laps
//! have clocks.

mod attempt;
pub mod exact;
pub mod ring;
