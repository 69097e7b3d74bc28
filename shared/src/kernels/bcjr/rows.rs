//! The vectorised BCJR on codewords that stand one after the other, as the rows of an array do.
//!
//! A batch has 16 lanes even for one codeword. So only one stretch of the codewords at a time is
//! laid out as a batch. Alpha is kept at the start of each stretch, and the stretches are then
//! decoded from the last to the first, each going on with the beta of the one after it.

use std::slice::{Chunks, ChunksMut};

use super::Bcjr;
use super::arithmetic::{Arithmetic, Logarithms, Probabilities};
use super::port::{BitPort, CodedOutput, Port};
use super::recursion::{DataOutput, WINDOW};
use crate::primitives::coding::LLR_CLIP;
use crate::simd::*;

/// Steps in a stretch.
const STRETCH: usize = 256 * WINDOW;
/// [`Probabilities`] span 124 nats. So many of them may go to a posterior LLR and the contradiction
/// of the inputs together, and the rest are margin.
const EXACT_SPAN: f32 = 110.0;

impl Bcjr {
    /// Decodes 1 to 16 codewords of `length` LLRs each, none of them NaN, into the extrinsic LLRs
    /// `coded` and the posteriors `data`. The former and the input are clipped to ±[`LLR_CLIP`].
    ///
    /// The posteriors are exact at any size. Each row's own numbers decide whether it is repeated
    /// in logarithms, so not even its rounding depends on the other rows.
    #[doc(hidden)]
    pub fn decode_rows(
        &mut self,
        llrs: &[f32],
        length: usize,
        coded: &mut [f32],
        data: &mut [f32],
    ) {
        self.decode_stretches::<Probabilities>(llrs, length, Bits::MAX, coded, data);
        let mut inexact = 0;
        for (lane, row) in data.chunks(data.len() / (llrs.len() / length)).enumerate() {
            let largest = row.iter().fold(0f32, |largest, llr| largest.max(llr.abs()));
            let tolerated = BitPort::CONTRADICTION.min(EXACT_SPAN - largest);
            let is_exact =
                self.recursion.lightest.0[lane] >= Probabilities::least_trusted(tolerated);
            inexact |= Bits::from(!is_exact) << lane;
        }
        if inexact != 0 {
            self.decode_stretches::<Logarithms>(llrs, length, inexact, coded, data);
        }
    }

    /// Decodes all rows in `A`, in its range or not, and writes the outputs of the `wanted` ones.
    fn decode_stretches<A: Arithmetic>(
        &mut self,
        llrs: &[f32],
        length: usize,
        wanted: Bits,
        coded: &mut [f32],
        data: &mut [f32],
    ) {
        let (recursion, steps) = (&mut self.recursion, length / 2);
        let bits = data.len() / (llrs.len() / length);
        assert_eq!(length, 2 * recursion.code.steps(bits, recursion.termination));
        let room = STRETCH.min(steps);
        let [mut input, mut output] = [(); 2].map(|()| vec![[Lanes::ZERO; 2]; room]);
        let mut decided = vec![Lanes::ZERO; room];

        recursion.start::<A>(steps);
        let (last, mut alphas) = ((steps - 1) / STRETCH * STRETCH, Vec::new());
        for first in (0..last).step_by(STRETCH) {
            alphas.push(recursion.alpha().to_vec());
            gather(llrs.chunks(length), 2 * first, input.as_flattened_mut());
            recursion.forward_pass::<A, _>(&mut port(&input, &mut output));
            recursion.carry_alpha();
        }
        alphas.push(recursion.alpha().to_vec());

        for (number, alpha) in alphas.iter().enumerate().rev() {
            let first = number * STRETCH;
            let own_steps = room.min(steps - first);
            let (input, output) = (&mut input[..own_steps], &mut output[..own_steps]);
            // The steps of the tail carry no data.
            let first_bit = first.min(bits);
            let decided = &mut decided[..room.min(bits - first_bit)];
            gather(llrs.chunks(length), 2 * first, input.as_flattened_mut());
            recursion.alpha().copy_from_slice(alpha);
            let mut port = port(input, output);
            recursion.forward_pass::<A, _>(&mut port);
            recursion.backward_pass::<A, _>(&mut port, decided, DataOutput::Llrs, f32::MIN);
            scatter(output.as_flattened(), wanted, coded.chunks_mut(length), 2 * first);
            scatter(decided, wanted, data.chunks_mut(bits), first_bit);
        }
    }
}

