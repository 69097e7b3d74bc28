//! The intervals that the binary prints, against a closed form.

use crate::lab::Lab;

/// How many of 1000 intervals hold the true rate. Every point draws its own frames, so a sweep in
/// tiny steps gives independent runs.
fn covered(rule: &str) -> usize {
    let link = "sim baseline --code none --channel rayleigh --info-bits 128";
    let rows = Lab::new().rows(&format!("{link} --ebn0 10.0001:0.0001:10.1 {rule}"));
    assert_eq!(rows.len(), 1000);
    let holds = |row: &&shared::simulation::Row| {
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
