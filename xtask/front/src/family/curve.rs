//! A sweep with its name.

use shared::simulation::Sweep;

use crate::failure::Failure;

/// One member of a family.
#[derive(Clone)]
pub(crate) struct Curve {
    /// The flags that set it apart from the others, each with its value. None if it is alone.
    pub(super) differences: Vec<String>,
    /// Its points, all valid, and their stop rule.
    pub(crate) sweep: Sweep,
}

impl Curve {
    /// `stem`, then what sets the curve apart: `lp-ofdm --receiver mmse`.
    pub(crate) fn label(&self, stem: &str) -> String {
        self.differences.iter().fold(stem.into(), |label, flag| format!("{label} {flag}"))
    }

    /// Whether `--flag` changes along the curve, or between it and its siblings.
    pub(super) fn varies(&self, flag: &str) -> bool {
        let name = format!("--{flag} ");
        (self.sweep.x_flag == flag && self.sweep.xs.len() > 1)
            || self.differences.iter().any(|difference| difference.starts_with(&name))
    }

    /// `failure`, with the curve's name if it has siblings.
    pub(crate) fn blame(&self, failure: impl Into<Failure>) -> Failure {
        match failure.into() {
            Failure::Usage(cause) if !self.differences.is_empty() => {
                Failure::Usage(format!("{}: {cause}", self.label("the curve")))
            }
            failure => failure,
        }
    }
}
