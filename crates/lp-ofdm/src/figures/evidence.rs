//! Points that only the claims read.

use shared::report::{Content, Curve, Figure, Style, evidence};

use super::sweeps::{Case, HIGHEST_DB, far_out, information};
use crate::Receiver::{IcExact, Mmse};

pub(super) fn close_calls() -> Figure {
    let (rayleigh, bran_e) = (Case::RAYLEIGH, Case::BRAN_E);
    let curves = vec![
        evidence(&far_out(4), &[HIGHEST_DB], 640_000),
        evidence(&far_out(64), &[HIGHEST_DB], 640_000),
        evidence(&Case::AWGN.without_precoder(), &[4.0], 64_000),
        evidence(&rayleigh.proposed(64), &[4.0], 64_000),
        evidence(&bran_e.without_precoder(), &[9.0], 200_000),
        evidence(&bran_e.proposed(4), &[6.0], 48_000),
        evidence(&bran_e.proposed(4), &[7.0], 160_000),
    ];
    let title = "More frames where a verdict is close";
    Figure::new("close-calls", title, "Points of Figs 3 to 6", Content::Evidence(curves))
}

pub(super) fn other_readings() -> Figure {
    let (averaged, extrinsic) = (Case::AVERAGED, Case::EXTRINSIC);
    let mut curves = Vec::new();
    for linear in [1, 4, 64].map(|size| averaged.sweep(Mmse, size, 1)) {
        curves.extend([evidence(&linear, &[6.0], 16_000), evidence(&linear, &[7.0, 8.0], 48_000)]);
        curves.push(evidence(&linear, &[9.0], 160_000));
    }
    curves.extend([
        evidence(&averaged.proposed(4), &[5.0, 5.5], 32_000),
        evidence(&averaged.proposed(64), &[4.0, 4.5], 16_000),
        evidence(&extrinsic.proposed(4), &[4.0, 4.5, 5.0, 5.5], 16_000),
        evidence(&extrinsic.proposed(64), &[3.5, 4.0, 4.5, 5.0], 16_000),
        evidence(&extrinsic.sweep(IcExact, 4, 4), &[3.5, 4.0, 4.5], 6400),
        evidence(&extrinsic.sweep(IcExact, 64, 4), &[3.0, 3.5, 4.0], 6400),
        evidence(&Case::RAYLEIGH.proposed(1), &[3.5, 4.0, 4.5, 5.0], 3200),
    ]);
    let title = "Averaged variances, extrinsic feedback, and passes without a precoder";
    Figure::new("other-readings", title, "Variations of Figs 3 to 5", Content::Evidence(curves))
}

pub(super) fn information_crossing() -> Figure {
    let curve = |size| Curve::simulated(format!("L = {size}"), Style::paper(0), information(size));
    Figure::new(
        "information",
        "The information that the linear receiver gives the decoder",
        "The link of Fig. 3",
        Content::Evidence([1, 4, 64].map(curve).to_vec()),
    )
}
