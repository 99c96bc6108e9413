//! Simulates an electric grid and its district heating networks together, step by step.

mod series;
