//! Each flag of each link with a detector from outside: it reaches the detector, or gets a note.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex};

use shared::batch::LANES;
use shared::exit::ExitParams;
use shared::outside::{Call, Numbers, Outside};
use shared::simulation::{Batch, Setting, StopRule, Sweep};
use shared::with_entries;

use crate::idle::{alternatives, set};

/// A detector that hashes all that it is told, and answers with noise that follows from the hash.
fn spy(seen: Arc<Mutex<DefaultHasher>>) -> Outside {
    Outside::new(move |Call { known, pass, priors, mut outputs }| {
        let mut seen = seen.lock().unwrap();
        for array in known.iter().flat_map(|known| &known.list).chain([&priors]) {
            (array.name, &array.shape, pass).hash(&mut *seen);
            with_entries!(&array.numbers, all => {
                all.iter().step_by(all.len() / 64 + 1).for_each(|x| format!("{x:?}").hash(&mut *seen))
            });
        }
        known.map(|known| known.words).hash(&mut *seen);
        let mut state = seen.finish();
        let mut noise = || {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
            (state >> 40) as f32 / 2f32.powi(23) - 1.0
        };
        for output in &mut outputs {
            match &mut output.numbers {
                Numbers::Complexes(all) => {
                    all.iter_mut().for_each(|z| (z.re, z.im) = (noise(), noise()))
                }
                Numbers::Reals(all) if output.name == "norms" => all.fill_with(|| noise().abs()),
                Numbers::Reals(all) => all.fill_with(|| 3.0 * noise()),
                _ => unreachable!(),
            }
        }
        Some(outputs)
    })
}

fn plugged(setting: &Setting) -> Setting {
    setting.plugged("spied", spy(Arc::default()))
}

/// A hash of all that the detector is told of a frame, and of the frame's counts.
fn outcome(setting: &Setting) -> shared::Result<u64> {
    let seen = Arc::<Mutex<DefaultHasher>>::default();
    let setting = setting.plugged("spied", spy(seen.clone()));
    setting.validate()?;
    let mut link = setting.link()?;
    let mut counts = vec![[0; LANES]; link.measures().len()];
    link.run(&Batch::new(1, 0, 0).first_frames(1), &mut counts);
    let mut seen = seen.lock().unwrap();
    counts.iter().for_each(|counts| counts[0].hash(&mut *seen));
    Ok(seen.finish())
}

