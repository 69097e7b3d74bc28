//! `inspect`: it runs the frames of `sim`, and its test vectors are what `docs/inspect.md` says.

use serde_json::Value as Json;
use shared::Complex;
use shared::inspection::Inspection;
use shared::probe::{Recording, Signals, Value, name};
use shared::report::Paper;
use shared::simulation::{Metric, Row, Setting};

use crate::lab::Lab;

/// Two more than a batch.
const FRAMES: u64 = 18;

/// Each link with short frames, in which every receiver makes errors.
const LINKS: [&str; 6] = [
    "baseline --info-bits 100 --ebn0 0 --channel rayleigh",
    "lp-ofdm --precoder-size 2 --ebn0 2",
    "mliqsft --subcarriers 16 --snr -4",
    "ofdm-cdm --coded-bits 256 --spreading 4 --ebn0 2",
    "osfbc-mti --subcarriers 32 --ofdm-symbols 4 --snr 0",
    "cascade-decoder --block-length 8 --esn0 4",
];

/// What takes another path through a link, besides the choices of its parameters.
const VARIANTS: [&str; 12] = [
    "baseline --info-bits 101 --ebn0 0 --code none --modulation 16qam",
    "baseline --info-bits 101 --esn0 0 --puncture 111001 --csi-error 0.1 --channel rayleigh",
    "lp-ofdm --precoder-size 2 --ebn0 2 --receiver ic-exact --feedback ep --csi-error 0.1",
    "mliqsft --subcarriers 16 --snr 2 --receiver parallel --iterations 3 --csi-error 0.1",
    "mliqsft --subcarriers 16 --snr 2 --receiver parallel --iterations 2 --scheme vblast",
    "mliqsft --subcarriers 16 --snr 2 --receiver soft-pic --iterations 2",
    "mliqsft --subcarriers 16 --snr -9 --scheme stbc --stbc h4 --csi-error 0.1",
    "ofdm-cdm --coded-bits 256 --spreading 2 --esn0 4 --modulation 16qam --csi-error 0.1",
    "osfbc-mti --subcarriers 32 --ofdm-symbols 2 --snr 0 --rx 2 --csi-error 0.1",
    "osfbc-mti --subcarriers 32 --ofdm-symbols 2 --snr -3 --rho 0",
    "cascade-decoder --block-length 8 --ebn0 4 --csi-error 0.1",
    "cascade-decoder --block-length 8 --nulls 2 --noise-tilt 6 --modulation 16qam",
];

fn setting(line: &str) -> Setting {
    let defaults = [
        shared::baseline::Params::default().into(),
        lp_ofdm::LpOfdm.defaults(),
        mliqsft::Mliqsft.defaults(),
        ofdm_cdm::OfdmCdm.defaults(),
        osfbc_mti::OsfbcMti.defaults(),
        cascade_decoder::CascadeDecoder.defaults(),
    ];
    let words = Vec::from_iter(line.split(' '));
    let link = defaults.into_iter().find(|link| link.paper() == words[0]).unwrap();
    words[1..].chunks(2).fold(link, |link, pair| link.with(&pair[0][2..], pair[1]).unwrap())
}

/// [`LINKS`] with every receiver, scheme and ordering that goes with them, and the [`VARIANTS`].
fn settings() -> Vec<Setting> {
    let mut all = Vec::from(VARIANTS.map(setting));
    for link in LINKS.map(setting) {
        for declared in link.declarations() {
            if ["receiver", "scheme", "ordering", "channel"].contains(&declared.flag) {
                let others = declared.choices.iter().filter(|&&choice| choice != declared.default);
                all.extend(others.map(|choice| link.with(declared.flag, choice).unwrap()));
            }
        }
        all.push(link);
    }
    all
}

fn vectors(lab: &Lab, line: &str) -> Json {
    serde_json::from_str(&lab.ok(&format!("inspect {line} --format json"))).unwrap()
}

