//! What the paper's text says of its results, and how each statement is read from our curves.

use std::f64::consts::LOG10_E;

use shared::modulation::Labelling::{self, Gray, Natural};
use shared::report::{Claim, Data, Expect, Reading, Trace, lead, ratio};
use shared::simulation::{Kind, Metric, Sweep};
use shared::{Error, Result};

use crate::Receiver::{App, Genie, Mmse};
use crate::figures::sweeps::{
    self, FLOOR, LOWEST_SIR_DB, SMALL_RHOS, over_sir, over_snr, single, three_antennas,
};
use crate::figures::tables::Sizes;
use crate::{Params, Receiver, Scheme};

/// The bit error rate at which the paper seems to quote its gap in SNR; it is barely legible.
const LEVEL: f64 = 1e-4;
/// The right edge of the paper's Fig. 3. Ours goes on.
const HIGHEST_SIR_DB: f64 = -6.0;
/// We call a gain significant if it halves the errors.
const SIGNIFICANT: f64 = 2.0;
/// A whole number, so it has the tolerance of whole decibels.
const TWO_DECADES: Expect = Expect::Near { value: 2.0, tolerance: 0.5 };
const GRAY: &str = "with Gray labels";

pub(crate) fn all() -> Vec<Claim> {
    [vec![two_orders(), seven_db()], gaps(), passes(), bandwidth(), vec![cost(), multiplexing()]]
        .into_iter()
        .flatten()
        .collect()
}

/// The errors of the first pass over those of the last, of one sweep that is kept as evidence.
fn factor_of_passes(data: &Data, sweep: &Sweep, x: f64) -> Result<Reading> {
    Ok(data.trace_of(sweep, 1, Metric::Ber)?.at(x)? / data.trace(sweep)?.at(x)?)
}

/// Adds the same test for each receiver.
fn for_both<R>(
    claim: Claim,
    quantity: &str,
    unit: &'static str,
    expect: Expect,
    read: impl Fn(Receiver) -> R,
) -> Claim
where
    R: Fn(&Data) -> Result<Reading> + Send + Sync + 'static,
{
    claim.test(format!("{quantity}, MMSE"), unit, expect, read(Mmse)).test(
        format!("{quantity}, APP"),
        unit,
        expect,
        read(App),
    )
}

fn two_orders() -> Claim {
    let factor = |labelling: Labelling, receiver| {
        let pass = move |pass| over_snr(single(labelling, receiver, pass));
        ratio(pass(1), pass(5), 10.0)
    };
    let quantity = "decades from pass 1 to pass 5";
    let decades = |statement: &str, labelling| {
        for_both(Claim::new(statement), quantity, "", TWO_DECADES, |receiver| {
            let factor = factor(labelling, receiver);
            move |data: &Data| Ok(factor(data)?.ln() * LOG10_E)
        })
    };
    let short = |receiver| {
        move |data: &Data| {
            Ok(factor_of_passes(data, &sweeps::short_frames(receiver), 10.0)?.ln() * LOG10_E)
        }
    };
    let at_least = Claim::new("read as at least a hundredfold");
    let one_symbol = Claim::new("with frames of one OFDM symbol")
        .note("This is the frame that Section 2 describes, if it is read literally. Iterating then barely helps.");
    decades("Five passes gain two orders of magnitude at an SNR of 10 dB", Natural)
        .fitted()
        .note("Labels and frame length were fitted to this statement and its neighbours.")
        .or(for_both(
            at_least,
            "BER of pass 1 over pass 5",
            "",
            Expect::AtLeast(100.0),
            |receiver| factor(Natural, receiver),
        )
        .fitted())
        .or(decades(GRAY, Gray))
        .or(for_both(one_symbol, quantity, "", TWO_DECADES, short))
}

/// A bit error rate at which a gap of Fig. 3 is read. The paper's is illegible in our copy.
#[derive(Clone, Copy)]
enum Level {
    /// The lowest that pass 1 of this receiver reaches on the paper's axis.
    OnAxis(Receiver),
    Rate(f64),
}

