//! The vectorised mapper and demapper against sums over the whole constellation.

use approx::assert_abs_diff_eq;
use shared::batch::{ComplexLanes, LANES, Lanes, PerFrame, frame};
use shared::modulation::*;
use shared::simd::at_each_level;
use shared::simulation::Random;

const MODULATIONS: [Modulation; 5] =
    [Modulation::Bpsk, Modulation::Qpsk, Modulation::Qam16, Modulation::Qam64, Modulation::Qam256];

fn constellations() -> Vec<Constellation> {
    let square = MODULATIONS
        .map(|m| [Labelling::Gray, Labelling::Natural].map(|l| Constellation::new(m, l)));
    [square.concat(), vec![Constellation::circular_qpsk()]].concat()
}

fn gaussians(random: &mut Random, variance: f64, count: usize) -> Vec<ComplexLanes> {
    let mut values = vec![ComplexLanes::ZERO; count];
    random.gaussians(variance, &mut values);
    values
}

#[test]
fn energy_is_one_and_gray_neighbours_differ_in_one_bit() {
    for constellation in constellations() {
        let energy: f64 = constellation.points().iter().map(|point| point.norm_sqr()).sum();
        assert_abs_diff_eq!(energy / constellation.points().len() as f64, 1.0, epsilon = 1e-12);
    }
    for modulation in MODULATIONS {
        let gap = modulation.levels()[1] - modulation.levels()[0];
        let points = Constellation::new(modulation, Labelling::Gray).points().to_vec();
        for (a, b) in (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            assert!((points[a] - points[b]).norm() > 1.01 * gap || (a ^ b).count_ones() == 1);
        }
    }
}

#[test]
fn batch_mapping_and_slicing_equal_the_plain_ones() {
    at_each_level(|_| {
        let mut random = Random::from_seed(1);
        for constellation in constellations() {
            let width = constellation.bits();
            let (mut bits, mut symbols) = (vec![0; 9 * width], gaussians(&mut random, 1.0, 9));
            let estimates = symbols.clone();
            constellation.slice_batch(&estimates, &mut bits);
            constellation.map_batch(&bits, &mut symbols);
            for (lane, k) in (0..LANES).flat_map(|lane| (0..9).map(move |k| (lane, k))) {
                let point = constellation.map(&frame(&bits[k * width..][..width], lane));
                assert_eq!(
                    point,
                    constellation.points()[constellation.nearest(estimates[k].get(lane))]
                );
                assert!((symbols[k].get(lane) - point).norm() < 1e-6);
            }
        }
    });
}

#[test]
fn batch_soft_mapping_and_demapping_equal_the_plain_ones() {
    at_each_level(|_| {
        let mut random = Random::from_seed(2);
        for constellation in constellations() {
            for (prior_variance, precision) in
                [(0.0, 0.0), (8.0, 3.0), (3000.0, 1.0), (200.0, 300.0)]
            {
                let width = constellation.bits();
                let priors: Vec<Lanes> =
                    gaussians(&mut random, prior_variance, width).iter().map(|z| z.re).collect();
                let matched = gaussians(&mut random, precision * precision, 1)[0];
                let seen = [Observation { matched, precision: Lanes::splat(precision as f32) }];
                let mut soft = [SoftSymbols::default()];
                constellation.soft_map_batch(&priors, &mut soft);
                for rule in [Demapping::Exact, Demapping::MaxLog] {
                    let (mut fast, mut plain) = (priors.clone(), vec![0.0; width]);
                    constellation.demap_batch(&seen, Some(&priors), rule, &mut fast);
                    for lane in 0..LANES {
                        let expected = constellation.soft_map(&frame(&priors, lane));
                        assert!((soft[0].mean.get(lane) - expected.mean).norm() < 2e-6);
                        let error = soft[0].variance.get(lane) - expected.variance;
                        assert!(error.abs() < 1e-12 + 1e-5 * expected.variance);

                        let likelihood = |x: shared::Complex| {
                            2.0 * (x.conj() * matched.get(lane)).re - precision * x.norm_sqr()
                        };
                        constellation.demap(likelihood, &frame(&priors, lane), rule, &mut plain);
                        assert_abs_diff_eq!(frame(&fast, lane)[..], plain[..], epsilon = 1e-3);
                    }
                }
            }
        }
    });
}