/// Asserts that the errors of `frames`, by frame and pass, add up to the `rows` of a simulation.
/// The sums of squares tell a frame in the wrong place from the right one.
#[track_caller]
fn assert_sums(frames: &[Vec<u64>], rows: &[Row], what: &str) {
    let rows = Vec::from_iter(rows.iter().filter(|row| row.metric == Metric::Ber));
    assert!(rows[0].errors > 0, "{what} makes no errors to compare");
    assert!(frames.iter().all(|passes| passes.len() == rows.len()), "{what}");
    for (pass, row) in rows.iter().enumerate() {
        let errors = || frames.iter().map(|passes| passes[pass]);
        let squares: u128 = errors().map(|count| u128::from(count * count)).sum();
        assert_eq!((errors().sum(), squares), (row.errors, row.errors_squared), "{what}");
    }
}

#[test]
fn the_bit_errors_of_the_frames_add_up_to_those_of_sim() {
    let lab = Lab::new();
    for link in LINKS {
        let errors = |frame| {
            let file = vectors(&lab, &format!("{link} --seed 7 --frame {frame}"));
            let passes = file["passes"].as_array().unwrap();
            passes.iter().map(|pass| pass["bit_errors"].as_u64().unwrap()).collect()
        };
        let rows = lab.rows(&format!("sim {link} --seed 7 --form literal --frames {FRAMES}"));
        assert_sums(&Vec::from_iter((0..FRAMES).map(errors)), &rows, link);
    }
}

#[test]
fn they_do_so_for_every_receiver_and_are_the_wrong_bits_that_are_shown() {
    for setting in settings() {
        let errors = |frame| {
            let recording = Inspection::new(&setting, 1, frame).unwrap().recording;
            let bits = recording.frame.get(name::BITS).reals();
            let of_pass = |pass: &Signals| {
                let decided = pass.get(name::DECIDED_BITS).reals();
                assert_eq!(decided.len(), bits.len(), "{setting:?}");
                let wrong = bits.iter().zip(decided).filter(|(a, b)| **a != *b).count();
                assert_eq!(pass.get(name::BIT_ERRORS).reals(), [wrong as f64], "{setting:?}");
                wrong as u64
            };
            recording.passes.iter().map(of_pass).collect()
        };
        let rows = shared::testing::rows(setting.with("form", "literal").unwrap(), FRAMES);
        assert_sums(&Vec::from_iter((0..FRAMES).map(errors)), &rows, &format!("{setting:?}"));
    }
}

#[test]
fn every_signal_is_documented_and_rectangular() {
    fn shape(value: &Value) -> Vec<usize> {
        let Some(inner) = value.entries().first().map(shape) else { return Vec::new() };
        assert!(value.entries().iter().all(|entry| shape(entry) == inner));
        [vec![value.entries().len()], inner].concat()
    }
    let Some(root) = crate::lab::checkout() else { return };
    let page = std::fs::read_to_string(root.join("docs/inspect.md")).unwrap();
    for setting in settings() {
        let recording = Inspection::new(&setting, 1, 5).unwrap().recording;
        let symbols = shape(recording.frame.get(name::SYMBOLS));
        for (key, value) in
            recording.passes.iter().chain([&recording.frame]).flat_map(|part| &part.0)
        {
            assert!(page.contains(&format!("`{key}`")), "{key} is not documented");
            let is_by_symbol = [name::EQUALISED, name::SOFT_SYMBOLS].contains(key)
                || [name::SOFT_INPUTS, name::SOFT_OUTPUTS].contains(key)
                    && !value.complexes().is_empty();
            assert!(shape(value) == symbols || !is_by_symbol, "{key} of {setting:?}");
        }
    }
}

#[test]
fn the_picture_has_the_panels_that_mean_something() {
    let lab = Lab::new();
    for link in LINKS.iter().chain(&VARIANTS[..1]) {
        lab.ok(&format!("inspect {link} --plot frame.svg"));
        let panels = ["Channel", "Received", "Equalised, pass 1", "Detector, pass 1", "Wrong bits"];
        lab.shows("frame.svg", &panels);
        let iterates = ["lp-ofdm", "ofdm-cdm", "osfbc-mti"].iter().any(|it| link.starts_with(it));
        assert_eq!(lab.texts("frame.svg").contains(&"EXIT chart".into()), iterates, "{link}");
    }
}