impl Level {
    /// The SIR at which `receiver` gets there after `pass`. If it is there already at the left
    /// edge, that is the edge, and its lead is larger than we read.
    fn sir_db(
        self,
        data: &Data,
        labelling: Labelling,
        receiver: Receiver,
        pass: usize,
    ) -> Result<Reading> {
        let trace = |receiver, pass| data.trace(&over_sir(single(labelling, receiver, pass)));
        let rate = match self {
            Self::OnAxis(of) if of == receiver && pass == 1 => {
                return Ok(Reading::exact(HIGHEST_SIR_DB));
            }
            Self::OnAxis(of) => trace(of, 1)?.at(HIGHEST_SIR_DB)?,
            Self::Rate(rate) => Reading::exact(rate),
        };
        let trace = trace(receiver, pass)?;
        if trace.at(LOWEST_SIR_DB)?.value < rate.value {
            return Ok(Reading::exact(LOWEST_SIR_DB));
        }
        // The doubt of the rate moves the crossing along the curve.
        let sir_db = trace.reaches(rate.value)?;
        let db_per_neper =
            (trace.reaches(0.999 * rate.value)?.value - sir_db.value) / 0.999f64.ln();
        Ok(sir_db + (rate.ln() - Reading::exact(rate.value.ln())) * db_per_neper)
    }

    /// By how many dB of SIR APP is ahead of MMSE after five passes.
    fn gap(self, labelling: Labelling) -> impl Fn(&Data) -> Result<Reading> {
        move |data| {
            Ok(self.sir_db(data, labelling, Mmse, 5)? - self.sir_db(data, labelling, App, 5)?)
        }
    }
}

fn seven_db() -> Claim {
    let under = |statement: &str, labelling, rate: Option<f64>| {
        let place = rate.map_or("the BER of pass 1 at -6 dB".into(), |rate| format!("{rate:e}"));
        for_both(
            Claim::new(statement),
            &format!("gain at {place}"),
            "dB",
            Expect::about_db(7.0),
            |receiver| {
                let level = rate.map_or(Level::OnAxis(receiver), Level::Rate);
                move |data: &Data| {
                    Ok(level.sir_db(data, labelling, receiver, 1)?
                        - level.sir_db(data, labelling, receiver, 5)?)
                }
            },
        )
    };
    let claim = under("Five passes gain 7 dB of SIR with both receivers", Natural, None)
        .fitted()
        .because("Labels and frame length are unknown, and no choice that we tried gives it on the axis of Fig. 3.")
        .note("The error rate is illegible in our copy, but the axis, -18 to -6 dB, is not. We read at the lowest rate that pass 1 reaches on it. Where pass 5 of APP lies below a rate on the whole axis, its gain counts from -18 dB and is really larger.")
        .or(under(GRAY, Gray, None));
    let beyond = |claim: Claim, rate: f64| {
        claim.or(under(
            &format!("read at {rate:e}, where pass 1 has left the axis"),
            Natural,
            Some(rate),
        ))
    };
    [1e-2, 1e-3, 1e-4].into_iter().fold(claim, beyond).or(under(
        "with Gray labels, read at 1e-3, where pass 1 has left the axis",
        Gray,
        Some(1e-3),
    )
    .fitted())
}

