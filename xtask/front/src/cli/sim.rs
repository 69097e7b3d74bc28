//! `sim`: a link's error rates.

use super::experiment;
use super::request::{Measurement, Request};
use crate::failure::Result;
use crate::family::Quantity;
use crate::results::Comparison;

pub(super) struct Sim;

impl Measurement for Sim {
    const QUANTITY: Quantity = Quantity::Errors;
    const NOTES: &str = "";
}

pub(super) fn run(request: &Request<Sim>) -> Result<()> {
    experiment::run(&request.family()?, &request.flags, |rows, _| Comparison::of(rows).draw())
}