fn reals(value: &Json) -> Vec<f64> {
    match value.as_array() {
        Some(entries) => entries.iter().flat_map(reals).collect(),
        None => vec![value.as_f64().unwrap()],
    }
}

fn complexes(value: &Json) -> Vec<Complex> {
    reals(value).chunks(2).map(|pair| Complex::new(pair[0], pair[1])).collect()
}

#[test]
fn numbers_survive_the_round_trip_and_the_command_gives_the_file_again() {
    let lab = Lab::new();
    for link in LINKS {
        let file = vectors(&lab, &format!("{link} --frame 20"));
        let recording = Inspection::new(&setting(link), 1, 20).unwrap().recording;
        let passes = recording.passes.iter().zip(file["passes"].as_array().unwrap());
        for (signals, written) in passes.chain([(&recording.frame, &file)]) {
            for (key, value) in &signals.0 {
                if let Some(word) = written[key].as_str() {
                    assert_eq!(value.to_string(), format!("\"{word}\""));
                    continue;
                }
                let parts = value.complexes().into_iter().flat_map(|z| [z.re, z.im]);
                assert_eq!(reals(&written[key]), Vec::from_iter(parts.chain(value.reals())));
            }
        }
        let command = file["command"].as_str().unwrap().strip_prefix("inspect ").unwrap();
        assert_eq!((vectors(&lab, command), &file["version"]), (file.clone(), &1.into()));
    }
}

/// The baseline's chain, worked through from the documented keys with the textbook's formulas.
#[test]
fn the_vectors_have_the_documented_order_and_signs() {
    let file = vectors(&Lab::new(), "baseline --code 7,5 --channel rayleigh --ebn0 3 --frame 3");
    let [bits, code, sources, sent] =
        ["bits", "code_bits", "interleaver", "sent_bits"].map(|key| reals(&file[key]));
    let u = |t: usize, delay| bits.get(t.wrapping_sub(delay)).copied().unwrap_or(0.0);
    let step = |t| [u(t, 0) + u(t, 1) + u(t, 2), u(t, 0) + u(t, 2)].map(|sum| sum % 2.0);
    assert_eq!(code, Vec::from_iter((0..bits.len() + 2).flat_map(step)));
    assert_eq!(sent, Vec::from_iter(sources.iter().map(|&source| code[source as usize])));

    let [x, h, r] = ["symbols", "channel", "received"].map(|key| complexes(&file[key]));
    let (n0, llrs) = (reals(&file["noise_variance"])[0], reals(&file["passes"][0]["soft_outputs"]));
    let mut noise = 0.0;
    for k in 0..x.len() {
        let point = Complex::new(sent[2 * k] - 0.5, sent[2 * k + 1] - 0.5) * 2f64.sqrt();
        assert!((x[k] - point).norm() < 1e-6);
        let llr = h[k].conj() * r[k] * 8f64.sqrt() / n0;
        assert!((llr - Complex::new(llrs[2 * k], llrs[2 * k + 1])).norm() < 1e-4);
        noise += (r[k] - h[k] * x[k]).norm_sqr() / x.len() as f64;
    }
    // Four standard errors of 1026 exponential draws.
    assert!((noise / n0 - 1.0).abs() < 0.125, "{noise} against {n0}");
}

/// The other frames of its batch do not run, and must not count as frames without information.
#[test]
fn the_information_is_that_of_the_frame_alone() {
    let recording = Inspection::new(&setting(LINKS[1]), 1, 15).unwrap().recording;
    let bits =
        Vec::from_iter(recording.frame.get(name::SENT_BITS).reals().iter().map(|&b| b > 0.0));
    for pass in &recording.passes {
        let llrs = pass.get(name::SOFT_OUTPUTS).reals();
        let own = shared::exit::Estimator::Calibrated.information(&bits, &llrs);
        assert!((pass.get(name::DETECTOR_INFORMATION).reals()[0] - own).abs() < 1e-5);
    }
}

