//! Monte Carlo estimates of the frame error rate.