fn gaps() -> Vec<Claim> {
    let snr_gap = |labelling, ber| {
        let last = move |receiver| over_snr(single(labelling, receiver, 5));
        lead(last(App), last(Mmse), ber)
    };
    let in_snr = |statement: &str, labelling, ber: f64| {
        Claim::new(statement).test(
            format!("gap at {ber:e}"),
            "dB",
            Expect::about_db(0.5),
            snr_gap(labelling, ber),
        )
    };
    let in_sir = |statement: &str, place: &str, level: Level| {
        Claim::new(statement).test(
            format!("gap at {place}"),
            "dB",
            Expect::about_db(0.7),
            level.gap(Natural),
        )
    };
    let (one_db, on_axis) = (Expect::AtMost(1.0), Level::OnAxis(Mmse));
    let edge = "the BER of MMSE's pass 1 at -6 dB, at least";
    vec![
        in_snr("After five passes MMSE is 0.5 dB of SNR behind APP", Natural, LEVEL)
            .fitted()
            .note("The error rate is barely legible in our copy.")
            .or(in_snr("read at 1e-3", Natural, 1e-3).fitted())
            .or(in_snr(GRAY, Gray, LEVEL)),
        in_sir("After five passes MMSE is 0.7 dB of SIR behind APP", edge, on_axis)
            .fitted()
            .note("The paper gives it with the 7 dB, so we read it at the same rate. APP lies below that on the whole axis.")
            .or(in_sir("read at 1e-3", "1e-3, at least", Level::Rate(1e-3)))
            .or(in_sir("read at 1e-4", "1e-4", Level::Rate(1e-4))
                .fitted()
                .note("Both crossings lie on the axis, but the 7 dB cannot be read there. The curves are so flat that the doubt is large.")),
        Claim::new("MMSE comes within 1 dB of APP, in SNR and in SIR")
            .test("gap in SNR at 1e-4", "dB", one_db, snr_gap(Natural, LEVEL))
            .test(format!("gap in SIR at {edge}"), "dB", one_db, on_axis.gap(Natural))
            .note("This sums up the two claims above. Under strong tones a block often has fewer clean subcarriers than symbols. The search can still tell them apart; a linear filter cannot.")
            .or(Claim::new("read at 1e-4 in both")
                .test("gap in SNR at 1e-4", "dB", one_db, snr_gap(Natural, LEVEL))
                .test("gap in SIR at 1e-4", "dB", one_db, Level::Rate(1e-4).gap(Natural))
                .fitted()),
    ]
}

fn passes() -> Vec<Claim> {
    let second = |sweep: fn(Params) -> Sweep, x| {
        move |receiver| {
            ratio(sweep(single(Natural, receiver, 1)), sweep(single(Natural, receiver, 2)), x)
        }
    };
    let claim =
        Claim::new("The first feedback helps both receivers much at low SIR, unlike at low SNR");
    let claim = for_both(
        claim,
        "BER of pass 1 over pass 2 at SIR -18 dB",
        "",
        Expect::AtLeast(SIGNIFICANT),
        second(over_sir, LOWEST_SIR_DB),
    );
    let claim = for_both(
        claim,
        "the same at SNR 5 dB",
        "",
        Expect::AtMost(SIGNIFICANT),
        second(over_snr, 5.0),
    );
    let five_more = |ber| {
        move |data: &Data| {
            let after =
                |pass| data.trace_of(&sweeps::ten_passes(), pass, Metric::Ber)?.reaches(ber);
            Ok(after(5)? - after(10)?)
        }
    };
    let to_genie =
        lead(over_snr(single(Natural, Genie, 1)), over_snr(single(Natural, App, 5)), LEVEL);
    vec![
        claim.note("The paper says \"significant\", which we take as half the errors."),
        Claim::new("More than five passes gain little")
            .test(
                "gain of pass 10 over pass 5 at 1e-4, MMSE",
                "dB",
                Expect::NO_GAP_DB,
                five_more(LEVEL),
            )
            .test("the same at 1e-2", "dB", Expect::NO_GAP_DB, five_more(1e-2))
            .test("gap of APP's pass 5 to the genie at 1e-4", "dB", Expect::NO_GAP_DB, to_genie),
    ]
}

fn bandwidth() -> Vec<Claim> {
    let rise = |pass| {
        move |data: &Data| least_rise(&data.trace(&sweeps::over_rho(single(Natural, Mmse, pass)))?)
    };
    let mut growing = Claim::new("At ρ = 0.9 and 1, iterating gains more as the SIR rises");
    for (rho, sir_db) in [(0.9, -3.0), (0.9, 0.0), (1.0, -3.0), (1.0, 0.0)] {
        let growth = move |data: &Data| {
            let gain = |sir_db| factor_of_passes(data, &sweeps::crowded(rho), sir_db);
            Ok(gain(sir_db)? / gain(-6.0)?)
        };
        let quantity =
            format!("MMSE's gain in BER at SIR {sir_db} dB over that at -6 dB, ρ = {rho}");
        growing = growing.test(quantity, "", Expect::AtLeast(1.0), growth);
    }
    vec![
        Claim::new("There is no trade-off in ρ: the fewer subcarriers are hit, the better")
            .test("least factor by which MMSE's BER rises from one ρ to the next, pass 1", "", Expect::AtLeast(1.0), rise(1))
            .test("the same in pass 5", "", Expect::AtLeast(1.0), rise(5))
            .note("The cause is the loss of clean subcarriers. The runs of errors that the paper blames are broken up by the interleaver."),
        growing,
        small_rhos(),
    ]
}

