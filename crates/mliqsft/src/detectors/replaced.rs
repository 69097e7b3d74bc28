//! The loop of the parallel receiver, with a detector from outside in the place of its own.

use shared::outside::{Arrays, Plug, SymbolDetector};
use shared::probe::name;

use super::Detector;
use crate::channel::{Air, Frame};
use crate::decoder::fast::{Decisions, Decoder, Estimates};
use crate::quaternion::{Quaternions, ZERO};
use crate::selection::Selection;
use crate::transmitter::{LayerCode, Transmitter};
use crate::{Params, Receiver};

/// Decodes all layers from that detector's estimates, and hands it their symbols for the next pass.
pub(crate) struct Replaced {
    detector: SymbolDetector<Frame>,
    is_genie: bool,
    decoder: Decoder,
    /// By layer.
    seen: Vec<Estimates>,
    regenerated: Vec<Vec<Quaternions>>,
}

impl Replaced {
    pub(crate) fn new(params: &Params, code: &LayerCode, plug: Plug<Frame>) -> Self {
        let shape = [params.layer_count(), code.carriers, 2];
        Self {
            detector: SymbolDetector::new(plug, &shape, Some(&shape[..2])),
            is_genie: params.receiver == Receiver::Genie,
            decoder: Decoder::new(code, params.weighting),
            seen: vec![Estimates::new(code.carriers); params.layer_count()],
            regenerated: vec![vec![ZERO; code.carriers]; params.layer_count()],
        }
    }
}

impl Detector for Replaced {
    fn detect(&mut self, air: &Air, sent: &Transmitter, frames: usize, passes: &mut [Decisions]) {
        let Self { detector, is_genie, decoder, seen, regenerated } = self;
        regenerated.iter_mut().for_each(|symbols| symbols.fill(ZERO));
        for (pass, decided) in (1..).zip(passes) {
            let decisions = if *is_genie { &sent.symbols } else { &*regenerated };
            detector.decisions = decisions.concat().into_flattened();
            detector.estimate(
                frames,
                pass,
                |lane| Frame::of(air, lane),
                |all| air.export(sent, all),
            );
            for (k, layer) in seen.iter_mut().enumerate() {
                let own = k * layer.g.len()..(k + 1) * layer.g.len();
                layer.r.copy_from_slice(&detector.estimates.as_chunks().0[own.clone()]);
                layer.g.copy_from_slice(&detector.norms[own]);
            }
            for (k, symbols) in regenerated.iter_mut().enumerate() {
                decoder.decode(&sent.interleavers, Selection::only(k), seen, decided);
                decoder.regenerate(&sent.interleavers, Selection::only(k), symbols);
            }
            let shape = [decided.data.len(), decided.data[0].len()];
            Arrays::record(|arrays| arrays.signal(name::DECIDED_BITS, &shape, &decided.data));
        }
    }
}