fn port<'a>(input: &'a [[Lanes; 2]], output: &'a mut [[Lanes; 2]]) -> BitPort<'a> {
    BitPort { input, output, wanted: CodedOutput::Extrinsic, clip: LLR_CLIP as f32, with_nan: 0 }
}

/// Fills each lane of `batch` from its row, beginning at number `first`.
fn gather(rows: Chunks<f32>, first: usize, batch: &mut [Lanes]) {
    for (lane, row) in rows.enumerate() {
        batch.iter_mut().zip(&row[first..]).for_each(|(entry, &number)| entry.0[lane] = number);
    }
}

/// Writes the `wanted` lanes of `batch` to their rows, beginning at number `first`.
fn scatter(batch: &[Lanes], wanted: Bits, rows: ChunksMut<f32>, first: usize) {
    for (lane, row) in rows.enumerate().filter(|(lane, _)| wanted >> lane & 1 == 1) {
        row[first..].iter_mut().zip(batch).for_each(|(number, entry)| *number = entry.0[lane]);
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::primitives::coding::{ConvolutionalCode, Termination, bcjr_bits};

    /// Holds rows whose LLRs are drawn from these `ranges` to the plain decoder.
    fn assert_exact(code: ConvolutionalCode, steps: usize, ranges: &[Range<f32>]) {
        let (length, bits) = (2 * steps, steps - code.memory());
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let draw = |i: usize| random.random_range(ranges[i / length].clone());
        let llrs: Vec<f32> = (0..ranges.len() * length).map(draw).collect();
        let (mut coded, mut data) = (llrs.clone(), vec![0.0; ranges.len() * bits]);
        Bcjr::new(code, Termination::Zero).decode_rows(&llrs, length, &mut coded, &mut data);
        for (row, llrs) in llrs.chunks(length).enumerate() {
            let llrs = Vec::from_iter(llrs.iter().map(|&llr| f64::from(llr)));
            let plain = bcjr_bits(&code, &llrs, Termination::Zero);
            let extrinsic = (0..length).map(|i| (plain.coded[i] - llrs[i]).clamp(-30.0, 30.0));
            let posteriors = plain.data.iter().copied().zip(&data[row * bits..]);
            for (plain, &ours) in extrinsic.zip(&coded[row * length..]).chain(posteriors) {
                assert!((plain - f64::from(ours)).abs() < 1e-3, "row {row}: {plain} and {ours}");
            }
        }
    }

    #[test]
    fn rows_are_exact_wherever_a_stretch_ends() {
        let code = ConvolutionalCode::feed_forward(0o7, 0o5).unwrap();
        for steps in [3, 37, STRETCH, STRETCH + 1, STRETCH + 2, 2 * STRETCH + 21] {
            // A weak row, a contradictory one, and one whose posteriors lie far beyond the clip.
            assert_exact(code, steps, &[-2.0..2.0, -30.0..30.0, -30.0..-29.0]);
        }
    }

    #[test]
    fn rows_are_exact_on_both_sides_of_the_range_of_probabilities() {
        let codes = [
            ConvolutionalCode::feed_forward(0o23, 0o35),
            ConvolutionalCode::recursive(0o133, 0o171),
        ];
        for code in codes.map(Result::unwrap) {
            for share_against in [-0.9, 0.0, 0.3, 1.0] {
                let range = |row| -1.875 * row as f32..1.875 * row as f32 * share_against;
                assert_exact(code, 60, &Vec::from_iter((1..=LANES).map(range)));
            }
        }
    }
}
