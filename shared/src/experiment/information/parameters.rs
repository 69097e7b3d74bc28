//! What an EXIT measurement is asked for.

use super::Estimator;
use crate::parameters::Range;

crate::choices! {
    /// Which part of an EXIT chart is measured.
    pub enum Side {
        /// The detector's last pass, on Gaussian priors.
        Detector = "detector",
        /// The decoder, on Gaussian inputs for all coded bits.
        Decoder = "decoder",
        /// Both outputs in the running loop, after every pass.
        Trajectory = "trajectory",
    }
}

crate::parameters! {
    /// What an EXIT measurement adds to a link's parameters.
    pub struct ExitParams {
        /// Mutual information of the Gaussian LLRs that are fed in, in bit.
        #[flag("ia", Range::Fraction, keyed)]
        #[name("Prior information I_{A} (bit)")]
        ia: f64 = 0.0,
        /// How information is estimated. auto is calibrated, which suits any LLRs and any frame
        /// length. histogram reads high on short frames, and average low on miscalibrated LLRs.
        #[flag("mi-estimator", Range::Any)]
        #[name("Estimator of information")]
        mi_estimator: Option<Estimator> = None,
        /// Which part of the chart is measured.
        #[flag("side", Range::Any)]
        #[name("Part of the chart")]
        side: Side = Side::Detector,
    }
}
