//! Joins air and detector, and counts the errors after each pass.

use shared::batch::PerFrame;
use shared::outside::{Arrays, Outside, Plug};
use shared::parameters::Review;
use shared::probe::{self, Recording, View, name};
use shared::simd::*;
use shared::simulation::{
    Batch, FrameCounts, Link, Measure, Metric, Model, Random, Stream, Theory, count_flags,
};
use shared::theory::{Diversity, gray_ber};
use shared::{Complex, Result};

use crate::air::Air;
use crate::detectors::{self, Detector, Output};
use crate::{Frame, Params, Receiver, views};

impl Params {
    /// The link with a detector of your own, which is called as
    /// `detector(frame, pass, decisions, estimates)`.
    ///
    /// It writes an unbiased estimate of each symbol, block after block, and the link decides for
    /// the nearest points. Those are the `decisions` of the next pass; in pass 1 they are zeros.
    /// Each frame gets its own clone, so a detector may keep notes from pass to pass.
    ///
    /// `receiver` still decides the number of passes. With the genie, `decisions` are the symbols
    /// that were sent.
    ///
    /// ```
    /// use cascade_decoder::{Frame, Params};
    /// use shared::simulation::{Setting, StopRule, Sweep};
    /// use shared::{Complex, Matrix};
    ///
    /// // Zero forcing: undo the channel, then the code.
    /// fn zero_forcing(frame: &Frame, _pass: usize, _: &[Complex], estimates: &mut [Complex]) {
    ///     let n = frame.gains.len();
    ///     for (y, z) in frame.received.chunks(n).zip(estimates.chunks_mut(n)) {
    ///         let equalised = Matrix::from_fn(n, 1, |k, _| y[k] / frame.gains[k]);
    ///         z.copy_from_slice(&(frame.code.adjoint() * equalised).to_vec());
    ///     }
    /// }
    /// let own = Setting::custom_link("zf", Params::default(), |p| p.link_with(zero_forcing));
    /// let rows = Sweep::over_snr(own, [40.0]).until(StopRule::frames(16)).run(1)?;
    /// assert!(rows[0].value < 0.01);
    /// # Ok::<(), shared::Error>(())
    /// ```
    pub fn link_with(
        &self,
        mut detector: impl FnMut(&Frame, usize, &[Complex], &mut [Complex]) + Clone + Send + 'static,
    ) -> Result<Box<dyn Link>> {
        let without_norms = move |frame: &Frame, pass, decisions: &_, z: &mut _, _: &mut _| {
            detector(frame, pass, decisions, z)
        };
        self.link_of(Some(Plug::of_frames(without_norms)))
    }

    /// The link with its own detector, or with `plug` in its place.
    fn link_of(&self, plug: Option<Plug<Frame>>) -> Result<Box<dyn Link>> {
        let is_own = plug.is_none();
        self.examine(&mut if is_own { Review::new(self) } else { Review::around(self) })?;
        let air = Air::new(self)?;
        let detector = match plug {
            Some(plug) => detectors::replaced(self, plug),
            None => detectors::new(self, &air),
        };
        let (params, output) = (self.clone(), Output::new(self));
        let can_predict = is_own && matches!(self.receiver, Receiver::Cascade | Receiver::Mmse);
        Ok(Box::new(BlockCodedLink { params, air, detector, output, can_predict, predicts: false }))
    }
}

struct BlockCodedLink {
    params: Params,
    air: Air,
    detector: Box<dyn Detector>,
    output: Output,
    /// Whether the detector predicts its SINRs.
    can_predict: bool,
    /// Whether the predicted bit error rate is counted too.
    predicts: bool,
}

impl BlockCodedLink {
    /// The errors that the predicted SINRs would give in Gaussian noise. Their expected number is
    /// rounded up or down at random, so that it is a count and its mean is right.
    fn count_predicted(&self, random: &mut Random, counts: &mut FrameCounts) {
        let Params { modulation, blocks, .. } = self.params;
        for (lane, count) in counts.iter_mut().enumerate().take(self.air.frames) {
            let ber = |sinr: &Lanes| gray_ber(modulation, Diversity::Awgn, sinr.get(lane));
            let sum: f64 = self.output.sinrs.iter().map(ber).sum();
            *count += (sum * (blocks * modulation.bits()) as f64 + random.uniform()) as u32;
        }
    }
}