/// A signal that is scaled or placed wrongly would miss the symbols by more than is claimed.
#[test]
fn the_estimates_miss_the_symbols_by_the_variance_that_is_recorded() {
    for line in [
        "baseline --channel rayleigh --csi-error 0.05 --ebn0 10",
        "lp-ofdm --precoder-size 4 --channel bran-e --receiver mmse",
        "lp-ofdm --precoder-size 4 --receiver genie",
        "ofdm-cdm --coded-bits 1024 --receiver ssb-mmse --iterations 1",
        "ofdm-cdm --coded-bits 1024 --receiver scb-common --iterations 1",
        "ofdm-cdm --coded-bits 1024 --receiver genie",
        "osfbc-mti --ofdm-symbols 16 --iterations 1",
        "mliqsft --subcarriers 128 --receiver parallel",
    ] {
        let Recording { frame, passes } = Inspection::new(&setting(line), 1, 2).unwrap().recording;
        let (mut z, mut variances) =
            (passes[0].get(name::EQUALISED), passes[0].get(name::EQUALISED_VARIANCE).reals());
        if line.starts_with("mliqsft") {
            let n0 = frame.get(name::NOISE_VARIANCE).reals()[0];
            variances = passes[0].get("norms").reals().iter().flat_map(|g| [n0 / g; 2]).collect();
            z = passes[0].get(name::SOFT_OUTPUTS);
        }
        let errors = z.complexes().into_iter().zip(frame.get(name::SYMBOLS).complexes());
        let sum: f64 = errors.zip(&variances).map(|((z, x), v)| (z - x).norm_sqr() / v).sum();
        // Four standard errors of 768 exponential draws.
        assert!((sum / variances.len() as f64 - 1.0).abs() < 0.15, "{line}: {sum}");
    }
}

#[test]
fn every_link_has_a_table_with_its_default_parameters() {
    let lab = Lab::new();
    for (link, passes) in LINKS.iter().zip([1, 4, 1, 4, 5, 3]) {
        let table = lab.ok(&format!("inspect {}", link.split(' ').next().unwrap()));
        assert!(table.starts_with("pass  bit errors"), "{table}");
        assert_eq!(table.lines().count(), 1 + passes, "{table}");
    }
}

#[test]
fn bad_frames_are_refused() {
    let lab = Lab::new();
    for index in ["-1", "1.5", "first", "1e12", "99999999999999999999"] {
        lab.refuses(&format!("inspect baseline --frame {index}"), "from 0 to below 1e12");
    }
    lab.ok("inspect baseline --frame 999999999999");
    for link in ["baseline --info-bits 1048576", "ofdm-cdm --iterations 11 --plot a.svg"] {
        lab.refuses(&format!("inspect {link}"), "too large to inspect");
    }
    lab.refuses("inspect lp-ofdm --ebn0 1,2", "--ebn0 cannot be '1,2'");
    lab.refuses("inspect lp-ofdm --precoder-size 256", "--form literal is too slow");
    lab.refuses("inspect lp-ofdm --plot frame.png", "pictures are SVG");
    lab.run("inspect baseline --plot nowhere/frame.svg").ends(1, "its folder does not exist");
    lab.run("inspect baseline --form fast").ends(0, "only the literal form shows its signals");
    assert!(lab.files(".").is_empty());
}

#[test]
fn a_panel_is_drawn_alone() {
    let lab = Lab::new();
    let titles = |flags: &str| {
        lab.ok(&format!("inspect lp-ofdm --precoder-size 4 --iterations 6 --plot one.svg {flags}"));
        let is_title =
            |text: &String| ["Equalised", "Channel", "EXIT"].iter().any(|t| text.starts_with(t));
        Vec::from_iter(lab.texts("one.svg").into_iter().filter(is_title))
    };
    assert_eq!(titles("--panel exit"), ["EXIT chart"]);
    assert_eq!(titles("--panel equalised-pass-2"), ["Equalised, pass 2"]);
    assert_eq!(titles("--panel equalised --pass 5"), ["Equalised, pass 5"]);
    assert_eq!(titles("--panel equalised").len(), 4);
    lab.refuses("inspect baseline --plot one.svg --panel exit", "'Received'");
    lab.refuses("inspect baseline --plot one.svg --pass 2", "1 to 1");
    lab.refuses("inspect baseline --panel received", "--plot");
}
