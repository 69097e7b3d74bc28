//! Joins transmitter, channel and detector as in Fig. 3, and counts the errors.

use shared::batch::Bits;
use shared::outside::{Arrays, Outside, Plug};
use shared::parameters::Review;
use shared::probe::{Recording, View};
use shared::simd::Beside;
use shared::simulation::{Batch, FrameCounts, Link, Measure, Metric, Model, Theory, count_flags};
use shared::{Complex, Result};

use crate::channel::{Air, SLOTS};
use crate::decoder::fast::Decisions;
use crate::detectors::{self, Detector, Replaced};
use crate::transmitter::{LayerCode, Transmitter};
use crate::{Estimate, Frame, Params, views};

impl Params {
    /// The link with a detector of your own in the place of nulling, cancelling and combining. It
    /// is called as `detector(frame, pass, decisions, estimates)`.
    ///
    /// It writes an [`Estimate`] for each layer and carrier, the layer first. The link decodes all
    /// layers from those and encodes them again. That gives the `decisions` (s₁, s₂) of the next
    /// pass, in the same order; in pass 1 they are zeros. Each frame gets its own clone, so a
    /// detector may keep notes from pass to pass.
    ///
    /// It makes `iterations` passes. If `receiver` is the genie, `decisions` are the symbols that
    /// were sent.
    ///
    /// ```
    /// use mliqsft::{Estimate, Frame, Params};
    /// use shared::Complex;
    /// use shared::simulation::{Setting, StopRule, Sweep};
    ///
    /// // Least squares, which nulls all other layers.
    /// fn null(frame: &Frame, _pass: usize, _: &[Vec<[Complex; 2]>], out: &mut [Vec<Estimate>]) {
    ///     for (c, (h, y)) in frame.channel.iter().zip(&frame.received).enumerate() {
    ///         let p = (h.adjoint() * h).inverse();
    ///         let x = &p * (h.adjoint() * y);
    ///         for (k, layer) in out.iter_mut().enumerate() {
    ///             layer[c].r = [x[(2 * k, 0)], x[(2 * k + 1, 0)]];
    ///             layer[c].g = 1.0 / p[(2 * k, 2 * k)].re;
    ///         }
    ///     }
    /// }
    /// let own = Setting::custom_link("nulling", Params::default(), |p| p.link_with(null));
    /// let rows = Sweep::over_snr(own, [30.0]).until(StopRule::frames(16)).run(1)?;
    /// assert!(rows[0].value < 0.01);
    /// # Ok::<(), shared::Error>(())
    /// ```
    pub fn link_with(
        &self,
        mut detector: impl FnMut(&Frame, usize, &[Vec<[Complex; 2]>], &mut [Vec<Estimate>])
        + Clone
        + Send
        + 'static,
    ) -> Result<Box<dyn Link>> {
        let carriers = self.subcarriers;
        let by_layer = move |frame: &Frame, pass, flat: &[Complex], r: &mut [_], g: &mut [_]| {
            let decisions = Vec::from_iter(flat.as_chunks().0.chunks(carriers).map(Vec::from));
            let mut found = vec![vec![Estimate::default(); carriers]; decisions.len()];
            detector(frame, pass, &decisions, &mut found);
            let found = found.concat();
            assert_eq!(found.len(), g.len(), "an estimate for each layer and carrier");
            for (place, estimate) in found.into_iter().enumerate() {
                (r.as_chunks_mut().0[place], g[place]) = (estimate.r, estimate.g);
            }
        };
        Ok(Box::new(LayeredLink::new(self, Some(Plug::of_frames(by_layer)))?))
    }
}

struct LayeredLink {
    code: LayerCode,
    transmitter: Transmitter,
    air: Air,
    detector: Box<dyn Detector>,
    passes: Vec<Decisions>,
}

impl LayeredLink {
    /// The link with its own detector, or with `plug` in its place.
    fn new(params: &Params, plug: Option<Plug<Frame>>) -> Result<Self> {
        params.examine(&mut if plug.is_some() {
            Review::around(params)
        } else {
            Review::new(params)
        })?;
        let code = LayerCode::new(params)?;
        let transmitter = Transmitter::new(params, &code)?;
        let blank = Decisions { data: transmitter.data.clone(), lost: 0, doubtful: 0 };
        Ok(Self {
            air: Air::new(params)?,
            detector: match plug {
                Some(plug) => Box::new(Replaced::new(params, &code, plug)),
                None => detectors::build(params, &code)?,
            },
            passes: vec![blank; params.iterations],
            transmitter,
            code,
        })
    }

