//! The tap line: its statistics, and the sample-by-sample chain against the gain per carrier.

use approx::assert_abs_diff_eq;
use shared::Complex;
use shared::batch::{ComplexLanes, LANES, PerFrame};
use shared::channel::{Fading, Profile, TapLine, Waveform};
use shared::simulation::Random;
use shared::transforms::Ofdm;

const CARRIERS: usize = 48;

fn line(prefix: usize, fading: Fading, symbols: usize, waveform: Waveform) -> TapLine {
    let ofdm = Ofdm::new(64, prefix).unwrap().centred(CARRIERS).unwrap();
    TapLine::new(ofdm, Profile::uniform(6).unwrap(), fading, symbols, waveform).unwrap()
}

/// The mean power of what the time-domain chain delivers besides h·s.
fn interference(prefix: usize, fading: Fading, symbols: usize) -> f64 {
    let arrived = [Waveform::Frequency, Waveform::Time].map(|waveform| {
        let (mut line, mut random) =
            (line(prefix, fading, symbols, waveform), Random::from_seed(1));
        let (mut link, mut sent) =
            (line.realisation(), vec![ComplexLanes::ZERO; symbols * CARRIERS]);
        let mut received = sent.clone();
        random.gaussians(1.0, &mut sent);
        line.draw(&mut random, &mut link);
        line.send(&link, &sent, &mut received);
        received
    });
    let error = |(a, b): (&ComplexLanes, &ComplexLanes)| {
        (0..LANES).map(|i| (a.get(i) - b.get(i)).norm_sqr()).sum::<f64>()
    };
    arrived[0].iter().zip(&arrived[1]).map(error).sum::<f64>() / (LANES * symbols * CARRIERS) as f64
}

#[test]
fn a_prefix_that_covers_the_channel_leaves_one_gain_a_carrier() {
    for fading in [Fading::PerFrame, Fading::PerSymbol, Fading::Doppler { cycles_per_symbol: 0.05 }]
    {
        assert!(interference(5, fading, 3) < 1e-12);
        assert!(interference(100, fading, 1) < 1e-12);
        assert!(interference(4, fading, 3) > 1e-3);
    }
}

#[test]
fn without_a_prefix_the_interference_is_twice_the_mean_delay() {
    // An echo d samples late loses d/N of its own symbol and brings d/N of the one before. A
    // frame's first symbol must suffer as the others do.
    for symbols in [1, 20] {
        assert_abs_diff_eq!(
            interference(0, Fading::PerSymbol, symbols),
            2.0 * 2.5 / 64.0,
            epsilon = 0.025
        );
    }
}

#[test]
fn gains_are_correlated_as_the_profile_and_the_doppler_say() {
    let mut line = line(5, Fading::Doppler { cycles_per_symbol: 0.1 }, 4, Waveform::Frequency);
    let (mut link, mut random) = (line.realisation(), Random::from_seed(2));
    let mut sums = [Complex::ZERO; 3];
    for _ in 0..2000 {
        line.draw(&mut random, &mut link);
        for lane in 0..LANES {
            let h = |symbol, carrier: usize| link.response(symbol)[carrier].get(lane);
            for (sum, other) in sums.iter_mut().zip([h(0, 0), h(0, 4), h(3, 0)]) {
                *sum += other * h(0, 0).conj() / (2000 * LANES) as f64;
            }
        }
    }
    let across: Complex =
        (0..6).map(|l| Complex::cis(-std::f64::consts::TAU * f64::from(4 * l) / 64.0) / 6.0).sum();
    let along = libm::j0(std::f64::consts::TAU * 0.3);
    for (sum, expected) in sums.iter().zip([Complex::ONE, across, along.into()]) {
        assert!((sum - expected).norm() < 0.02, "{sum} against {expected}");
    }
}
