//! The synthesis driver.
