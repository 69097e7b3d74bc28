//! The benchmark's results as text. Tables are Markdown, ready for a page of the docs.

use shared::report::Table;
use shared::simulation::Tally;

use super::clock::Speed;
use super::work::HIGH_SNR_DB;
use crate::failure::{Failure, Result};

/// Chance gives a larger difference once in 16 000 runs.
const LIMIT_SIGMAS: f64 = 4.0;

/// One line of the table of speeds.
pub(super) struct Timing {
    pub(super) label: String,
    pub(super) ours: Speed,
    pub(super) at_high_snr: Speed,
    /// What the peer does on the same work or, for a paper's link, on its chain.
    pub(super) peer: Option<Speed>,
}

impl Timing {
    /// Takes from `other`, which times the same work, every speed that is higher.
    pub(super) fn keep_faster(&mut self, other: &Self) {
        self.ours = self.ours.max(other.ours);
        self.at_high_snr = self.at_high_snr.max(other.at_high_snr);
        self.peer = self.peer.zip(other.peer).map(|(a, b)| a.max(b));
    }
}

/// The processor and the vector level in use.
pub(super) fn machine() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let processor = model.map_or(std::env::consts::ARCH, |(_, name)| name.trim());
    format!("{processor}, vector level {}", shared::simd::current_level())
}

pub(super) fn speeds(timings: &[Timing]) -> Table {
    let mut header = vec!["Work".into(), "Mbit/s".into(), format!("at {HIGH_SNR_DB} dB")];
    if timings.iter().any(|timing| timing.peer.is_some()) {
        header.extend(["IT++".into(), "Ratio".into()]);
    }
    timings.iter().fold(Table::new(header), |table, Timing { label, ours, at_high_snr, peer }| {
        let mut cells = vec![label.clone()];
        cells.extend([ours, at_high_snr].map(|speed| three_digits(speed.mbit_per_second)));
        if let Some(peer) = peer {
            let ratio = ours.mbit_per_second / peer.mbit_per_second;
            cells.extend([three_digits(peer.mbit_per_second), three_digits(ratio) + "×"]);
        }
        table.row(cells)
    })
}

fn three_digits(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

/// Both error rates of the chain. If they differ the ratios mean nothing, and that is an error.
pub(super) fn agreement(ours: &Tally, peer: &Tally) -> Result<String> {
    let rate = |tally: &Tally| {
        let estimate = tally.estimate();
        format!("{:.2e} ({:.2e} to {:.2e})", estimate.value, estimate.low, estimate.high)
    };
    let rates = format!("ours {}, IT++ {}", rate(ours), rate(peer));
    let error = ours.standard_error().hypot(peer.standard_error());
    if (ours.rate() - peer.rate()).abs() > LIMIT_SIGMAS * error {
        return Err(Failure::Run(format!("the two chains have different error rates: {rates}")));
    }
    Ok(format!("BER of the chain, with 95 % intervals: {rates}."))
}

/// `table` with its columns lined up: the first on the left, the others on the right.
pub(super) fn markdown(table: &Table) -> String {
    let escaped = |row: &Vec<String>| -> Vec<String> {
        row.iter().map(|cell| cell.replace('|', "\\|").replace('\n', " ")).collect()
    };
    let rows: Vec<_> = std::iter::once(&table.header).chain(&table.rows).map(escaped).collect();
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .fold(3, usize::max)
    };
    let widths: Vec<usize> =
        (0..rows.iter().map(Vec::len).fold(0, usize::max)).map(width).collect();
    let line = |cell: &dyn Fn(usize, usize) -> String| {
        let cells: Vec<_> =
            widths.iter().enumerate().map(|(column, &width)| cell(column, width)).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let padded = |row: &Vec<String>| {
        line(&|column, width| match (column, row.get(column).map_or("", String::as_str)) {
            (0, cell) => format!("{cell:width$}"),
            (_, cell) => format!("{cell:>width$}"),
        })
    };
    let mut lines: Vec<String> = rows.iter().map(padded).collect();
    lines.insert(
        1,
        line(&|column, width| format!("{:->width$}", if column == 0 { "" } else { ":" })),
    );
    lines.concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ratio_is_ours_over_the_peers() {
        let [ours, at_high_snr, peer] =
            [140.0, 8.0, 0.35].map(|mbit_per_second| Speed { mbit_per_second });
        let timing = Timing { label: "a|b".into(), ours, at_high_snr, peer: Some(peer) };
        let expected = "\
            | Work | Mbit/s | at 40 dB |  IT++ | Ratio |\n\
            | ---- | -----: | -------: | ----: | ----: |\n\
            | a\\|b |    140 |     8.00 | 0.350 |  400× |\n";
        assert_eq!(markdown(&speeds(&[timing])), expected);
    }

    #[test]
    fn a_peer_with_another_error_rate_is_refused() {
        let tally = |least: u32| {
            let mut tally = Tally::default();
            (0..200).for_each(|frame| tally.record(least + frame % 20, 1024));
            tally
        };
        assert!(agreement(&tally(3), &tally(4)).is_ok());
        assert!(agreement(&tally(3), &tally(7)).is_err());
    }
}
