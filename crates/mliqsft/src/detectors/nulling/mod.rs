//! Group interference nulling on one carrier, (9) and (10), and the STBC combiner after it.

pub(super) mod fast;
mod literal;
mod mmse;

pub(crate) use literal::null_space;

#[cfg(test)]
mod tests {
    use shared::batch::PerFrame;
    use shared::simd::*;
    use shared::simulation::Batch;

    use super::fast::{Gram, Nuller};
    use crate::Params;
    use crate::channel::Air;
    use crate::decoder::fast::Estimates;
    use crate::quaternion::Q;
    use crate::selection::Selection;
    use crate::transmitter::{LayerCode, Transmitter};

    const LAYERS: usize = 4;

    fn sent(params: &Params) -> (Transmitter, Air) {
        let mut transmitter = Transmitter::new(params, &LayerCode::new(params).unwrap()).unwrap();
        let (mut air, batch) = (Air::new(params).unwrap(), Batch::new(1, 0, 0));
        transmitter.draw(&batch);
        air.transmit(&batch, &transmitter.symbols);
        (transmitter, air)
    }

    /// The first carrier's estimates, by layer, once the last layer is cancelled.
    #[simd]
    fn downdated<S: Simd>(simd: S, air: &Air, sent: &Transmitter, loading: f64) -> Estimates {
        let (mut gram, mut nuller) = (Gram::new(LAYERS), Nuller::new(LAYERS));
        gram.fill(simd, air, 0);
        nuller.start(simd, &gram, loading as f32);
        let last = Q::load(simd, &sent.symbols[LAYERS - 1][0]);
        nuller.cancel(simd, Selection::only(LAYERS - 1), last);
        let mut seen = Estimates::new(LAYERS);
        for k in 0..LAYERS - 1 {
            seen.set(k, nuller.estimate(simd, &gram, k));
        }
        seen
    }

    #[test]
    fn one_downdated_inverse_equals_a_filter_for_each_layer() {
        let (sent, air) = sent(&Params { power_step_db: 3.0, ..Params::default() });
        at_each_level(|level| {
            for loading in [0.0, 0.1, 1e4] {
                let fast = vectorized!(simd => downdated(simd, &air, &sent, loading));
                for lane in 0..LANES {
                    let mut carrier = air.carriers(lane).swap_remove(0);
                    carrier.cancel(LAYERS - 1, sent.symbols[LAYERS - 1][0].map(|s| s.get(lane)));
                    for k in 0..LAYERS - 1 {
                        let literal = carrier.separate(k, &[0, 1, 2], loading);
                        assert!((fast.g[k].get(lane) / literal.g - 1.0).abs() < 1e-4, "{level}");
                        for (fast, literal) in fast.r[k].iter().zip(literal.r) {
                            assert!((fast.get(lane) - literal).norm() < 1e-4, "{level}");
                        }
                    }
                }
            }
        });
    }

    #[test]
    fn the_norm_predicts_the_error_of_the_estimate() {
        let params = Params { taps: 16, ..Params::default() };
        let ((sent, air), n0) = (sent(&params), params.noise_variance());
        for loading in [0.0, n0] {
            let mut ratios = Vec::new();
            for lane in 0..LANES {
                for (c, carrier) in air.carriers(lane).iter().enumerate() {
                    for k in 0..LAYERS {
                        let seen = carrier.separate(k, &[0, 1, 2, 3], loading);
                        let error = |j: usize| seen.r[j] - sent.symbols[k][c][j].get(lane);
                        ratios.extend([0, 1].map(|j| error(j).norm_sqr() * seen.g / n0));
                    }
                }
            }
            let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
            assert!((mean - 1.0).abs() < 0.05, "{mean} with a loading of {loading}");
        }
    }
}
