//! How far the two leads of Fig. 5 can lie apart, by the bounds on the OFDM symbol error rate.

use shared::modulation::Modulation;
use shared::report::{Axis, Content, Curve, Figure, Panel, Source, Style};
use shared::simulation::{Metric, Model, Nature, Row};

use super::sweeps::{Rate, uncoded};
use crate::theory::uncoded::SymbolErrors;
use crate::{Ordering, Params, Scheme};

/// The paper's 27 dB less its 19 dB, and the least that this can be if both were rounded.
const QUOTED_GAP_DB: f64 = 8.0;
pub(crate) const LEAST_GAP_DB: f64 = 7.0;

/// The SNR at which a falling `curve` reaches `rate`, by the secant method from `start_db`.
fn reaches(curve: impl Fn(f64) -> f64, rate: f64, start_db: f64) -> f64 {
    let at = |db: f64| (db, (curve(db) / rate).ln());
    let (mut before, mut now) = (at(start_db), at(start_db - 0.5));
    loop {
        let db = now.0 - now.1 * (now.0 - before.0) / (now.1 - before.1);
        if db.is_nan() || (db - now.0).abs() < 0.005 {
            return db;
        }
        (before, now) = (now, at(db));
    }
}

/// A link of Fig. 5 without ordering.
struct Rival(Params);

impl Rival {
    fn mlstbc(modulation: Modulation) -> Self {
        Self(uncoded(Scheme::Mlstbc, 2, modulation, Ordering::None))
    }

    fn vblast(modulation: Modulation) -> Self {
        Self(uncoded(Scheme::Vblast, 4, modulation, Ordering::None))
    }

    fn at(&self, snr_db: f64) -> SymbolErrors {
        SymbolErrors::new(&Params { snr_db, ..self.0.clone() }).expect("the bounds hold in Fig. 5")
    }

    /// The most SNR that it can need for this OFDM symbol error `rate`.
    fn most_db(&self, rate: f64) -> f64 {
        reaches(|db| self.at(db).most(), rate, 60.0)
    }

    fn least_db(&self, rate: f64) -> f64 {
        reaches(|db| self.at(db).least(), rate, self.most_db(rate))
    }
}

/// The most that MLSTBC can lead V-BLAST by at 4 bit/s/Hz, read at this error `rate`.
pub(crate) fn most_lead_db(rate: f64) -> f64 {
    Rival::vblast(Rate::LOW.vblast).most_db(rate) - Rival::mlstbc(Rate::LOW.mlstbc).least_db(rate)
}

/// The most by which that can exceed its lead at 16 bit/s/Hz.
pub(crate) fn most_gap_db(rate: f64) -> f64 {
    let (vblast, mlstbc) = (Rival::vblast(Rate::HIGH.vblast), Rival::mlstbc(Rate::HIGH.mlstbc));
    most_lead_db(rate) - (vblast.least_db(rate) - mlstbc.most_db(rate))
}

pub(super) fn leads() -> Figure {
    let curve = |label: &str, style, nature, gap_db: &dyn Fn(f64) -> f64| {
        let row = |rate| {
            let paper = Params::default().name();
            let mut row = Row::formula(
                paper,
                "gap",
                (gap_db(rate) * 100.0).round() / 100.0,
                Metric::OfdmSer,
                rate,
            );
            row.theory = nature;
            row
        };
        Curve::new(label, style, Source::Formula([1e-2, 1e-3, 1e-4].map(row).to_vec()))
    };
    let curves = vec![
        curve("the most that is possible", Style::bound(1), Some(Nature::Bound), &most_gap_db),
        curve("the paper, if rounded: 26.5 − 19.5", Style::paper(2), None, &|_| LEAST_GAP_DB),
        curve("the paper: 27 − 19", Style::paper(0), None, &|_| QUOTED_GAP_DB),
    ];
    let x = Axis::linear("Lead at 4 bit/s/Hz less lead at 16 bit/s/Hz (dB)", 5.0..=8.5);
    let y = Axis::log("OFDM symbol error rate of both", 1e-4..=1e-2);
    Figure::new(
        "leads-bound",
        "Without ordering, no error rate gives both 27 and 19 dB",
        "MLSTBC over V-BLAST as in Fig. 5, but in a fixed order. At higher rates the lead is below 26.5 dB",
        Content::Chart(vec![Panel::new(x, y, curves)]),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn at_every_rate_that_a_claim_reads_the_lead_is_found_and_grows() {
        let leads =
            Vec::from_iter((3..=60).map(|i| most_lead_db(10f64.powf(-f64::from(i) / 10.0))));
        assert!(leads.is_sorted_by(|a, b| a < b), "{leads:?}");
        assert!((20..=60).all(|i| most_gap_db(10f64.powf(-f64::from(i) / 10.0)).is_finite()));
    }

    #[test]
    fn the_bounds_lie_just_above_the_simulated_leads_of_25_16_and_19_19_db() {
        // The simulated leads are known to 0.16 dB.
        assert!((25.0..25.5).contains(&most_lead_db(1e-2)));
        assert!((5.75..6.4).contains(&most_gap_db(1e-2)));
    }
}
