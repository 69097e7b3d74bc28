//! Points that only the claims read.

use shared::report::{Content, Figure, evidence};

use super::sweeps::{FOUR_ITERATIONS, Rate, ber, genie, ordered, parallel, power_allocation};
use crate::Ordering::{self, MaxAverage, MaxMin, PerCarrier};
use crate::{Norm, Params};

pub(super) fn close_calls() -> Figure {
    let curves = vec![
        evidence(&ber(parallel(FOUR_ITERATIONS + 2)), &[13.0, 14.0, 15.0], 24_000),
        evidence(&Rate::LOW.vblast(PerCarrier), &[42.0], 2_000_000),
        evidence(&Rate::LOW.vblast(PerCarrier), &[45.0], 320_000),
    ];
    let title = "More passes, and more frames where a verdict is close";
    Figure::new("close-calls", title, "Points of Figs 5 and 6", Content::Evidence(curves))
}

pub(super) fn other_readings() -> Figure {
    let orderings = [MaxAverage, MaxMin]
        .into_iter()
        .flat_map(|ordering| [Norm::Pre, Norm::Post].map(|norm| ordered(ordering, norm)));
    let two_layers =
        |params, snrs_db: &[f64]| evidence(&ber(Params { layers: 2, ..params }), snrs_db, 32_000);
    let mut curves = Vec::from_iter(orderings.map(|params| two_layers(params, &[6.0, 7.0, 8.0])));
    curves.extend(
        [Params::default(), power_allocation(), parallel(1)]
            .map(|params| two_layers(params, &[7.0, 8.0])),
    );
    curves.extend([
        two_layers(parallel(FOUR_ITERATIONS), &[6.0, 7.0]),
        two_layers(genie(), &[5.0, 6.0, 7.0]),
        evidence(&Rate::LOW.mlstbc(Ordering::None), &[12.0, 13.0, 14.0], 48_000),
        evidence(&Rate::LOW.vblast(Ordering::None), &[36.0, 39.0], 160_000),
        evidence(&Rate::HIGH.mlstbc(Ordering::None), &[32.0, 33.0], 48_000),
        evidence(&Rate::HIGH.vblast(Ordering::None), &[51.0, 54.0], 160_000),
    ]);
    let title = "Two layers, and the rivals without ordering";
    Figure::new("other-readings", title, "Variations of Figs 4 to 7", Content::Evidence(curves))
}
