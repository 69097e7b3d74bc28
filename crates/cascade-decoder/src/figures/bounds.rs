//! The symbol error rates of QPSK that have a closed form.

use shared::report::{Curve, Source, Style};
use shared::simulation::{Metric, Model, Row};

use super::sweeps::LAST_DB;
use crate::theory::Spreading;
use crate::{Channel, Code, Params};

/// The genie on this `link`.
fn curve(label: &str, family: usize, link: Params) -> Curve {
    let spreading = Spreading::new(&link);
    let row = |esn0_db: f64| {
        let rates = spreading.genie(&Params { esn0_db, ..link.clone() })?;
        Some(Row::formula(link.name(), "esn0", esn0_db, Metric::Ser, rates.ser))
    };
    let rows = (0..=2 * LAST_DB as u8).filter_map(|i| row(f64::from(i) / 2.0));
    // What lies far below the plot would only fill the file.
    let rows = rows.take_while(|row| row.value > 1e-8).collect();
    Curve::new(label, Style::bound(family), Source::Formula(rows))
}

/// Without a code the block length makes no difference, so this has the shortest.
fn plain_ofdm(channel: Channel) -> Params {
    Params { code: Code::Identity, block_length: 2, channel, ..Params::default() }
}

pub(super) fn awgn() -> Curve {
    curve("AWGN", 0, plain_ofdm(Channel::Awgn))
}

pub(super) fn genie(block_length: usize) -> Curve {
    curve("genie", 1, Params { block_length, ..Params::default() })
}

pub(super) fn uncoded() -> Curve {
    curve("no code", 2, plain_ofdm(Channel::Rayleigh))
}
