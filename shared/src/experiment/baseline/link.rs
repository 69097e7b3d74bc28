//! The baseline's transmitter, channel and demapper.

use super::{Channel, Code, Params};
use crate::batch::frame;
use crate::channel::{Conditions, multiply};
use crate::coding::ConvolutionalCode;
use crate::kernels::counts::count_wrong_signs;
use crate::modulation::{Constellation, Demapping, Labelling, Observation};
use crate::outside::{Arrays, Batched, Outside};
use crate::parameters::{Form, Parameters, Review};
use crate::probe::{self, Value, name};
use crate::simd::*;
use crate::simulation::{Batch, FrameCounts, Link, Measure, Metric, Model, Stream, Theory};
use crate::turbo::{Air, BatchDetector, Detector, OneTapAir, Outer, Path, TurboLink, detect_lane};
use crate::{Complex, Error, Result};

/// Symbols that the demapper takes at a time, so that its input stays in the cache.
const RUN: usize = 32;

crate::signals! {
    /// What the receiver knows of one frame: r = h x + n, symbol by symbol.
    pub struct Frame from |air: &FlatAir| {
        /// r. If the bits do not fill the last symbol, random ones that are not counted do.
        #[signal(name::RECEIVED)]
        received: Vec<Complex> = Batched::vector(&air.received),
        /// h, or with a channel error its estimate.
        #[signal(name::CHANNEL)]
        gains: Vec<Complex> = Batched::vector(&air.gains),
        /// The variance of n, which includes what a channel error adds.
        #[signal(name::NOISE_VARIANCE)]
        noise_variance: f64 = air.noise_variance,
        /// The points that x is taken from.
        #[signal(name::CONSTELLATION)]
        constellation: Constellation = air.constellation.clone(),
    }
}

impl Params {
    /// The coded link with a detector of your own in place of the demapper.
    pub fn link_with(&self, detector: impl Detector<Frame>) -> Result<TurboLink> {
        let outer = self.outer()?;
        TurboLink::new(outer, self.air(outer.sent_bits()), detector)
    }

    /// For frames of so many `bits`.
    fn air(&self, bits: usize) -> FlatAir {
        let constellation = Constellation::new(self.modulation, Labelling::Gray);
        let symbols = bits.div_ceil(constellation.bits());
        OneTapAir::new(
            constellation,
            Flat(self.channel),
            symbols,
            self.noise_variance(),
            self.csi(),
        )
    }

    fn outer(&self) -> Result<Outer> {
        self.validate()?;
        let uncoded =
            || Error::Conflict("--code none has no decoder to exchange information with".into());
        Ok(self.outer_of(self.code.build()?.ok_or_else(uncoded)?))
    }

    fn uncoded(&self, outside: Option<Outside>) -> Result<Box<dyn Link>> {
        self.validate()?;
        let (air, zeros) = (self.air(self.info_bits), vec![Lanes::ZERO; self.info_bits]);
        let (form, data) = (self.form, vec![0; self.info_bits]);
        Ok(Box::new(Uncoded { air, outside, form, data, llrs: zeros.clone(), zeros }))
    }

    fn outer_of(&self, code: ConvolutionalCode) -> Outer {
        Outer { puncturing: self.puncturing, ..Outer::new(code, self.info_bits, 1, self.form) }
    }
}

impl Model for Params {
    fn name(&self) -> &'static str {
        "baseline"
    }

    fn snr_flag(&self) -> &'static str {
        "ebn0"
    }

    fn data_bits(&self) -> Option<f64> {
        Some(self.data_bits_per_symbol())
    }

    fn review(&self, review: &mut Review) -> Result<()> {
        self.check_ranges()?;
        review.decoder_takes(&["code", "puncture", "info-bits", "form"]);
        Conditions::review_tested(review, self.snr_flag(), self.channel != Channel::Awgn)?;
        // Without a decoder, only the demapper has a form.
        review.runs_own_detector(if self.code == Code::None { &["form"] } else { &[] }, &["form"]);
        let Some(code) = self.code.build()? else {
            return review.only_with(&["puncture"], false, "a --code other than none");
        };
        self.puncturing.review(review, &code, self.conditions.esn0_db.is_none());
        self.outer_of(code).validate()
    }

    fn validate(&self) -> Result<()> {
        self.review(&mut Review::new(self))
    }

    fn theory(&self, theory: &mut Theory) -> Result<()> {
        self.add_formulas(theory)
    }

    fn information_per_bit(&self) -> Option<f64> {
        self.carried_per_bit()
    }

    fn decisions(&self) -> usize {
        self.info_bits
    }

    fn link(&self) -> Result<Box<dyn Link>> {
        if self.code == Code::None { self.uncoded(None) } else { Ok(Box::new(self.turbo_link()?)) }
    }

    fn link_around(&self, outside: Outside) -> Result<Box<dyn Link>> {
        match self.code {
            Code::None => self.uncoded(Some(outside)),
            _ => Ok(Box::new(self.turbo_link_around(outside)?)),
        }
    }

    fn turbo_link_around(&self, outside: Outside) -> Result<TurboLink> {
        let outer = self.outer()?;
        TurboLink::around(outer, self.air(outer.sent_bits()), outside)
    }

    fn turbo_link(&self) -> Result<TurboLink> {
        if self.form == Form::Literal {
            return self.link_with(Demapper(Demapping::Exact));
        }
        let outer = self.outer()?;
        TurboLink::batched(outer, self.air(outer.sent_bits()), Demapper(Demapping::Exact))
    }
}

/// The mapper and the flat channel.
type FlatAir = OneTapAir<Flat>;

pub(crate) struct Flat(Channel);

impl Path for Flat {
    type Frame = Frame;

