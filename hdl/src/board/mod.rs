//! Top levels that put a core on a board.
