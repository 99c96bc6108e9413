//! The kernel alone, on seeded random networks. Whole scenarios are tested from the command line.

mod properties;
mod pumps;
mod rig;
