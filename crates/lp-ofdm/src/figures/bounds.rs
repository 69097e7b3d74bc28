//! Our figures of the bounds that exclude claims.

use shared::Result;
use shared::report::Weight::Bold;
use shared::report::{Axis, Content, Curve, Figure, Panel, Source, Style};
use shared::simulation::{Metric, Model, Nature, Row};

use super::sweeps::Case;
use super::{LINK, style};
use crate::Params;
use crate::Receiver::{IcApprox, Mmse};
use crate::theory::bounds::{least_on_bran_e, most_without_precoder};

const X_LABEL: &str = "E_{b}/N_{0} (dB)";

fn row(ebn0_db: f64, ber: f64) -> Row {
    let mut row = Row::formula(Params::default().name(), "ebn0", ebn0_db, Metric::Ber, ber);
    row.theory = Some(Nature::Bound);
    row
}

/// The least error rate of any precoder on BRAN E, from 2 to 8 dB.
pub(crate) fn bran_e_rows() -> Result<Vec<Row>> {
    let least = least_on_bran_e()?;
    Ok((4..=16).map(|i| f64::from(i) / 2.0).map(|db| row(db, least(db))).collect())
}

pub(super) fn threshold() -> Result<Figure> {
    let points = (24..=30).map(|i| f64::from(i) / 4.0);
    let rows = points.map(|db| Ok(row(db, most_without_precoder(db)?))).collect::<Result<_>>()?;
    let curves = vec![
        Curve::simulated("MMSE, L = 64", style(Mmse), Case::RAYLEIGH.sweep(Mmse, 64, 1))
            .weighted(Bold),
        Curve::simulated("MMSE, L = 4", Style::paper(7), Case::RAYLEIGH.sweep(Mmse, 4, 1)),
        Curve::new("no LP at worst (union bound)", Style::bound(9), Source::Formula(rows)),
        Curve::simulated("no LP", Style::paper(2), Case::RAYLEIGH.without_precoder()),
    ];
    let axes = (Axis::linear(X_LABEL, 6.0..=7.5), Axis::log("Bit error rate", 1e-4..=2e-3));
    Ok(Figure::new(
        "threshold-bound",
        "At 7 dB, past the paper's thresholds, precoding is still behind",
        format!("{LINK}, independent Rayleigh fading"),
        Content::Chart(vec![Panel::new(axes.0, axes.1, curves)]),
    ))
}

pub(super) fn bran_e() -> Result<Figure> {
    let least = bran_e_rows()?;
    let moved = least.iter().map(|least| row(least.x + 3.0, least.value)).collect();
    let curves = vec![
        Curve::new("the bound, 3 dB later", Style::bound(7), Source::Formula(moved)),
        Curve::simulated("no LP", Style::paper(2), Case::BRAN_E.without_precoder()).weighted(Bold),
        Curve::simulated("L = 64, pass 4", style(IcApprox), Case::BRAN_E.proposed(64)),
        Curve::new("bound on any precoder", Style::bound(9), Source::Formula(least)),
    ];
    let axes = (Axis::linear(X_LABEL, 3.0..=10.0), Axis::log("Bit error rate", 5e-5..=1e-2));
    Ok(Figure::new(
        "bran-e-bound",
        "On BRAN E no precoder gains 3 dB at these error rates",
        format!("{LINK}, BRAN E with one draw of its taps a frame"),
        Content::Chart(vec![Panel::new(axes.0, axes.1, curves)]),
    ))
}
