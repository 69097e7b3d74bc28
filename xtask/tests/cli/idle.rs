//! No flag is silently idle: every declared flag of every link is tried beside every other.

use std::collections::HashSet;

use shared::batch::LANES;
use shared::exit::ExitParams;
use shared::parameters::Declaration;
use shared::simulation::{Batch, FrameCounts, Setting};

use crate::lab::Lab;

/// These are always honoured, and where the counts do not change that is the finding: that two
/// forms, waveforms or receivers agree, or that an EXIT curve is flat.
const EQUIVALENTS: [&str; 4] = ["form", "waveform", "receiver", "ia"];
/// Other flags are not tried beside these, which make a link too slow, or too small to err.
const NO_CONTEXT: [&str; 2] = ["form", "info-bits"];
/// Where these are idle they still shift the random draws, so that the counts differ by chance.
const REDRAWING: [&str; 5] = ["hits", "puncture", "feedback-poly", "forward-poly", "encoder"];

/// Other values for a flag that now has `value`.
pub(crate) fn alternatives(declared: &Declaration, value: &str) -> Vec<String> {
    let words: &[&str] = match declared.flag {
        _ if !declared.choices.is_empty() => &declared.choices,
        "code" => &["none", "7,5", "rsc:23,33"],
        "puncture" => &["1110", "111001"],
        "generators" => &["15,17", "13,17"],
        "feedback-poly" | "forward-poly" => &["31", "25"],
        _ => &[],
    };
    let mut texts = Vec::from_iter(words.iter().map(ToString::to_string));
    if texts.is_empty() {
        let x = value.parse().unwrap_or(2.0);
        texts.extend([0.0, x + 0.25, 1.0, x / 2.0, x * 2.0, x + 8.0].map(|x: f64| x.to_string()));
    }
    let mut seen = HashSet::from([value.to_string()]);
    texts.retain(|text| seen.insert(text.clone()));
    texts
}

/// `defaults` with these `flags`, which are written as `flag=value flag=value`.
pub(crate) fn set(defaults: &Setting, flags: &str) -> Setting {
    let words = flags.split_whitespace().map(|word| word.split_once('=').unwrap());
    words.fold(defaults.clone(), |setting, (flag, text)| setting.with(flag, text).unwrap())
}

/// `setting` with each other value of a flag that it accepts.
fn variants(setting: &Setting, declared: &Declaration) -> impl Iterator<Item = Setting> {
    let texts = alternatives(declared, &setting.value(declared.flag).unwrap());
    let changed = texts.into_iter().filter_map(|text| setting.with(declared.flag, &text).ok());
    changed.filter(|variant| variant.validate().is_ok())
}

/// The counts of one batch, which is the same for all settings.
fn counts(setting: &Setting) -> Option<Vec<FrameCounts>> {
    let mut link = setting.link().ok()?;
    let mut counts = vec![[0; LANES]; link.measures().len()];
    link.run(&Batch::new(1, 0, 0), &mut counts);
    Some(counts)
}

fn is_noted(setting: &Setting, flag: &str) -> bool {
    setting.notes().is_ok_and(|notes| notes.iter().any(|note| note.is_idle && note.flag == flag))
}

/// The flags that change nothing in `setting` without a note, or have a note and change something.
/// Those that do have an effect are added to `effective`.
fn faults(setting: &Setting, effective: &mut Vec<&'static str>) -> Vec<String> {
    let Some(own) = counts(setting) else { return Vec::new() };
    let mut faults = Vec::new();
    for declared in setting.declarations().iter().filter(|d| !EQUIVALENTS.contains(&d.flag)) {
        let flag = declared.flag;
        let value = setting.value(flag).unwrap();
        let (typed, same_as_auto) =
            (setting.with(flag, &value).unwrap(), usize::from(value == "auto"));
        let differs = |variant: &Setting| counts(variant).is_some_and(|counts| counts != own);
        let (noted, silent): (Vec<_>, Vec<_>) =
            variants(setting, declared).partition(|variant| is_noted(variant, flag));
        if silent.iter().any(differs) {
            effective.push(flag);
        } else if silent.len() > same_as_auto && noted.is_empty() && !is_noted(&typed, flag) {
            faults.push(format!("--{flag} is silently idle in {setting:?}"));
        }
        if is_noted(&typed, flag) && !REDRAWING.contains(&flag) && noted.iter().take(1).any(differs)
        {
            faults.push(format!("--{flag} is wrongly called idle in {setting:?}"));
        }
    }
    faults
}

