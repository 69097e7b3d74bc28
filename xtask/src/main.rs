//! The command line of ofdm-lab.

fn main() {}
