//! Reports of Monte Carlo results.
