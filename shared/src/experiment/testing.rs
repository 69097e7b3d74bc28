//! What the tests and benchmarks of all papers do alike. It serves this workspace only, may change
//! in any release, and panics on whatever is wrong.

use crate::batch::frame;
use crate::parameters::Value;
use crate::probe;
use crate::report::Paper;
use crate::simd::at_each_level;
use crate::simulation::{Batch, Model, Nature, Row, Setting, StopRule, Sweep};

/// Parameters from `flag=value` words.
pub fn parse<M: Model + Default>(flags: &str) -> M {
    let mut params = M::default();
    for word in flags.split_whitespace() {
        let (flag, text) = word.split_once('=').expect("a word is flag=value");
        params.set(flag, text).unwrap();
    }
    params
}

/// The rows of `frames` frames at the setting's own SNR.
pub fn rows(setting: impl Into<Setting>, frames: u64) -> Vec<Row> {
    let setting = setting.into();
    let snr_db = setting.value(setting.snr_flag()).and_then(|text| f64::parse(&text));
    Sweep::over_snr(setting, snr_db).until(StopRule::frames(frames)).run(1).unwrap()
}

/// A lane in each strip of the narrowest vector registers, and at each place within a strip.
pub const LANE_OF_EACH_STRIP: [usize; 4] = [0, 5, 10, 15];

/// Does `work`, in which the slow literal forms leave out all frames but that in `lane`.
pub fn only_in_lane<T>(lane: usize, work: impl FnOnce() -> T) -> T {
    let mut result = None;
    probe::listen(lane, || result = Some(work()));
    result.unwrap()
}

/// The clipped LLRs of a turbo link's detector, in all passes of the frames in these `lanes`.
pub fn detector_llrs(params: &impl Model, seed: u64, lanes: &[usize]) -> Vec<f64> {
    let mut link = params.turbo_link().unwrap();
    let (clip, mut llrs) = (link.outer().llr_clip, vec![Vec::new(); lanes.len()]);
    link.trace(&Batch::new(seed, 0, 0), |pass| {
        llrs.iter_mut().zip(lanes).for_each(|(llrs, &lane)| llrs.extend(frame(pass.detected, lane)))
    });
    llrs.concat().iter().map(|llr| llr.clamp(-clip, clip)).collect()
}

/// Holds a turbo link's fast LLRs to its literal ones, in every strip and at every vector level.
pub fn assert_forms_agree<M: Model + Default>(flags: &str, seed: u64) {
    let [fast, literal] =
        ["fast", "literal"].map(|form| parse::<M>(&format!("{flags} form={form}")));
    let in_lane = |lane| only_in_lane(lane, || detector_llrs(&literal, seed, &[lane]));
    let literal = LANE_OF_EACH_STRIP.map(in_lane).concat();
    at_each_level(|level| {
        let fast = detector_llrs(&fast, seed, &LANE_OF_EACH_STRIP);
        for (i, (fast, literal)) in fast.iter().zip(&literal).enumerate() {
            assert!(
                (fast - literal).abs() < 0.01,
                "{flags} at {level}, LLR {i}: {fast} against {literal}"
            );
        }
    });
}

/// Runs the paper's regression check.
pub fn assert_regression_passes(paper: &dyn Paper) {
    for comparison in paper.regression().run().unwrap() {
        assert!(comparison.passes(), "{comparison:?}");
    }
}

/// Requires every point of the regression check to fail when its SNR is `offset_db` off.
pub fn assert_regression_catches(paper: &dyn Paper, offset_db: f64) {
    let regression = paper.regression();
    let comparisons = regression.run_off_by(offset_db).unwrap();
    for point in regression.points {
        let caught = comparisons.iter().any(|c| c.fresh.curve == point.label && !c.passes());
        assert!(caught, "{} passes although it is {offset_db} dB off", point.label);
    }
}

/// The tests of its regression check that every paper has.
#[doc(hidden)]
#[macro_export]
macro_rules! regression_tests {
    ($paper:expr) => {
        #[test]
        fn the_regression_check_passes() {
            $crate::testing::assert_regression_passes(&$paper);
        }

        #[test]
        fn every_point_of_the_regression_check_fails_when_0_2_db_off() {
            $crate::testing::assert_regression_catches(&$paper, 0.2);
        }
    };
}

/// The configuration of a property test with so many cases, which are the same in every run.
#[doc(hidden)]
#[macro_export]
macro_rules! seeded_cases {
    ($cases:expr) => {
        proptest::test_runner::Config {
            cases: $cases,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        }
    };
}

/// The formulas of one `nature` that the link with these `flags` has at `snr_db`.
pub fn formulas<M>(flags: &str, nature: Nature, snr_db: f64) -> Vec<Row>
where
    M: Model + Default + Into<Setting>,
{
    let theory = Sweep::over_snr(parse::<M>(flags), [snr_db]).theory().unwrap();
    theory.rows.into_iter().filter(|row| row.theory == Some(nature)).collect()
}

/// Simulates `frames` frames at `snr_db`, and holds every pass to the rates that are predicted
/// 0.15 dB to either side.
pub fn assert_prediction_holds(setting: impl Into<Setting>, snr_db: f64, frames: u64) {
    let setting = setting.into();
    let around = Sweep::over_snr(setting.clone(), [snr_db - 0.15, snr_db + 0.15]).theory().unwrap();
    let sweep = Sweep::over_snr(setting, [snr_db]).until(StopRule::frames(frames));
    for row in sweep.run(1).unwrap() {
        let of_pass = around.rows.iter().filter(|formula| formula.iteration == row.iteration);
        let predicted = of_pass.filter(|formula| formula.theory == Some(Nature::Prediction));
        let rates = Vec::from_iter(predicted.map(|formula| formula.value));
        assert!(rates.len() == 2 && (rates[1]..rates[0]).contains(&row.value), "{rates:?} {row:?}");
    }
}