/// An estimate that is not a finite number has all its bits wrong.
#[simd]
fn count<S: Simd>(simd: S, sent: &[Bits], output: &Output, counts: &mut [FrameCounts]) {
    let width = sent.len() / output.estimates.len();
    let labels = sent.chunks_exact(width).beside(output.decided.chunks_exact(width));
    for ((sent, decided), z) in labels.beside(&output.estimates) {
        let z = z.load(simd);
        let broken = !bits((z.re.abs() + z.im.abs()).simd_lt(f32::INFINITY));
        let mut any = 0;
        for (sent, decided) in sent.iter().beside(decided) {
            let wrong = (sent ^ decided) | broken;
            count_flags([wrong], &mut counts[1]);
            any |= wrong;
        }
        count_flags([any], &mut counts[0]);
    }
}

impl Link for BlockCodedLink {
    fn measures(&self) -> Vec<Measure> {
        let (symbols, bits) = (self.air.sent.len(), self.air.bits.len());
        let of_pass = |pass| {
            let predicted = self.predicts.then(|| Measure::new(pass, Metric::PredictedBer, bits));
            [Measure::new(pass, Metric::Ser, symbols), Measure::new(pass, Metric::Ber, bits)]
                .into_iter()
                .chain(predicted)
        };
        (1..=self.params.passes()).flat_map(of_pass).collect()
    }

    fn watch(&mut self, metric: Metric) {
        self.predicts = metric == Metric::PredictedBer && self.can_predict;
    }

    fn run(&mut self, batch: &Batch, counts: &mut [FrameCounts]) {
        self.air.transmit(batch);
        let mut rounding = batch.random(Stream::Other);
        for (pass, counts) in (1..).zip(counts.chunks_mut(2 + usize::from(self.predicts))) {
            self.detector.pass(&self.air, pass, &mut self.output);
            probe::tap(name::DECIDED_BITS, &self.output.decided);
            vectorized!(simd => count(simd, &self.air.bits, &self.output, counts));
            if self.predicts {
                self.count_predicted(&mut rounding, &mut counts[2]);
            }
        }
    }

    fn send(&mut self, batch: &Batch, arrays: &mut Arrays) -> Result<()> {
        self.air.transmit(batch);
        self.air.export(arrays);
        Ok(())
    }
}

impl Model for Params {
    fn name(&self) -> &'static str {
        "cascade-decoder"
    }

    fn snr_flag(&self) -> &'static str {
        "esn0"
    }

    fn data_bits(&self) -> Option<f64> {
        Some(self.data_bits_per_symbol())
    }

    fn review(&self, review: &mut Review) -> Result<()> {
        self.examine(review)
    }

    fn views(&self, recording: &Recording, passes: &[usize]) -> Vec<View> {
        views::all(self, recording, passes)
    }

    fn validate(&self) -> Result<()> {
        self.examine(&mut Review::new(self))
    }

    /// The feedback of expectation propagation has been corrected.
    fn revision(&self) -> u32 {
        u32::from(self.receiver == Receiver::Ep && self.iterations > 1)
    }

    fn link(&self) -> Result<Box<dyn Link>> {
        self.link_of(None)
    }

    fn theory(&self, theory: &mut Theory) -> Result<()> {
        self.add_formulas(theory)
    }

    fn link_around(&self, outside: Outside) -> Result<Box<dyn Link>> {
        self.link_of(Some(Plug::Arrays(outside)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nan_is_never_a_correct_decision() {
        let mut output = Output::new(&Params { block_length: 2, blocks: 1, ..Params::default() });
        output.estimates[0].im.0[1] = f32::NAN;
        output.estimates[1].re.0[2] = f32::NEG_INFINITY;
        output.decided[3] = 1 << 3;
        at_each_level(|_| {
            let mut counts = [[0; LANES]; 2];
            vectorized!(simd => count(simd, &[0; 4], &output, &mut counts));
            assert_eq!([&counts[0][..4], &counts[1][..4]], [[0, 1, 1, 1], [0, 2, 2, 1]]);
        });
    }
}
