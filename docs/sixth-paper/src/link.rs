//! The link, one frame at a time: each coded QPSK symbol goes out on several fading carriers.

use shared::channel::{Conditions, awgn, fade, rayleigh};
use shared::coding::{ConvolutionalCode, Puncturing};
use shared::equaliser::soft_mmse;
use shared::modulation::{Constellation, Demapping, Labelling, Modulation};
use shared::parameters::{Form, Range};
use shared::simulation::{Draws, Metric, Model, Nature, Stream, Theory};
use shared::theory::{Diversity, transfer_bound};
use shared::turbo::{Outer, TurboLink};
use shared::{Complex, Matrix, Result, from_db, probe};

shared::parameters! {
    /// Flags, help, validation and the live page's form all come from this declaration.
    pub struct Params {
        /// The carriers on which each symbol is sent.
        #[flag("copies", Range::Count(1, 8))]
        copies: usize = 2,
        /// Energy of a data bit over the noise density. The tail is not charged for.
        #[flag("ebn0", Range::Decibels, keyed)]
        ebn0_db: f64 = 2.0,
        ..conditions: Conditions,
    }
}

fn code() -> Result<ConvolutionalCode> {
    ConvolutionalCode::feed_forward(0o7, 0o5)
}

impl Params {
    /// All copies of a symbol together carry one data bit.
    fn n0(&self) -> f64 {
        let own = self.copies as f64 / from_db(self.ebn0_db);
        self.conditions.noise_variance(1.0 / self.copies as f64).unwrap_or(own)
    }
}

impl Model for Params {
    fn name(&self) -> &'static str {
        "repetition"
    }

    fn snr_flag(&self) -> &'static str {
        "ebn0"
    }

    /// The copies of a coded bit are Rayleigh branches, whose SNRs add up.
    fn theory(&self, theory: &mut Theory) -> Result<()> {
        let (n0, error) = (self.n0(), self.conditions.csi(self.n0()).error_variance());
        let snr = self.copies as f64 * (1.0 - error) / (n0 + error) / 2.0;
        let laplace = |s: f64| Diversity::Rayleigh(self.copies).laplace(s * snr);
        if let Some(rate) = transfer_bound(&code()?, Puncturing::NONE, laplace) {
            theory.add(Nature::Bound, "union bound", 1, Metric::Ber, rate);
        }
        Ok(())
    }

    fn turbo_link(&self) -> Result<TurboLink> {
        self.validate()?;
        let (copies, qpsk) =
            (self.copies, || Constellation::new(Modulation::Qpsk, Labelling::Gray));
        let n0 = self.n0();
        let csi = self.conditions.csi(n0);
        let assumed_n0 = n0 + csi.error_variance();

        // r = h x + n. The receiver gets r, and its estimates of h.
        let send = move |bits: &[bool], draws: &Draws| {
            let symbols = qpsk().symbols(bits);
            let x = Vec::from_iter(symbols.iter().flat_map(|&symbol| vec![symbol; copies]));
            let h = rayleigh(x.len(), &mut draws.random(Stream::Channel));
            let r = awgn(&fade(&h, &x), n0, &mut draws.random(Stream::Noise));
            let h = csi.estimates(&h, &mut draws.random(Stream::ChannelEstimate));
            probe::transmitted(&qpsk(), &symbols);
            probe::received(&h, assumed_n0, &r);
            [h, r]
        };
        // With one symbol to a block, the MMSE filter is the maximum-ratio combiner of its copies.
        let detect = move |[h, r]: &[Vec<Complex>; 2], _pass, priors: &[f64], llrs: &mut [f64]| {
            let (qpsk, symbols) = (qpsk(), h.chunks(copies).zip(r.chunks(copies)));
            for ((h, r), (priors, llrs)) in symbols.zip(priors.chunks(2).zip(llrs.chunks_mut(2))) {
                let z = soft_mmse(&Matrix::vector(h), r, assumed_n0, &[qpsk.soft_map(priors)])[0];
                probe::equalised(|| (z.estimate, z.variance));
                qpsk.demap(|x| z.log_likelihood(x), priors, Demapping::Exact, llrs);
            }
        };
        TurboLink::of_frames(Outer::new(code()?, 126, 1, Form::Fast), send, detect)
    }
}
