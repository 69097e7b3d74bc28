//! How far a stage trusts the decisions before it: Pe and the matrix D_Pe of (22).

use shared::modulation::Modulation;
use shared::theory::{Diversity, q_function};

use crate::{Params, PeEstimate, PeRule};

/// A decision ŝ tells that the symbol is ρŝ, up to an error of variance v.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Reliability {
    /// The entry 1 - 2Pe of D_Pe.
    pub(super) rho: f64,
    /// The entry of I - D_Pe² in (32).
    pub(super) v: f64,
}

impl Reliability {
    /// Before there is any decision.
    pub(super) const NONE: Self = Self { rho: 0.0, v: 1.0 };

    fn from_pe(pe: f64) -> Self {
        Self { rho: 1.0 - 2.0 * pe, v: 4.0 * pe * (1.0 - pe) }
    }

    /// Our extension to 16-QAM: the linear MMSE estimate of s from ŝ, at this `sinr`.
    fn of_16qam(sinr: f64) -> Self {
        // One rail, with the levels ±1 and ±3 and the thresholds 0 and ±2.
        let [q1, q3, q5] =
            [1.0, 3.0, 5.0].map(|distance| q_function(distance * (sinr / 5.0).sqrt()));
        // The probabilities of deciding for 3, 1, -1 and -3, if 1 and if 3 was sent.
        let transitions =
            [(1.0, [q1, 1.0 - 2.0 * q1, q1 - q3, q3]), (3.0, [1.0 - q1, q1 - q3, q3 - q5, q5])];
        let (mut correlation, mut power) = (0.0, 0.0);
        for (sent, probabilities) in transitions {
            for (decided, p) in [3.0, 1.0, -1.0, -3.0].into_iter().zip(probabilities) {
                // Half of the time, over a rail's energy of 5.
                correlation += p * sent * decided / 10.0;
                power += p * decided * decided / 10.0;
            }
        }
        Self { rho: correlation / power, v: (1.0 - correlation * correlation / power).max(0.0) }
    }
}

/// Sets `reliabilities` for the stage that follows `pass`, which predicted these `sinrs`.
pub(super) fn update(
    params: &Params,
    pass: usize,
    sinrs: &[f64],
    reliabilities: &mut [Reliability],
) {
    let is_binary = params.modulation != Modulation::Qam16;
    let bits = params.modulation.bits() as f64;
    let rail_pe = |sinr: f64| Diversity::Awgn.pairwise_error(sinr / bits);
    let from_pe = |p: f64| match (params.pe_rule, params.modulation) {
        (PeRule::Symbol, Modulation::Qpsk) => Reliability::from_pe((p * (2.0 - p)).min(0.5)),
        _ => Reliability::from_pe(p),
    };
    let from_sinr =
        |sinr| if is_binary { from_pe(rail_pe(sinr)) } else { Reliability::of_16qam(sinr) };
    let n = sinrs.len() as f64;
    let for_all = match params.pe_estimate {
        PeEstimate::Frozen if pass > 1 => return,
        PeEstimate::Sinr | PeEstimate::Frozen => {
            for (reliability, &sinr) in reliabilities.iter_mut().zip(sinrs) {
                *reliability = from_sinr(sinr);
            }
            return;
        }
        PeEstimate::Mean if is_binary => {
            from_pe(sinrs.iter().copied().map(rail_pe).sum::<f64>() / n)
        }
        PeEstimate::Mean => from_sinr(sinrs.iter().sum::<f64>() / n),
        PeEstimate::Snr => from_sinr(params.effective_snr()),
        PeEstimate::Fading => {
            from_pe(Diversity::Rayleigh(1).pairwise_error(params.effective_snr() / bits))
        }
        PeEstimate::Zero => from_pe(0.0),
    };
    reliabilities.fill(for_all);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transmitter::constellation;
    use shared::batch::frame;
    use shared::simd::ComplexLanes;
    use shared::simulation::Random;

    #[test]
    fn rho_and_v_are_those_of_a_real_slicer() {
        const SINR: f64 = 3.0;
        let mut noise = vec![ComplexLanes::ZERO; 1 << 17];
        Random::from_seed(1).gaussians(1.0 / SINR, &mut noise);
        for modulation in [Modulation::Bpsk, Modulation::Qpsk, Modulation::Qam16] {
            let params = Params { modulation, ..Params::default() };
            let mut told = [Reliability::NONE];
            update(&params, 1, &[SINR], &mut told);

            let (constellation, [Reliability { rho, v }]) = (constellation(&params), told);
            let (mut error, mut leak) = (0.0, 0.0);
            for (s, n) in constellation.points().iter().cycle().zip(frame(&noise, 0)) {
                let decided = constellation.points()[constellation.nearest(s + n)];
                error += (s - rho * decided).norm_sqr() / noise.len() as f64;
                leak += ((s - rho * decided) * decided.conj()).re / noise.len() as f64;
            }
            assert!(
                (error - v).abs() < 0.005 && leak.abs() < 0.003,
                "{modulation}: {error}, {leak}"
            );
        }
    }

    #[test]
    fn each_estimate_gives_its_pe() {
        // Q(1), Q(2) and Q(3), from a table.
        let [q1, q2, q3] = [0.158_655_25, 0.022_750_13, 0.001_349_90];
        for (pe_estimate, pe_rule, expected) in [
            (PeEstimate::Sinr, PeRule::Rail, q2),
            (PeEstimate::Sinr, PeRule::Symbol, 1.0 - (1.0 - q2) * (1.0 - q2)),
            (PeEstimate::Mean, PeRule::Rail, (q2 + q3) / 2.0),
            (PeEstimate::Frozen, PeRule::Rail, 0.5),
            (PeEstimate::Snr, PeRule::Rail, q1),
            (PeEstimate::Fading, PeRule::Rail, (1.0 - (1.0f64 / 3.0).sqrt()) / 2.0),
            (PeEstimate::Zero, PeRule::Rail, 0.0),
        ] {
            let params = Params { pe_estimate, pe_rule, esn0_db: 0.0, ..Params::default() };
            let mut told = [Reliability::NONE; 2];
            update(&params, 2, &[4.0, 9.0], &mut told);
            assert!(
                ((1.0 - told[0].rho) / 2.0 - expected).abs() < 1e-7,
                "{pe_estimate}, {pe_rule}"
            );
        }
    }
}
