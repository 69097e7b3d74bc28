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
        #[flag("ia", Range::Fraction)]
        ia: f64 = 0.0,
        /// How information is estimated in each frame. A histogram also suits miscalibrated LLRs
        /// but reads high on short frames, so auto takes it from 8192 coded bits up.
        #[flag("mi-estimator", Range::Any)]
        mi_estimator: Option<Estimator> = None,
        /// Which part of the chart is measured.
        #[flag("side", Range::Any)]
        side: Side = Side::Detector,
    }
}
