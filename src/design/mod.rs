//! Design flags and files on the command line.
