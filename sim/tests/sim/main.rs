//! Whole designs against the judge.

mod buses;
mod common;
mod driver;
mod ecp5;
mod engines;
mod faults;
mod host;
mod netlist;
mod pictures;
mod power;
mod rasters;
mod writes;
