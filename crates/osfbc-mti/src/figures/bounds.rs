//! Our figure: the most that multiplexing can carry in the setting of Fig. 5.

use std::sync::OnceLock;

use shared::Result;
use shared::report::{Axis, Content, Curve, Figure, Panel, Source, Style};
use shared::simulation::{Metric, Model, Nature, Row};

use super::sweeps::{sir_of_one_antenna, three_antennas};
use crate::theory::block_information;
use crate::{Params, Scheme, ToneSource};

/// They fix a point to about 0.01 bit. More would delay whatever lists the figures.
const BLOCKS: usize = 768;
const SNRS_DB: [f64; 5] = [0.0, 4.0, 8.0, 13.0, 20.0];

pub(super) fn capacity() -> Result<Figure> {
    static CURVES: OnceLock<Vec<Curve>> = OnceLock::new();
    let curves = match CURVES.get() {
        Some(curves) => curves.clone(),
        None => curves().map(|curves| CURVES.get_or_init(|| curves).clone())?,
    };
    let x = Axis::linear("SNR (dB)", 0.0..=20.0);
    let y = Axis::linear("Most information in a coded bit (bit)", 0.2..=1.0);
    Ok(Figure::new(
        "capacity",
        "In Fig. 5 multiplexing sends more than the channel can carry",
        "Limits for any receiver, to ±0.01 bit. Multiplexing, QPSK, N_{t} = N_{r} = 3, SIR −5 dB, ρ = 0.8",
        Content::Chart(vec![Panel::new(x, y, curves)]),
    ))
}

fn curves() -> Result<Vec<Curve>> {
    let ours = three_antennas(Scheme::Sm, 5);
    let row = |snr_db, bits| Row::formula(ours.name(), "snr", snr_db, Metric::Mi, bits);
    let limit = |label, style, params: Params| -> Result<Curve> {
        let rows = SNRS_DB.into_iter().map(|snr_db| {
            let bits = block_information(&Params { snr_db, ..params.clone() }, BLOCKS)?;
            let mut row = row(snr_db, bits);
            row.theory = Some(Nature::Limit);
            Ok(row)
        });
        Ok(Curve::new(label, style, Source::Formula(rows.collect::<Result<_>>()?)))
    };
    let common = Params { tone_source: ToneSource::Common, ..ours.clone() };
    let sent = [0.0, 20.0].map(|snr_db| row(snr_db, ours.puncturing.rate()));
    Ok(vec![
        limit("one tone at all antennas", Style::bound(2), common)?,
        limit("SIR of one antenna", Style::bound(4), sir_of_one_antenna())?,
        Curve::new("needed by the code of rate 1/2", Style::paper(9), Source::Formula(sent.into())),
        limit("our reading of Fig. 5", Style::bound(7), ours.clone())?,
    ])
}