    fn transmit(&mut self, batch: &Batch) {
        self.transmitter.draw(batch);
        self.air.transmit(batch, &self.transmitter.symbols);
        Arrays::record(|arrays| self.air.export(&self.transmitter, arrays));
    }

    /// For s₁ and s₂ of uncoded data, the frames with a wrong bit on any carrier of any layer.
    fn wrong_ofdm_symbols(&self, decided: &Decisions) -> [Bits; SLOTS] {
        let (mut wrong, bits) = ([decided.lost; SLOTS], self.code.modulation.bits());
        for (sent, data) in self.transmitter.data.iter().zip(&decided.data) {
            for (i, (sent, symbol)) in sent.chunks(bits).beside(data.chunks(bits)).enumerate() {
                wrong[i % SLOTS] |= sent.iter().beside(symbol).fold(0, |any, (a, b)| any | a ^ b);
            }
        }
        wrong
    }

    fn count(&self, counts: &mut [FrameCounts]) {
        let metrics = counts.len() / self.passes.len();
        for (decided, counts) in self.passes.iter().zip(counts.chunks_mut(metrics)) {
            for (sent, data) in self.transmitter.data.iter().zip(&decided.data) {
                let wrong = sent.iter().zip(data).map(|(sent, bit)| sent ^ bit | decided.lost);
                count_flags(wrong, &mut counts[0]);
            }
            if let Some(symbols) = counts.get_mut(1) {
                count_flags(self.wrong_ofdm_symbols(decided), symbols);
            }
        }
    }
}

impl Link for LayeredLink {
    fn measures(&self) -> Vec<Measure> {
        let bits = self.transmitter.data.len() * self.code.data_bits();
        let mut measures = Vec::new();
        for pass in 1..=self.passes.len() {
            measures.push(Measure::new(pass, Metric::Ber, bits));
            if self.code.trellis.is_none() {
                measures.push(Measure::new(pass, Metric::OfdmSer, SLOTS));
            }
        }
        measures
    }

    fn run(&mut self, batch: &Batch, counts: &mut [FrameCounts]) {
        self.transmit(batch);
        self.passes.iter_mut().for_each(|decided| (decided.lost, decided.doubtful) = (0, 0));
        self.detector.detect(&self.air, &self.transmitter, batch.frames(), &mut self.passes);
        self.count(counts);
    }

    fn send(&mut self, batch: &Batch, arrays: &mut Arrays) -> Result<()> {
        self.transmit(batch);
        self.air.export(&self.transmitter, arrays);
        Ok(())
    }
}

impl Model for Params {
    fn name(&self) -> &'static str {
        "mliqsft"
    }

    fn snr_flag(&self) -> &'static str {
        "snr"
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

    fn link(&self) -> Result<Box<dyn Link>> {
        Ok(Box::new(LayeredLink::new(self, None)?))
    }

    fn theory(&self, theory: &mut Theory) -> Result<()> {
        self.add_formulas(theory)
    }

    fn link_around(&self, outside: Outside) -> Result<Box<dyn Link>> {
        Ok(Box::new(LayeredLink::new(self, Some(Plug::Arrays(outside)))?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Ordering, Receiver, Scheme};
    use shared::batch::LANES;
    use shared::parameters::Form;

    #[test]
    fn a_nan_costs_its_frame_every_bit_and_the_others_none() {
        let quiet = Params { snr_db: 60.0, ..Params::default() };
        for params in [
            Params { ordering: Ordering::MaxMin, ..quiet.clone() },
            Params { ordering: Ordering::PerCarrier, scheme: Scheme::Mlstbc, ..quiet.clone() },
            Params { receiver: Receiver::Parallel, iterations: 2, ..quiet.clone() },
            Params { receiver: Receiver::SoftPic, iterations: 2, ..quiet },
        ] {
            for form in [Form::Fast, Form::Literal] {
                let mut link = LayeredLink::new(&Params { form, ..params.clone() }, None).unwrap();
                let batch = Batch::new(1, 0, 0);
                link.transmitter.draw(&batch);
                link.transmitter.symbols[2][5][0].re.0[1] = f32::NAN;
                link.air.transmit(&batch, &link.transmitter.symbols);
                link.detector.detect(&link.air, &link.transmitter, 2, &mut link.passes);
                let mut counts = vec![[0; LANES]; link.measures().len()];
                link.count(&mut counts);
                for (counts, measure) in counts.iter().zip(link.measures()) {
                    assert_eq!(counts[..2], [0, measure.trials_per_frame as u32], "{params:?}");
                }
            }
        }
    }
}