    fn send(&mut self, batch: &Batch, signal: &mut [ComplexLanes], gains: &mut [ComplexLanes]) {
        if self.0 == Channel::Rayleigh {
            batch.random(Stream::Channel).gaussians(1.0, gains);
            multiply(gains, signal);
        }
    }

    fn frame(air: &FlatAir, lane: usize) -> Frame {
        Frame::of(air, lane)
    }

    fn export(air: &FlatAir, arrays: &mut Arrays) {
        Frame::export(air, arrays);
    }
}

/// The demapper's input for the symbols from `first` on.
#[simd]
fn observe<S: Simd>(simd: S, air: &FlatAir, first: usize, seen: &mut [Observation]) {
    let precision = (1.0 / air.noise_variance) as f32;
    for (k, seen) in (first..).zip(seen) {
        let h = air.gains[k].load(simd);
        seen.matched.store(h.conj() * air.received[k].load(simd) * precision);
        seen.precision.store(h.norm_sqr() * precision);
    }
}

/// The demapper, in both forms.
#[derive(Clone)]
struct Demapper(Demapping);

impl Detector<Frame> for Demapper {
    fn detect(&mut self, frame: &Frame, _: usize, priors: &[f64], llrs: &mut [f64]) {
        let width = frame.constellation.bits();
        for (k, (priors, llrs)) in priors.chunks(width).zip(llrs.chunks_mut(width)).enumerate() {
            let (r, h, n0) = (frame.received[k], frame.gains[k], frame.noise_variance);
            probe::equalised(|| (r / h, n0 / h.norm_sqr()));
            let log_likelihood = |x: Complex| -(r - h * x).norm_sqr() / n0;
            let (mut padded, mut found) = (priors.to_vec(), vec![0.0; width]);
            padded.resize(width, 0.0);
            frame.constellation.demap(log_likelihood, &padded, self.0, &mut found);
            llrs.copy_from_slice(&found[..priors.len()]);
        }
    }
}

impl BatchDetector<FlatAir> for Demapper {
    fn start(&mut self, _: &FlatAir, _: usize) {}

    fn detect(&mut self, air: &FlatAir, _: usize, priors: &[Lanes], llrs: &mut [Lanes]) {
        let width = air.constellation.bits();
        let mut seen = [Observation::default(); RUN];
        let whole = llrs.len() / width * width;
        let runs = priors[..whole].chunks(RUN * width).zip(llrs[..whole].chunks_mut(RUN * width));
        for (run, (priors, llrs)) in runs.enumerate() {
            let seen = &mut seen[..llrs.len() / width];
            vectorized!(simd => observe(simd, air, run * RUN, seen));
            air.constellation.demap_batch(seen, Some(priors), self.0, llrs);
        }
        if whole < llrs.len() {
            let (mut padded, mut found) = ([Lanes::ZERO; 8], [Lanes::ZERO; 8]);
            let rest = llrs.len() - whole;
            padded[..rest].copy_from_slice(&priors[whole..]);
            vectorized!(simd => observe(simd, air, whole / width, &mut seen[..1]));
            air.constellation.demap_batch(
                &seen[..1],
                Some(&padded[..width]),
                self.0,
                &mut found[..width],
            );
            llrs[whole..].copy_from_slice(&found[..rest]);
        }
    }
}

/// The link without a code. The signs of max-log LLRs are the bits of the nearest point, which is
/// the receiver that the closed forms describe.
struct Uncoded {
    air: FlatAir,
    /// A detector that takes the place of the demapper.
    outside: Option<Outside>,
    form: Form,
    data: Vec<Bits>,
    zeros: Vec<Lanes>,
    llrs: Vec<Lanes>,
}

impl Uncoded {
    fn transmit(&mut self, batch: &Batch) {
        batch.random(Stream::Data).bits(&mut self.data);
        self.air.transmit(batch, &self.data);
        Arrays::record(|arrays| self.export(batch, arrays));
    }

    fn export(&self, batch: &Batch, arrays: &mut Arrays) {
        arrays.vector(name::BITS, &self.data);
        arrays.vector(name::SENT_BITS, &self.data);
        self.air.export(batch, &self.data, arrays);
    }
}

impl Link for Uncoded {
    fn measures(&self) -> Vec<Measure> {
        vec![Measure::new(1, Metric::Ber, self.data.len())]
    }

    fn run(&mut self, batch: &Batch, counts: &mut [FrameCounts]) {
        self.transmit(batch);
        probe::pass(1);
        probe::tap(name::SOFT_INPUTS, &self.zeros);
        let Self { air, zeros, llrs, .. } = self;
        let mut demapper = Demapper(Demapping::MaxLog);
        if let Some(own) = &self.outside {
            let known = Arrays::known(batch.frames(), |arrays| Frame::export(air, arrays));
            own.detect_bits(Some(known), batch.frames(), 1, &self.data, zeros, llrs);
        } else if self.form == Form::Fast {
            BatchDetector::detect(&mut demapper, air, 1, zeros, llrs);
        } else {
            for lane in probe::lanes(batch.frames()) {
                detect_lane(&mut demapper, &air.frame(lane), lane, 1, zeros, llrs);
                let decided = || frame(llrs, lane).into_iter().map(|llr| llr > 0.0);
                probe::set(name::DECIDED_BITS, || Value::from_iter(decided()));
            }
        }
        probe::tap(name::SOFT_OUTPUTS, &self.llrs);
        counts[0] = count_wrong_signs(&self.data, &self.llrs);
    }

    fn send(&mut self, batch: &Batch, arrays: &mut Arrays) -> Result<()> {
        self.transmit(batch);
        self.export(batch, arrays);
        Ok(())
    }
}
