//! The engine's promises: repeatable, resumable, divisible, and honest about its uncertainty.

use std::ops::ControlFlow;

use shared::baseline;
use shared::batch::{ComplexLanes, LANES, PerFrame};
use shared::from_db;
use shared::parameters::{Parameters, Range};
use shared::simulation::*;
use shared::theory::Diversity;

fn sweep(ebn0s_db: &[f64], rule: StopRule) -> Sweep {
    Sweep::over_snr(baseline::Params::default(), ebn0s_db.to_vec()).until(rule)
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

#[test]
fn the_number_of_threads_changes_nothing() {
    for rule in [StopRule::frames(101), StopRule::default()] {
        let run = |threads| on_threads(threads, || sweep(&[1.0, 3.0], rule).run(5).unwrap());
        assert_eq!(run(1), run(2));
        assert_eq!(run(1), run(7));
    }
    assert_eq!(sweep(&[1.0], StopRule::frames(101)).run(5).unwrap()[0].frames, 101);
}

#[test]
fn a_point_does_not_depend_on_its_neighbours() {
    let rule = StopRule::default();
    assert_eq!(sweep(&[1.0, 2.0], rule).run(1).unwrap()[1], sweep(&[2.0], rule).run(1).unwrap()[0]);
}

#[test]
fn shards_add_up_to_the_whole() {
    let tally = |shard| {
        let mut rule = StopRule::frames(101);
        rule.shard = shard;
        sweep(&[2.0], rule).run(1).unwrap()[0].tally()
    };
    for count in [3, 10] {
        let shards = (0..count).map(|index| tally(Shard::new(index, count).unwrap()));
        assert_eq!(shards.reduce(|a, b| a.pooled(b).unwrap()), Some(tally(Shard::WHOLE)));
    }
}

#[test]
fn a_sweep_ends_where_the_errors_do() {
    let rule = StopRule::precision(0.2, Limit::Frames(8000));
    let ebn0s_db = steps(0.0, 2.0, 40.0).unwrap();
    let stops = |rule| {
        sweep(&ebn0s_db, rule).run(1).unwrap().iter().map(|row| row.stop).collect::<Vec<_>>()
    };
    assert_eq!(
        stops(rule.down_to(1e-4)),
        [Stop::Precision, Stop::Precision, Stop::Precision, Stop::Floor]
    );
    assert!(stops(rule).len() <= 5 && stops(rule).ends_with(&[Stop::MaxFrames]));
}

/// Interrupts after every batch, and remembers where.
#[derive(Default)]
struct Impatient(std::collections::HashMap<String, Progress>);

impl Monitor for Impatient {
    fn saved(&mut self, point: &Point) -> Option<Progress> {
        self.0.get(&point.id).cloned()
    }

    fn update(&mut self, point: &Point, progress: &Progress) -> ControlFlow<()> {
        self.0.insert(point.id.clone(), progress.clone());
        ControlFlow::Break(())
    }
}

#[test]
fn an_interrupted_sweep_resumes_to_the_same_rows() {
    let (sweep, mut monitor) = (sweep(&[2.0, 3.0], StopRule::default()), Impatient::default());
    let mut interruptions = 0;
    let rows = loop {
        let rows = sweep.run_with(1, &mut monitor).unwrap();
        if rows.iter().all(|row| row.stop != Stop::Interrupted) {
            break rows;
        }
        interruptions += 1;
    };
    assert!(interruptions > 0);
    assert_eq!(rows, sweep.run(1).unwrap());
}

shared::parameters! {
    /// BPSK under one Rayleigh gain a frame: most frames are clean, and a few are ruined.
    pub struct BlockFading {
        /// The mean SNR.
        #[flag("snr", Range::Decibels)]
        snr_db: f64 = 0.0,
    }
}

const BLOCK: usize = 64;

impl Model for BlockFading {
    fn name(&self) -> &'static str {
        "block-fading"
    }

    fn snr_flag(&self) -> &'static str {
        "snr"
    }

    fn validate(&self) -> shared::Result<()> {
        self.check_ranges()
    }

    fn link(&self) -> shared::Result<Box<dyn Link>> {
        Ok(Box::new(self.clone()))
    }
}

impl Link for BlockFading {
    fn measures(&self) -> Vec<Measure> {
        vec![Measure::new(1, Metric::Ber, BLOCK)]
    }

    fn run(&mut self, batch: &Batch, counts: &mut [FrameCounts]) {
        let (mut gain, mut noise) = ([ComplexLanes::ZERO], [ComplexLanes::ZERO; BLOCK]);
        batch.random(Stream::Channel).gaussians(from_db(self.snr_db), &mut gain);
        batch.random(Stream::Noise).gaussians(1.0, &mut noise);
        for lane in 0..LANES {
            let amplitude = gain[0].get(lane).norm();
            counts[0][lane] = noise.iter().filter(|n| n.re.get(lane) > amplitude).count() as u32;
        }
    }
}

#[test]
fn intervals_cover_the_true_rate_in_92_to_98_runs_of_100() {
    for (snr_db, rule) in [
        (10.0, StopRule::frames(200)),
        (20.0, StopRule::frames(2000)),
        (10.0, StopRule::default()),
        (0.0, StopRule::default()),
        // A floor just under the true rate of 2.5e-3 tempts lucky runs to stop.
        (20.0, StopRule::precision(0.25, Limit::Frames(20_000)).down_to(2e-3)),
    ] {
        let truth = Diversity::Rayleigh(1).pairwise_error(from_db(snr_db));
        let sweep = Sweep::over_snr(BlockFading::default(), [snr_db]).until(rule);
        let covers = |seed: &u64| {
            let row = sweep.run(*seed).unwrap().remove(0);
            (row.low..=row.high).contains(&truth)
        };
        let covered = on_threads(1, || (0..1000).filter(covers).count());
        assert!((920..=980).contains(&covered), "{covered} of 1000 at {snr_db} dB under {rule:?}");
        println!("{covered} of 1000 at {snr_db} dB under {rule:?}");
    }
}

#[test]
fn the_random_streams_stay_as_stored_results_need_them() {
    // A change here, or in a dependency, means that no stored row replays any more.
    let row = sweep(&[2.0], StopRule::frames(16)).run(1).unwrap().remove(0);
    assert_eq!((row.errors, row.errors_squared), (119, 1437));
}