/// Tries every other value of every flag on each of `bases`, for errors and for an EXIT curve.
/// `own` are the flags that only the link's own detector reads.
fn assert_no_flag_is_ignored(defaults: impl Into<Setting>, bases: &[&str], own: &[&str]) {
    let (defaults, mut faults) = (defaults.into(), Vec::new());
    let bases = bases.iter().map(|base| set(&defaults, base));
    let with_exit =
        |base: Setting| [base.exit(ExitParams::default()).with("ia", "0.4").unwrap(), base];
    for base in bases.flat_map(with_exit).filter(|base| base.link().is_ok()) {
        let usual = outcome(&base).unwrap();
        for declared in defaults.declarations() {
            let (flag, value) = (declared.flag, base.value(declared.flag).unwrap());
            for text in alternatives(&declared, &value) {
                let Ok(variant) = base.with(flag, &text) else { continue };
                let mut fault =
                    |what: &str| faults.push(format!("{base:?}: --{flag} {text} {what}"));
                let Ok(found) = outcome(&variant) else {
                    if variant.link().is_ok() || own.contains(&flag) {
                        fault("is refused");
                    }
                    continue;
                };
                let is_noted = |setting: &Setting| {
                    plugged(setting).notes().unwrap().iter().any(|note| note.flag == flag)
                };
                // The two forms of a decoder agree, and `auto` equals one of the other values.
                let is_same_anyway = (flag == "form" && !own.contains(&flag)) || value == "auto";
                if found == usual && !is_noted(&variant) && !is_same_anyway {
                    fault("is ignored in silence");
                }
                if own.contains(&flag)
                    && (found != usual || plugged(&variant).flags() != plugged(&base).flags())
                {
                    fault("changes the run, or is named in its rows");
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn baseline() {
    let defaults = shared::baseline::Params::default;
    assert_no_flag_is_ignored(defaults(), &["info-bits=64 channel=rayleigh"], &[]);
    assert_no_flag_is_ignored(defaults(), &["info-bits=64 code=none"], &["form"]);
}

#[test]
fn lp_ofdm() {
    let bases =
        ["precoder-size=16 iterations=2 channel=bran-e", "precoder-size=1 modulation=16qam"];
    assert_no_flag_is_ignored(lp_ofdm::Params::default(), &bases, &["variance", "llr-variance"]);
}

#[test]
fn ofdm_cdm() {
    let bases = ["coded-bits=256 spreading=32 channel=wssus subcarriers=24 paths=4"];
    assert_no_flag_is_ignored(ofdm_cdm::Params::default(), &bases, &["scb-passes"]);
}

#[test]
fn osfbc_mti() {
    let bases = ["subcarriers=32 ofdm-symbols=2 iterations=2 modulation=16qam rx=2"];
    assert_no_flag_is_ignored(osfbc_mti::Params::default(), &bases, &[]);
}

#[test]
fn mliqsft() {
    let bases = ["subcarriers=16 layers=2 rx=2", "subcarriers=16 scheme=stbc layers=1"];
    let own = ["ordering", "norm", "nulling", "feedback", "form"];
    assert_no_flag_is_ignored(mliqsft::Params::default(), &bases, &own);
}

#[test]
fn cascade_decoder() {
    let own = ["pe-estimate", "pe-rule", "damping", "form"];
    let bases = ["block-length=8 blocks=2 nulls=1 modulation=16qam"];
    assert_no_flag_is_ignored(cascade_decoder::Params::default(), &bases, &own);
}

#[test]
fn the_limits_of_the_replaced_detector_refuse_nothing_and_rows_name_the_loop_that_ran() {
    let cases: [(Setting, _, _); 6] = [
        (lp_ofdm::Params::default().into(), "receiver=map", "feedback=extrinsic"),
        (lp_ofdm::Params::default().into(), "receiver=mmse feedback=ep", "iterations=1"),
        (
            ofdm_cdm::Params::default().into(),
            "receiver=map spreading=32 coded-bits=64",
            "spreading=32 coded-bits=64",
        ),
        (osfbc_mti::Params::default().into(), "receiver=app modulation=16qam", "modulation=16qam"),
        (
            mliqsft::Params::default().into(),
            "receiver=soft-pic rx=2 iterations=2",
            "rx=2 iterations=2",
        ),
        (cascade_decoder::Params::default().into(), "receiver=zf nulls=2", "iterations=1 nulls=2"),
    ];
    for (defaults, given, run) in cases {
        let (given, run) = (set(&defaults, given), set(&defaults, run));
        assert!(given.validate().is_err(), "{given:?}");
        assert_eq!(outcome(&given).unwrap(), outcome(&run).unwrap(), "{given:?}");
        assert_eq!(plugged(&given).flags(), run.flags());
    }
}

#[test]
fn no_note_speaks_for_the_replaced_detector() {
    let lp_ofdm = set(&lp_ofdm::Params::default().into(), "precoder-size=1 feedback=extrinsic");
    assert!(lp_ofdm.notes().unwrap()[0].is_idle);
    assert_eq!(plugged(&lp_ofdm).notes().unwrap(), []);

    let osfbc_mti = set(&osfbc_mti::Params::default().into(), "knowledge=none");
    let notes =
        Vec::from_iter(plugged(&osfbc_mti).notes().unwrap().iter().map(ToString::to_string));
    assert_eq!(
        notes,
        [r#"--knowledge has an effect only if your detector reads it from frames["knowledge"]"#]
    );
}

#[test]
fn a_detector_in_rust_gets_the_flags_of_the_replaced_one_with_a_note() {
    let sure = |_: &lp_ofdm::Frame, _: usize, _: &[f64], llrs: &mut [f64]| llrs.fill(1.0);
    let custom = Setting::custom("sure", lp_ofdm::Params::default(), move |p| p.link_with(sure));
    let setting = set(&custom, "receiver=map variance=block");
    let notes = Vec::from_iter(setting.notes().unwrap().iter().map(|note| note.flag));
    assert_eq!(notes, ["variance", "receiver"]);
    let rows = Sweep::over_snr(setting, [4.0]).until(StopRule::frames(1)).run(1).unwrap();
    assert_eq!(rows[0].params, "--receiver map --ebn0 4 --variance block");
}
