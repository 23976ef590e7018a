//! Cores on the built-in simulator against the model, from random power-up states.

mod bench;
mod cases;
mod final_list;
mod outputs;