fn small_rhos() -> Claim {
    let claim = Claim::new("Iterating keeps helping through small ρ").note(
        "Where pass 5 makes no error, its upper bound is the doubt. At still smaller ρ even pass 1 hardly errs.",
    );
    SMALL_RHOS.into_iter().fold(claim, |claim, rho| {
        let share = move |data: &Data| {
            let sweep = sweeps::over_rho(single(Natural, Mmse, 5));
            let [first, last] = [1, 5].map(|pass| data.trace_of(&sweep, pass, Metric::Fer));
            let last = last?;
            let bound = last.rows().iter().find(|row| row.x == rho && row.kind == Kind::UpperBound);
            let left = bound.map_or_else(|| last.at(rho), |row| Ok(Reading::new(0.0, row.high)))?;
            Ok(left / first?.at(rho)?)
        };
        let quantity =
            format!("MMSE's frames in error after pass 5 over those after pass 1, ρ = {rho}");
        claim.test(quantity, "", Expect::AtMost(SIGNIFICANT.recip()), share)
    })
}

/// The least ratio of a point to the one before it, wherever that one is on the plot.
fn least_rise(trace: &Trace) -> Result<Reading> {
    let pairs = trace.rows().windows(2).filter(|pair| pair[0].value >= FLOOR);
    let rises = pairs.map(|pair| Ok(trace.at(pair[1].x)? / trace.at(pair[0].x)?));
    rises
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .min_by(|a, b| a.value.total_cmp(&b.value))
        .ok_or_else(|| Error::Data("Fig. 4 has no two points on the plot".into()))
}

fn cost() -> Claim {
    let sizes = Sizes::of(&Params::default());
    let under = |statement: &str, quantity: &str, percent: f64| {
        let stated = Expect::Near { value: 7.2, tolerance: 0.2 };
        Claim::new(statement).test(quantity, "%", stated, move |_| Ok(Reading::exact(percent)))
    };
    let percent = |passes| sizes.cost_percent(passes, sizes.n.pow(3));
    under("By Tables 1 and 2, MMSE needs 7.2 % of the operations of APP", "five passes, n³ operations an inverse", percent(5))
        .note("The order is right. The paper does not say what an inverse costs, and parts of the tables are barely legible in our copy. The two fast forms differ far less: see the run times that `bench` measures.")
        .or(under("for the first pass alone", "n³ operations an inverse", percent(1)))
        .or(under("without the leading k_o of Table 1", "five passes, additions and multiplications alone", sizes.fitted_percent(5))
            .fitted()
            .note("One search serves all symbols of a block, so that factor is needless. The inverses go uncounted."))
}

fn multiplexing() -> Claim {
    let (g3, multiplexed) = (three_antennas(Scheme::G3, 5), three_antennas(Scheme::Sm, 5));
    let in_sir =
        lead(sweeps::over_wide_sir(g3.clone()), sweeps::over_wide_sir(multiplexed.clone()), LEVEL);
    let in_snr = move |data: &Data| {
        let at = |params: &Params, snr_db| {
            data.trace(&sweeps::over_wide_snr(params.clone()))?.at(snr_db)
        };
        Ok(at(&multiplexed, 20.0)? / at(&g3, -2.0)?)
    };
    Claim::new("G3 resists the interferer better than spatial multiplexing")
        .test("Fig. 5: BER of multiplexing at 20 dB over that of G3 at -2 dB", "", Expect::AtLeast(1.0), in_snr)
        .test("Fig. 6: lead in SIR at 1e-4", "dB", Expect::AtLeast(0.0), in_sir)
        .note("Our copy ends before the paper's numbers, so only the order is tested. Multiplexing carries six times the data.")
}
