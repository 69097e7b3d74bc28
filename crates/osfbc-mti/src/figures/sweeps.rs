//! The simulations behind the curves. Figures draw them, and claims read them.

use shared::modulation::Labelling;
use shared::simulation::{Limit, StopRule, Sweep};

use crate::{Feedback, Knowledge, Params, Power, Receiver, Scheme};

/// The bottom of the plots.
pub(crate) const FLOOR: f64 = 1e-5;
/// The left edge of Fig. 3.
pub(crate) const LOWEST_SIR_DB: f64 = -18.0;
/// The smallest shares of Fig. 4 at which the first pass still errs often enough to count.
pub(crate) const SMALL_RHOS: [f64; 3] = [0.5, 0.6, 0.7];

/// The paper's first setting, with one receive antenna, after so many `passes`.
pub(crate) fn single(labelling: Labelling, receiver: Receiver, passes: usize) -> Params {
    Params { labelling, receiver, iterations: passes, ..Params::default() }
}

/// A way to fill in what the paper leaves open in Figs 2 and 3.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Model {
    /// Our defaults, with these labels.
    Labels(Labelling),
    /// The fit that comes nearest to the paper's numbers: a-posteriori feedback, four OFDM symbols
    /// a codeword, and an SIR that refers to one antenna while the SNR refers to all three.
    /// One antenna is 4.77 dB weaker, so the paper's −8 and 10 dB become −3.23 and 5.23 dB.
    Posterior,
}

impl Model {
    /// The model whose verdicts count.
    pub(crate) const OURS: Self = Self::Labels(Labelling::Natural);
    pub(crate) const GRAY: Self = Self::Labels(Labelling::Gray);

    /// A curve of Fig. 2.
    pub(crate) fn over_snr(self, receiver: Receiver, passes: usize) -> Sweep {
        over_snr(match self {
            Self::Labels(labelling) => single(labelling, receiver, passes),
            Self::Posterior => Params { sir_db: -3.23, ..posterior(receiver, passes) },
        })
    }

    /// A curve of Fig. 3, over the SIR as this model defines it.
    pub(crate) fn over_sir(self, receiver: Receiver, passes: usize) -> Sweep {
        over_sir(match self {
            Self::Labels(labelling) => single(labelling, receiver, passes),
            Self::Posterior => {
                Params { power: Power::PerAntenna, snr_db: 5.23, ..posterior(receiver, passes) }
            }
        })
    }
}

fn posterior(receiver: Receiver, passes: usize) -> Params {
    let feedback = if passes > 1 { Feedback::Posterior } else { Feedback::Extrinsic };
    Params { feedback, ofdm_symbols: 4, ..single(Labelling::Natural, receiver, passes) }
}

/// The setting of Figs 5 and 6.
pub(crate) fn three_antennas(scheme: Scheme, passes: usize) -> Params {
    Params {
        scheme,
        rx_antennas: 3,
        sir_db: -5.0,
        rho: 0.8,
        iterations: passes,
        ..Params::default()
    }
}

/// Its multiplexing, if the paper's SIR refers to one antenna of three, which is 4.77 dB weaker.
pub(crate) fn sir_of_one_antenna() -> Params {
    Params { sir_db: -0.23, ..three_antennas(Scheme::Sm, 5) }
}

fn grid(first: i32, step: usize, last: i32) -> impl Iterator<Item = f64> {
    (first..=last).step_by(step).map(f64::from)
}

fn rule(precision: f64, bits: u64) -> StopRule {
    StopRule::precision(precision, Limit::Trials(bits)).down_to(FLOOR)
}

/// As in Fig. 2.
pub(crate) fn over_snr(params: Params) -> Sweep {
    Sweep::over_snr(params, grid(5, 1, 12)).until(rule(0.1, 20_000_000)).ending_near_floor()
}

/// As in Fig. 3.
pub(crate) fn over_sir(params: Params) -> Sweep {
    Sweep::new(params, "sir", grid(LOWEST_SIR_DB as i32, 2, 4))
        .until(rule(0.12, 20_000_000))
        .ending_near_floor()
}

/// As in Fig. 4.
pub(crate) fn over_rho(params: Params) -> Sweep {
    let rhos = grid(40, 10, 70).chain(grid(75, 5, 100)).map(|percent| percent / 100.0);
    Sweep::new(Params { sir_db: -6.0, ..params }, "rho", rhos).until(rule(0.15, 16_000_000))
}

/// As in Fig. 5.
pub(crate) fn over_wide_snr(params: Params) -> Sweep {
    // Where the curves fall steeply, the steps are of 1 dB.
    let (steep_from, steep_to) = if params.scheme == Scheme::G3 { (-6, 2) } else { (2, 8) };
    let snrs_db = grid(-10, 2, steep_from - 2).chain(grid(steep_from, 1, steep_to)).chain(grid(
        steep_to + 2,
        2,
        20,
    ));
    Sweep::over_snr(params, snrs_db).until(rule(0.15, 16_000_000)).ending_near_floor()
}

/// As in Fig. 6.
pub(crate) fn over_wide_sir(params: Params) -> Sweep {
    Sweep::new(Params { snr_db: 5.0, ..params }, "sir", grid(-20, 2, 20))
        .until(rule(0.15, 12_000_000))
        .ending_near_floor()
}

/// One pass with Gray labels against a weak interferer, from one subcarrier hit to all.
pub(crate) fn over_all_rhos(knowledge: Knowledge, sir_db: f64) -> Sweep {
    let params = Params { knowledge, sir_db, ..single(Labelling::Gray, Receiver::Mmse, 1) };
    // These are whole numbers of subcarriers, so the interferer's power is the same at each.
    let rhos = [1, 2, 4, 8, 16, 32, 64, 96, 112, 128].map(|hit| f64::from(hit) / 128.0);
    Sweep::new(params, "rho", rhos).until(rule(0.06, 4_000_000))
}

/// MMSE with twice the paper's passes, down to just below 1e-4.
pub(crate) fn ten_passes() -> Sweep {
    let params = single(Labelling::Natural, Receiver::Mmse, 10);
    Sweep::over_snr(params, grid(5, 1, 10)).until(rule(0.1, 20_000_000))
}

/// MMSE with tones on nearly all subcarriers, from the SIR of Fig. 4 up.
pub(crate) fn crowded(rho: f64) -> Sweep {
    let rule = StopRule::precision(0.15, Limit::Trials(24_000_000));
    Sweep::new(Params { rho, ..Params::default() }, "sir", grid(-6, 3, 0)).until(rule)
}

/// The default point with a codeword of one OFDM symbol, as Section 2 describes it.
pub(crate) fn short_frames(receiver: Receiver) -> Sweep {
    let params = Params { receiver, ofdm_symbols: 1, ..Params::default() };
    Sweep::over_snr(params.clone(), [params.snr_db]).until(rule(0.05, 4_000_000))
}
