//! A paper that knows nothing of `inspect`.

use shared::batch::{Bits, frame};
use shared::coding::ConvolutionalCode;
use shared::inspection::Inspection;
use shared::parameters::{Form, Range};
use shared::simulation::{Batch, Model};
use shared::turbo::{Air, Outer, TurboLink};

use super::{heading, page, table, vectors};

shared::parameters! {
    /// A link without a `--form`.
    #[allow(unreachable_pub)]
    pub struct Outside {
        /// The size of its LLRs.
        #[flag("snr", Range::Decibels)]
        snr_db: f64 = 2.0,
    }
}

/// Inverts every tenth bit.
struct Flipping(Vec<Bits>);

impl Air for Flipping {
    type Frame = Vec<bool>;

    fn transmit(&mut self, _: &Batch, bits: &[Bits]) {
        self.0 = bits.to_vec();
        self.0.iter_mut().step_by(10).for_each(|bit| *bit = !*bit);
    }

    fn frame(&self, lane: usize) -> Vec<bool> {
        frame(&self.0, lane)
    }
}

impl Model for Outside {
    fn name(&self) -> &'static str {
        "outside"
    }

    fn snr_flag(&self) -> &'static str {
        "snr"
    }

    fn validate(&self) -> shared::Result<()> {
        Ok(())
    }

    fn turbo_link(&self) -> shared::Result<TurboLink> {
        let outer = Outer::new(ConvolutionalCode::feed_forward(0o7, 0o5)?, 498, 2, Form::Fast);
        let size = self.snr_db;
        let detect = move |bits: &Vec<bool>, _: usize, _: &[f64], llrs: &mut [f64]| {
            llrs.iter_mut().zip(bits).for_each(|(llr, &one)| *llr = if one { size } else { -size });
        };
        TurboLink::new(outer, Flipping(Vec::new()), detect)
    }
}

#[test]
fn a_paper_on_the_turbo_loop_is_inspected_without_code_of_its_own() {
    let inspection = Inspection::new(&Outside::default().into(), 1, 19).unwrap();
    let table = table(&inspection);
    assert_eq!((table.header[2].as_str(), table.rows[1][2].as_str()), ("detector errors", "100"));
    // A binary symmetric channel that inverts a tenth carries 1 - H(0.1) = 0.531 bit.
    assert!((table.rows[1][3].parse::<f64>().unwrap() - 0.531).abs() < 0.01, "{table:?}");

    let file: serde_json::Value = serde_json::from_str(&vectors(&inspection)).unwrap();
    assert_eq!(file["passes"][1]["soft_inputs"].as_array().unwrap().len(), 1000);
    assert_eq!(file.get("channel"), Some(&serde_json::Value::Null));

    let draw = |only| page(&heading(&inspection), &inspection, only);
    let (both, first) = (draw(None).unwrap(), draw(Some(1)).unwrap());
    for panel in ["Detector, pass 2", "Decoder, pass 2", "after pass 2"] {
        assert!(both.contains(panel) && !first.contains(panel), "{panel}");
    }
    assert!(first.contains("EXIT chart") && draw(Some(3)).is_err());
}
