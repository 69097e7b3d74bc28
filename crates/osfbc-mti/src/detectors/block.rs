//! The block model (2), for the literal forms.

use shared::{Complex, Matrix};

use super::DEEPEST_NULL;
use crate::{Frame, Knowledge};

/// y = Ha + ΓGb + v, with the rows of one receive antenna after the other.
pub(super) struct Block {
    pub(super) y: Matrix,
    pub(super) h: Matrix,
    /// The covariance of ΓGb + v that the receiver assumes.
    pub(super) c: Matrix,
}

/// One row of (2): what one antenna gets on one subcarrier.
struct Row {
    subcarrier: usize,
    y: Complex,
    h: Vec<Complex>,
    /// γ r_b: the power of the tone, if there is one.
    tone: f64,
    g: Complex,
}

impl Block {
    /// The blocks p = 0, 1, ... of `frame`.
    pub(super) fn all(frame: &Frame) -> impl Iterator<Item = Self> {
        let first_subcarriers = (0..frame.hits.len()).step_by(frame.design.slots());
        first_subcarriers.map(|first| {
            let antennas = 0..frame.received.len();
            let rows = Vec::from_iter(antennas.flat_map(|j| rows_of_antenna(frame, j, first)));
            Self {
                y: Matrix::from_fn(rows.len(), 1, |i, _| rows[i].y),
                h: Matrix::from_fn(rows.len(), frame.design.symbols(), |i, k| rows[i].h[k]),
                c: covariance(frame, &rows),
            }
        })
    }

    /// K(a) of (4), for complex noise of the covariance C.
    pub(super) fn metric(&self) -> impl Fn(&[Complex]) -> f64 {
        let c_inverse = self.c.inverse();
        move |a| {
            let error = &self.y - &self.h * Matrix::vector(a);
            -error.dot(&(&c_inverse * &error)).re
        }
    }
}

/// The rows of receive antenna j in the block that begins at the subcarrier `first`.
fn rows_of_antenna(frame: &Frame, j: usize, first: usize) -> Vec<Row> {
    let design = &frame.design;
    let h = design
        .equivalent_channel(|slot, i| frame.amplitude * frame.gains[j][i][first + slot])
        .expect("neither scheme mixes symbols and conjugates in a slot");
    let row = |slot: usize| {
        let n = first + slot;
        // Where conjugates were sent, only the conjugate of y is linear in a.
        let linear = |value: Complex| if design.is_conjugated(slot) { value.conj() } else { value };
        Row {
            subcarrier: n,
            y: linear(frame.received[j][n]),
            h: (0..h.columns()).map(|k| h[(slot, k)]).collect(),
            tone: if frame.hits[n] { frame.tone_power } else { 0.0 },
            g: linear(frame.interferer_gains[j][n]),
        }
    };
    (0..design.slots()).map(row).collect()
}

fn covariance(frame: &Frame, rows: &[Row]) -> Matrix {
    let sigma2 = frame.noise_variance;
    let diagonal = |interference: &dyn Fn(&Row) -> f64| {
        Matrix::diagonal(&Vec::from_iter(rows.iter().map(|row| sigma2 + interference(row))))
    };
    match frame.knowledge {
        // σ²I + r_b GΓGᴴ of (4). The others are our additions.
        Knowledge::Full => diagonal(&|row| row.tone * row.g.norm_sqr()),
        Knowledge::Hits => diagonal(&|row| row.tone),
        Knowledge::Average => diagonal(&|_| frame.interference_power),
        Knowledge::None => diagonal(&|_| 0.0),
        Knowledge::Spatial => one_source(sigma2, rows),
    }
}

/// σ²I + r_b ggᴴ on each subcarrier that is hit, when all antennas get the same tone.
fn one_source(sigma2: f64, rows: &[Row]) -> Matrix {
    Matrix::from_fn(rows.len(), rows.len(), |i, k| {
        let (a, b) = (&rows[i], &rows[k]);
        let noise = if i == k { sigma2.max(DEEPEST_NULL * a.tone) } else { 0.0 };
        let tone = if a.subcarrier == b.subcarrier { a.tone } else { 0.0 };
        noise + tone * a.g * b.g.conj()
    })
}
