//! The link: each coded QPSK symbol goes out on several fading carriers, which are combined.

use shared::batch::{Bits, ComplexLanes, frame};
use shared::channel::multiply;
use shared::coding::ConvolutionalCode;
use shared::modulation::{Constellation, Demapping, Labelling, Modulation};
use shared::parameters::{Form, Parameters, Range};
use shared::simulation::{Batch, Model, Stream};
use shared::turbo::{Air, Outer, TurboLink};
use shared::{Complex, Result, from_db};

const DATA_BITS: usize = 126;

shared::parameters! {
    /// Flags, help, validation and the live page's form all come from this declaration.
    pub struct Params {
        /// The carriers on which each symbol is sent.
        #[flag("copies", Range::Count(1, 8))]
        copies: usize = 2,
        /// Energy of a data bit over the noise density. The tail is not charged for.
        #[flag("ebn0", Range::Decibels)]
        ebn0_db: f64 = 2.0,
    }
}

impl Model for Params {
    fn name(&self) -> &'static str {
        "repetition"
    }

    fn snr_flag(&self) -> &'static str {
        "ebn0"
    }

    fn validate(&self) -> Result<()> {
        self.check_ranges()
    }

    fn turbo_link(&self) -> Result<TurboLink> {
        self.validate()?;
        let outer =
            Outer::new(ConvolutionalCode::feed_forward(0o7, 0o5)?, DATA_BITS, 1, Form::Fast);
        let carriers = vec![ComplexLanes::ZERO; self.copies * outer.coded_bits() / 2];
        // All copies of a symbol together carry one data bit.
        let noise_variance = self.copies as f64 / from_db(self.ebn0_db);
        let air = Carriers { noise_variance, gains: carriers.clone(), received: carriers };
        TurboLink::new(outer, air, combine)
    }
}

fn qpsk() -> Constellation {
    Constellation::new(Modulation::Qpsk, Labelling::Gray)
}

/// r = h x + n for a batch, copy after copy.
struct Carriers {
    noise_variance: f64,
    gains: Vec<ComplexLanes>,
    received: Vec<ComplexLanes>,
}

/// The same for one frame: what the receiver knows.
struct Frame {
    noise_variance: f64,
    gains: Vec<Complex>,
    received: Vec<Complex>,
}

impl Air for Carriers {
    type Frame = Frame;

    fn transmit(&mut self, batch: &Batch, bits: &[Bits]) {
        for copy in self.received.chunks_mut(bits.len() / 2) {
            qpsk().map_batch(bits, copy);
        }
        batch.random(Stream::Channel).gaussians(1.0, &mut self.gains);
        multiply(&self.gains, &mut self.received);
        batch.random(Stream::Noise).add_gaussians(self.noise_variance, &mut self.received);
    }

    fn frame(&self, lane: usize) -> Frame {
        let (gains, received) = (frame(&self.gains, lane), frame(&self.received, lane));
        Frame { noise_variance: self.noise_variance, gains, received }
    }
}

/// The detector: the log-likelihoods of a symbol's copies add up.
fn combine(frame: &Frame, _pass: usize, priors: &[f64], llrs: &mut [f64]) {
    let (symbols, qpsk) = (llrs.len() / 2, qpsk());
    for (k, (priors, llrs)) in priors.chunks(2).zip(llrs.chunks_mut(2)).enumerate() {
        let log_likelihood = |x: Complex| {
            let copies = (k..frame.received.len()).step_by(symbols);
            let distance: f64 =
                copies.map(|n| (frame.received[n] - frame.gains[n] * x).norm_sqr()).sum();
            -distance / frame.noise_variance
        };
        qpsk.demap(log_likelihood, priors, Demapping::Exact, llrs);
    }
}
