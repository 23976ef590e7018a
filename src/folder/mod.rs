//! A core's folder.
