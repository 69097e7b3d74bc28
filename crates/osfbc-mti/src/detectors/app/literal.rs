//! Equations (3) to (7) as they stand: the metric of every block, in every pass.

use shared::coding::max_star;
use shared::modulation::Constellation;

use crate::Frame;
use crate::detectors::block::Block;

/// By (5), the LLR (3) is λ_p = λ_a + λ_e. The decoder sent λ_a itself, so it gets λ_e alone.
pub(crate) fn literal(frame: &Frame, _pass: usize, lambda_a: &[f64], lambda_e: &mut [f64]) {
    let bits = frame.design.symbols() * frame.constellation.bits();
    let llrs = lambda_a.chunks(bits).zip(lambda_e.chunks_mut(bits));
    for (block, (lambda_a, lambda_e)) in Block::all(frame).zip(llrs) {
        let candidates = candidates(&block, &frame.constellation, bits);
        for bit in 0..bits {
            lambda_e[bit] = extrinsic_llr(&candidates, lambda_a, bit);
        }
    }
}

/// A block a that could have been sent.
struct Candidate {
    /// Its bits, as 1 or -1. One index stands for the paper's pair of symbol and bit.
    d: Vec<f64>,
    /// K(a).
    metric: f64,
}

/// Every block of this many `bits`.
fn candidates(block: &Block, alphabet: &Constellation, bits: usize) -> Vec<Candidate> {
    let metric = block.metric();
    let candidate = |number: usize| {
        let digits = Vec::from_iter((0..bits).map(|place| number >> place & 1 == 1));
        let a = Vec::from_iter(digits.chunks(alphabet.bits()).map(|label| alphabet.map(label)));
        let d = digits.iter().map(|&one| if one { 1.0 } else { -1.0 }).collect();
        Candidate { d, metric: metric(&a) } // (4)
    };
    (0..1 << bits).map(candidate).collect()
}

/// λ_e of one `bit`.
fn extrinsic_llr(candidates: &[Candidate], lambda_a: &[f64], bit: usize) -> f64 {
    // The exponent of (6).
    let exponent = |Candidate { d, metric }: &Candidate| {
        let others = (0..d.len()).filter(|&other| other != bit);
        metric + others.map(|other| 0.5 * d[other] * lambda_a[other]).sum::<f64>()
    };
    // max*[x, y] = ln(eˣ + eʸ), so this is the logarithm of a sum of (6).
    let max_star_where = |value: f64| {
        let subset = candidates.iter().filter(|candidate| candidate.d[bit] == value);
        subset.map(exponent).fold(f64::NEG_INFINITY, max_star)
    };
    max_star_where(1.0) - max_star_where(-1.0) // (7)
}
