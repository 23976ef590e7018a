//! Runs a core beside the model.
