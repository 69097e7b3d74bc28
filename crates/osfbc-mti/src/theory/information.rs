//! The information that a block carries, for a receiver that knows all gains and hits.

use std::f64::consts::LN_2;

use shared::simulation::Random;
use shared::space_time::Entry;
use shared::{Complex, Result};

use super::statistics::{Whitening, correlation, patterns};
use crate::Params;
use crate::parameters::MAX_ANTENNAS;
use crate::transmitter::constellation;

/// The most bits whose candidates are summed over together.
pub(super) const MOST_BITS: usize = 8;
/// The most symbols of a block.
const SYMBOLS: usize = 4;
/// The logarithm of a likelihood ratio too small to count.
const NEGLIGIBLE: f64 = -12.0;

type Vector = [Complex; SYMBOLS];

/// The mutual information between a block's symbols and what arrives, for each coded bit: the
/// highest rate of a code that can work. It is a mean over so many `blocks`, always the same ones.
///
/// A block of more than [`MOST_BITS`] is cut in two, and each half is given the other. The result
/// is then an upper bound.
pub(crate) fn block_information(params: &Params, blocks: usize) -> Result<f64> {
    let (design, alphabet, whitening) =
        (params.design(), constellation(params), Whitening::new(params));
    let (points, symbols, rx) = (alphabet.points(), design.symbols(), params.rx_antennas);
    let together = symbols.min(MOST_BITS / alphabet.bits());
    let blocks = blocks / symbols.div_ceil(together);
    let (root, patterns) = (correlation_root(params)?, patterns(params));
    let mut random = Random::from_seed(1);
    // By transmit antenna, with the interferer last, then by slot and receive antenna.
    let mut gains =
        vec![vec![[Complex::ZERO; MAX_ANTENNAS]; design.slots()]; design.antennas() + 1];
    let (mut unknown, mut pattern, mut covered) = (0.0, 0, patterns[0].probability);
    for block in 0..blocks {
        // Each pattern gets its share of the blocks, which scatters less than drawing them.
        while covered * (blocks as f64) < block as f64 + 0.5 && pattern + 1 < patterns.len() {
            pattern += 1;
            covered += patterns[pattern].probability;
        }
        gains.iter_mut().for_each(|gains| draw_gains(&root, rx, &mut random, gains));
        let (signal, interferer) = gains.split_at_mut(design.antennas());
        let mut seen = Seen::default();
        for (slot, entries) in design.entries().chunks(design.antennas()).enumerate() {
            let (is_hit, g) = (patterns[pattern].hits(slot), &interferer[0][slot][..rx]);
            signal.iter_mut().for_each(|h| whitening.apply(is_hit, g, &mut h[slot][..rx]));
            for j in 0..rx {
                seen.add_row(entries, |antenna| signal[antenna][slot][j], random.gaussian(1.0));
            }
        }
        let sent = [(); SYMBOLS].map(|()| points[random.below(points.len())]);
        for first in (0..symbols).step_by(together) {
            let search = Search { a: &seen.a, points, sent, end: symbols.min(first + together) };
            let [total, weighted] = search.sums(first, 0.0, &seen.noise);
            unknown += total.ln() - weighted / total;
        }
    }
    Ok((1.0 - unknown / (LN_2 * (blocks * symbols * alphabet.bits()) as f64)).max(0.0))
}

/// The columns of a triangular L for which LLᴴ is the correlation of a link's gains in a block
/// (Cholesky). Columns that add nothing are left out.
fn correlation_root(params: &Params) -> Result<Vec<Vec<Complex>>> {
    let (slots, profile) = (params.design().slots(), params.profile()?);
    let mut columns: Vec<Vec<Complex>> = Vec::new();
    for k in 0..slots {
        let left = |n: usize| {
            let explained: Complex = columns.iter().map(|l| l[n] * l[k].conj()).sum();
            n.checked_sub(k)
                .map_or(Complex::ZERO, |apart| correlation(params, &profile, apart) - explained)
        };
        let pivot = left(k).re;
        if pivot < 1e-6 {
            break;
        }
        columns.push(Vec::from_iter((0..slots).map(|n| left(n) / pivot.sqrt())));
    }
    Ok(columns)
}

/// Draws the gains from one antenna, by slot and receive antenna.
fn draw_gains(
    root: &[Vec<Complex>],
    rx: usize,
    random: &mut Random,
    gains: &mut [[Complex; MAX_ANTENNAS]],
) {
    gains.fill([Complex::ZERO; MAX_ANTENNAS]);
    for j in 0..rx {
        for column in root {
            let z = random.gaussian(1.0);
            gains.iter_mut().zip(column).for_each(|(gains, l)| gains[j] += l * z);
        }
    }
}

/// All that the likelihoods of a whitened block depend on.
#[derive(Default)]
struct Seen {
    /// The columns of A = HᴴH.
    a: [Vector; SYMBOLS],
    /// w = Hᴴv.
    noise: Vector,
}

impl Seen {
    /// Adds a row of (2): what one antenna gets of a slot's `entries`, and its noise `v`.
    fn add_row(&mut self, entries: &[Entry], gain: impl Fn(usize) -> Complex, v: Complex) {
        let mut row = Vector::default();
        for entry in entries {
            let h = gain(entry.antenna) * entry.sign();
            row[entry.symbol] = if entry.conjugated { h.conj() } else { h };
        }
        for (l, h) in row.iter().enumerate() {
            self.noise[l] += h.conj() * v;
            self.a.iter_mut().zip(row).for_each(|(column, other)| column[l] += h.conj() * other);
        }
    }
}

/// The candidates that differ from the block `sent` only in symbols before `end`. One that lies e
/// from it is exp(x) times as likely, where x = -eᴴAe - 2 Re(eᴴw).
struct Search<'a> {
    a: &'a [Vector; SYMBOLS],
    points: &'a [Complex],
    sent: Vector,
    end: usize,
}

impl Search<'_> {
    /// The sums of exp(x) and of x exp(x) over all choices from symbol `k` on. The choices before
    /// it have given `x`, and have added their Ae to `w`.
    fn sums(&self, k: usize, x: f64, w: &Vector) -> [f64; 2] {
        let mut sums = [0.0; 2];
        for point in self.points {
            let e = self.sent[k] - point;
            let x = x - self.a[k][k].re * e.norm_sqr() - 2.0 * (e.conj() * w[k]).re;
            let [total, weighted] = if k + 1 < self.end {
                self.sums(k + 1, x, &std::array::from_fn(|l| w[l] + self.a[k][l] * e))
            } else if x > NEGLIGIBLE {
                [1.0, x].map(|factor| factor * x.exp())
            } else {
                continue;
            };
            sums = [sums[0] + total, sums[1] + weighted];
        }
        sums
    }
}
