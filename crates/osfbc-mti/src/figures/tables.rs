//! Tables 1 and 2 evaluated from their formulas, and our own run times.

use shared::Result;
use shared::batch::LANES;
use shared::report::{Content, Figure, Table};
use shared::simulation::{Batch, Model};

use crate::{Params, Receiver};

/// The sizes on which the paper's counts depend.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sizes {
    /// Symbols of a block, k_o.
    k: u64,
    /// Rows of H, n_o N_r.
    pub(crate) n: u64,
    /// Bits of a symbol, m_o.
    s: u64,
}

/// One row of a table: an operation, and how often a block needs it.
#[derive(Clone, Copy, Debug)]
struct Count {
    operation: &'static str,
    first_pass: u64,
    later_pass: u64,
}

impl Sizes {
    pub(crate) fn of(params: &Params) -> Self {
        let design = params.design();
        Self {
            k: design.symbols() as u64,
            n: (design.slots() * params.rx_antennas) as u64,
            s: params.modulation.bits() as u64,
        }
    }

    /// Table 1.
    fn app(self) -> Vec<Count> {
        let Self { k, n, s } = self;
        let (q, max_stars) = (1 << (k * s), 2 * s * k * ((1 << (s - 1)) - 1));
        vec![
            Count {
                operation: "additions",
                first_pass: k * q * n * (k + 1),
                later_pass: s * k * q * (n * (k + 1) + 2 * (k * s - 1)),
            },
            Count {
                operation: "multiplications",
                first_pass: k * q * n * (k + 3),
                later_pass: s * k * q * (n * (k + 3) + 2 * k * s),
            },
            Count { operation: "max*", first_pass: max_stars, later_pass: max_stars },
        ]
    }

    /// Table 2, without its k inverses a pass.
    fn mmse(self) -> Vec<Count> {
        let Self { k, n, s } = self;
        let (psi, pi, points) =
            (n * (k * (k - 1) + n * (k + 2) - 1), n * (n * (k + 1) + k * k), 1 << s);
        let count = |operation, first_pass, more| Count {
            operation,
            first_pass,
            later_pass: first_pass + more,
        };
        vec![
            count("additions", k * (psi + 2 * n + s * points / 2), k * (n + points + 2 * s)),
            count(
                "multiplications",
                k * (pi + 2 * n + 2 + s * (4 * points + 2 * s + 1)),
                k * (2 * points + 2 + s),
            ),
            count("exponentials", s * k, s * k * points),
            count("logarithms", s * k, 0),
        ]
    }

    /// MMSE's operations in percent of APP's, over `passes`, if an inverse takes `inverse` of them.
    pub(crate) fn cost_percent(self, passes: u64, inverse: u64) -> f64 {
        100.0 * (total(&self.mmse(), passes) + (passes * self.k * inverse) as f64)
            / total(&self.app(), passes)
    }

    /// The same for the additions and multiplications alone, with Table 1 less its leading k_o.
    pub(crate) fn fitted_percent(self, passes: u64) -> f64 {
        100.0 * total(&self.mmse()[..2], passes) * self.k as f64 / total(&self.app()[..2], passes)
    }
}

fn total(counts: &[Count], passes: u64) -> f64 {
    let sum = sum(counts);
    (sum.first_pass + (passes - 1) * sum.later_pass) as f64
}

fn sum(counts: &[Count]) -> Count {
    Count {
        operation: "all of these",
        first_pass: counts.iter().map(|count| count.first_pass).sum(),
        later_pass: counts.iter().map(|count| count.later_pass).sum(),
    }
}

/// The counts with their sum, for the two numbers of receive antennas that the paper simulates.
fn table(counts: impl Fn(Sizes) -> Vec<Count>) -> Table {
    let [one, three] =
        [1, 3].map(|rx_antennas| counts(Sizes::of(&Params { rx_antennas, ..Params::default() })));
    let header = [
        "Operations a block",
        "Pass 1, Nr = 1",
        "Each later pass, Nr = 1",
        "Pass 1, Nr = 3",
        "Each later pass, Nr = 3",
    ];
    one.iter().zip(&three).fold(Table::new(header), |table, (one, three)| {
        let numbers = [one.first_pass, one.later_pass, three.first_pass, three.later_pass];
        table.row([one.operation.to_string()].into_iter().chain(numbers.map(|n| n.to_string())))
    })
}

fn with_sum(mut counts: Vec<Count>) -> Vec<Count> {
    counts.push(sum(&counts));
    counts
}

pub(super) fn app_operations() -> Figure {
    let settings = "The paper's formulas for G3 and QPSK, as far as they are legible";
    Figure::new(
        "table1",
        "Complexity of the APP detector",
        settings,
        Content::Table(table(|sizes| with_sum(sizes.app()))),
    )
}

pub(super) fn mmse_operations() -> Figure {
    let counts = |sizes: Sizes| {
        let inverses = Count {
            operation: "and inverses of size 8 Nr",
            first_pass: sizes.k,
            later_pass: sizes.k,
        };
        [with_sum(sizes.mmse()), vec![inverses]].concat()
    };
    let settings = "The paper's formulas for G3 and QPSK, as far as they are legible";
    Figure::new(
        "table2",
        "Complexity of the SIC/MMSE detector",
        settings,
        Content::Table(table(counts)),
    )
}

pub(crate) fn run_times(seconds: &mut dyn FnMut(&mut dyn FnMut()) -> f64) -> Result<Figure> {
    let mut table =
        Table::new(["Receive antennas", "MMSE (µs a frame)", "APP (µs a frame)", "MMSE over APP"]);
    for rx_antennas in [1, 3] {
        let mut frame_us = |receiver| -> Result<f64> {
            let mut link = Params { receiver, rx_antennas, ..Params::default() }.link()?;
            let mut counts = vec![[0; LANES]; link.measures().len()];
            let mut index = 0;
            let batch_seconds = seconds(&mut || {
                index += 1;
                link.run(&Batch::new(1, 0, index), &mut counts);
            });
            Ok(batch_seconds * 1e6 / LANES as f64)
        };
        let (mmse, app) = (frame_us(Receiver::Mmse)?, frame_us(Receiver::App)?);
        table = table.row([
            rx_antennas.to_string(),
            format!("{mmse:.0}"),
            format!("{app:.0}"),
            format!("{:.0} %", 100.0 * mmse / app),
        ]);
    }
    let settings =
        "CPU time of the whole link in the fast form: G3, QPSK, 5 passes, 2044 data bits";
    Ok(Figure::new(
        "table-run-time",
        "Run time of the two receivers",
        settings,
        Content::Table(table),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sums_are_those_of_a_separate_implementation() {
        let sizes = Sizes::of(&Params::default());
        let sums =
            [sum(&sizes.app()), sum(&sizes.mmse())].map(|sum| (sum.first_pass, sum.later_pass));
        assert_eq!(sums, [(98_320, 258_064), (4016, 4160)]);
        assert!((sizes.fitted_percent(5) - 7.235).abs() < 5e-4);
        for (passes, inverse, percent) in
            [(5, 0, 1.8), (5, 512, 2.7), (5, 1024, 3.6), (1, 0, 4.1), (1, 512, 6.2), (1, 1024, 8.3)]
        {
            assert!(
                (sizes.cost_percent(passes, inverse) - percent).abs() < 0.05,
                "{passes}, {inverse}"
            );
        }
    }
}