/// Tries each of `bases`, which are small links with many errors, and all that differ from one in
/// a single flag. Every flag must have an effect somewhere.
fn assert_no_flag_is_silently_idle(defaults: impl Into<Setting>, bases: &[&str]) {
    let defaults = defaults.into();
    let (mut found, mut effective) = (Vec::new(), Vec::new());
    for base in bases {
        let base = set(&defaults, base);
        let mut contexts = vec![base.clone()];
        for declared in base.declarations().iter().filter(|d| !NO_CONTEXT.contains(&d.flag)) {
            // Of numbers the least will do: it is there that things fall away.
            let count = if declared.choices.is_empty() { 1 } else { usize::MAX };
            contexts.extend(variants(&base, declared).take(count));
        }
        let exit = base.exit(ExitParams::default()).with("ia", "0.4").unwrap();
        contexts.extend([exit.with("side", "decoder").unwrap(), exit]);
        found.extend(contexts.iter().flat_map(|context| faults(context, &mut effective)));
    }
    let others = &defaults.snr_flags()[1..];
    for Declaration { flag, .. } in defaults.declarations() {
        if ![&effective, others, &EQUIVALENTS].iter().any(|flags| flags.contains(&flag)) {
            found.push(format!("--{flag} has no effect in any setting"));
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn baseline() {
    let base = "info-bits=64 channel=rayleigh ebn0=-1";
    assert_no_flag_is_silently_idle(shared::baseline::Params::default(), &[base]);
}

#[test]
fn lp_ofdm() {
    let bases = [
        "receiver=ic-exact precoder-size=4 iterations=2 ebn0=-1",
        "precoder-size=2 iterations=2 ebn0=-1 channel=bran-e ofdm-symbols=2 speed=200",
        "precoder-size=2 iterations=1 ebn0=-1 channel=bran-e waveform=time cyclic-prefix=30",
    ];
    assert_no_flag_is_silently_idle(lp_ofdm::Params::default(), &bases);
}

#[test]
fn ofdm_cdm() {
    let bases = [
        "coded-bits=192 spreading=2 ebn0=-1",
        "coded-bits=192 spreading=2 ebn0=-1 modulation=16qam channel=wssus subcarriers=24 paths=4",
    ];
    assert_no_flag_is_silently_idle(ofdm_cdm::Params::default(), &bases);
}

#[test]
fn osfbc_mti() {
    let bases = [
        "subcarriers=64 ofdm-symbols=2 iterations=2 snr=-3",
        "subcarriers=8 ofdm-symbols=2 iterations=2 snr=-1 sir=-2 scheme=sm tx=2 rx=2 waveform=time cyclic-prefix=1",
    ];
    assert_no_flag_is_silently_idle(osfbc_mti::Params::default(), &bases);
}

#[test]
fn mliqsft() {
    let bases = [
        "subcarriers=16 layers=2 rx=2 snr=-1 ordering=max-min",
        "subcarriers=16 layers=2 rx=2 snr=-1 receiver=soft-pic iterations=2",
        "subcarriers=8 layers=2 rx=2 snr=-1 scheme=mlstbc waveform=time cyclic-prefix=1",
        "subcarriers=8 rx=2 snr=-1 scheme=stbc",
    ];
    assert_no_flag_is_silently_idle(mliqsft::Params::default(), &bases);
}

#[test]
fn cascade_decoder() {
    let bases = [
        "block-length=16 esn0=3",
        "block-length=16 esn0=3 receiver=ep channel=multipath waveform=time cyclic-prefix=1",
    ];
    assert_no_flag_is_silently_idle(cascade_decoder::Params::default(), &bases);
}

#[test]
fn an_idle_flag_that_a_release_accepted_still_runs_and_gets_a_note() {
    let lab = Lab::new();
    for (command, flag) in [
        ("sim mliqsft --receiver soft-pic", "--nulling mmse"),
        ("sim mliqsft --receiver soft-pic", "--nulling zf"),
        ("sim mliqsft --receiver soft-pic", "--feedback posterior"),
        ("sim lp-ofdm --channel bran-e", "--speed 100"),
        ("sim lp-ofdm --receiver mmse", "--iterations 4"),
        ("sim ofdm-cdm --modulation qpsk --coded-bits 512", "--labelling natural"),
        ("sim osfbc-mti --ofdm-symbols 2", "--tone-source common"),
        ("exit baseline --side decoder --ia 0.5", "--ebn0 1"),
    ] {
        let name = flag.split(' ').next().unwrap();
        assert!(!lab.run(&format!("{command} --frames 1")).ends(0, "").stderr.contains("effect"));
        let outcome = lab.run(&format!("{command} {flag} --frames 1"));
        assert!(!outcome.ends(0, &format!("{name} has no effect here")).stdout.is_empty());
    }
}

#[test]
fn a_new_idle_combination_is_refused_with_its_cause() {
    let lab = Lab::new();
    for (command, cause) in [
        ("sim baseline --csi-error 0.1", "a --channel that fades"),
        ("sim cascade-decoder --channel awgn --pilot-db 0", "a --channel that fades"),
        ("sim baseline --code none --puncture 1110", "a --code"),
        ("sim ofdm-cdm --esn0 3 --guard-rate 0.5", "--ebn0, which charges for it"),
        ("exit lp-ofdm --side decoder --esn0 3", "the decoder sees no channel"),
        ("exit lp-ofdm --side decoder --csi-error 0.1", "the decoder sees no channel"),
    ] {
        lab.refuses(command, cause);
    }
}

#[test]
fn a_short_prefix_and_a_wrong_assumption_get_a_note_and_the_defaults_get_none() {
    let lab = Lab::new();
    let stderr = |flags: &str| lab.run(&format!("sim {flags} --dry-run")).ends(0, "").stderr;
    for (link, flag, short, enough) in [
        ("lp-ofdm --channel bran-e --waveform time", "cyclic-prefix", 100, 101),
        ("osfbc-mti --waveform time", "cyclic-prefix", 4, 5),
        ("osfbc-mti", "taps", 9, 8),
        ("mliqsft --waveform time", "cyclic-prefix", 2, 3),
        ("cascade-decoder --channel multipath --waveform time", "cyclic-prefix", 6, 7),
        ("ofdm-cdm --channel wssus", "max-delay-us", 63, 62),
    ] {
        assert!(
            stderr(&format!("{link} --{flag} {short}")).contains("is shorter than the channel")
        );
        assert_eq!(stderr(&format!("{link} --{flag} {enough}")), "");
    }
    for flags in [
        "osfbc-mti --rx 2 --tone-source common",
        "osfbc-mti --knowledge none",
        "osfbc-mti --tone constant",
        "cascade-decoder --pe-estimate snr",
        "mliqsft --weighting none",
        "ofdm-cdm --channel wssus --doppler-hz 1000",
    ] {
        assert!(stderr(flags).contains(" assumes "), "{flags}");
    }
    for link in ["baseline", "lp-ofdm", "ofdm-cdm", "osfbc-mti", "mliqsft", "cascade-decoder"] {
        assert_eq!(stderr(link), "");
    }
}
