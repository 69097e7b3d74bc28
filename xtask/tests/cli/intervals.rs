//! The numbers that the binary prints: rates, information and their intervals.

use shared::simulation::{Kind, Metric, Row};

use crate::lab::Lab;

/// How many of 1000 intervals hold the true rate. Every point draws its own frames, so a sweep in
/// tiny steps gives independent runs.
fn covered(rule: &str) -> usize {
    let link = "sim baseline --code none --channel rayleigh --info-bits 128";
    let rows = Lab::new().rows(&format!("{link} --ebn0 10.0001:0.0001:10.1 {rule}"));
    assert_eq!(rows.len(), 1000);
    let holds = |row: &&Row| {
        let ebn0 = 10f64.powf(row.x / 10.0);
        (row.low..=row.high).contains(&((1.0 - (ebn0 / (1.0 + ebn0)).sqrt()) / 2.0))
    };
    rows.iter().filter(holds).count()
}

#[test]
fn intervals_cover_the_rate_on_rayleigh_fading() {
    for rule in ["--frames 100", ""] {
        let covered = covered(rule);
        assert!((920..=980).contains(&covered), "{covered} of 1000 with '{rule}'");
    }
}

#[test]
fn information_is_possible_on_every_link_and_estimator() {
    let links = [
        "baseline --info-bits 1 --ebn0",
        "baseline --info-bits 64 --modulation 16qam --channel rayleigh --ebn0",
        "lp-ofdm --receiver ic-approx --channel bran-e --ebn0",
        "ofdm-cdm --receiver sic --modulation 16qam --coded-bits 512 --ebn0",
        "osfbc-mti --knowledge none --ofdm-symbols 1 --snr",
        "osfbc-mti --knowledge none --ofdm-symbols 1 --receiver app --snr",
    ];
    let lab = Lab::new();
    for link in links {
        for side in ["detector", "trajectory"] {
            let rows = lab.rows(&format!(
                "exit {link} -120,-20,5,120 --side {side} --frames 17 \
                 --mi-estimator auto,average,histogram"
            ));
            assert!(rows.len() >= 12);
            for row in rows {
                assert!([0.0, row.low, row.value, row.high, 1.0].is_sorted(), "{row:?}");
            }
        }
    }
}

#[test]
fn information_below_zero_in_an_old_file_says_nothing() {
    let lab = Lab::new();
    let mut row = lab.rows("exit baseline --ia 0 --frames 16").remove(0);
    (row.errors, row.errors_squared) = (7 * row.trials, 16 * 49_000_000_000_000);
    (row.value, row.low, row.high) = (-6.0, -6.0, -6.0);
    lab.write("old.csv", Row::to_csv(&[row]).unwrap());
    let row = lab.rows("merge old.csv").remove(0);
    assert_eq!((row.kind, row.low, row.value, row.high), (Kind::UpperBound, 0.0, 0.0, 1.0));
}

#[test]
fn frame_errors_are_counted_on_every_link_when_watched() {
    let lab = Lab::new();
    for link in [
        "baseline --ebn0 3",
        "lp-ofdm --ebn0 3",
        "mliqsft --snr 14",
        "ofdm-cdm --coded-bits 512 --ebn0 4",
        "osfbc-mti --snr 9",
        "cascade-decoder --esn0 12",
    ] {
        let plain = lab.rows(&format!("sim {link} --frames 40"));
        let watched = lab.rows(&format!("sim {link} --frames 40 --watch fer"));
        let (fer, others): (Vec<_>, Vec<_>) = watched.iter().partition(|r| r.metric == Metric::Fer);
        assert!(others.iter().map(|row| row.tally()).eq(plain.iter().map(Row::tally)), "{link}");
        let main = plain.iter().filter(|row| row.metric == plain[0].metric);
        let expected = main.map(|row| (row.iteration, row.error_frames, 40));
        assert!(fer.iter().map(|r| (r.iteration, r.errors, r.trials)).eq(expected), "{link}");
    }
    lab.refuses("exit baseline --watch fer", "does not measure fer");
}
