//! What the paper's text says of its results, and how each statement is read from our curves.

use shared::modulation::Labelling::{self, Gray, Natural};
use shared::report::{Claim, Data, Expect, Reading};
use shared::simulation::{Metric, Row, Sweep};
use shared::{Error, Result};

use crate::Receiver::{App, Genie, Mmse};
use crate::figures::sweeps::{
    self, FLOOR, LOWEST_SIR_DB, over_sir, over_snr, single, three_antennas,
};
use crate::figures::tables::Sizes;
use crate::{Params, Receiver, Scheme};

/// The bit error rate at which the paper seems to quote its gaps; it is barely legible.
const LEVEL: f64 = 1e-4;
/// We call a gain significant if it halves the errors.
const SIGNIFICANT: f64 = 2.0;
const FITTED: &str = "Labels and frame length were fitted to this statement and its neighbours.";

pub(crate) fn all() -> Vec<Claim> {
    [gains(), gaps(), passes(), bandwidth(), vec![cost(), multiplexing()]]
        .into_iter()
        .flatten()
        .collect()
}

/// By how many dB `better` is ahead of `worse` at the bit error rate `ber`.
fn lead(better: Sweep, worse: Sweep, ber: f64) -> impl Fn(&Data) -> Result<Reading> {
    move |data| Ok(data.trace(&worse)?.reaches(ber)? - data.trace(&better)?.reaches(ber)?)
}

/// By what factor `better` has fewer errors than `worse` at `x`.
fn factor(better: Sweep, worse: Sweep, x: f64) -> impl Fn(&Data) -> Result<Reading> {
    move |data| Ok(data.trace(&worse)?.at(x)? / data.trace(&better)?.at(x)?)
}

/// The same for the first and last pass of one sweep that is kept as evidence.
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

fn gains() -> Vec<Claim> {
    let hundredfold = |statement: &str, labelling: Labelling| {
        let pass = move |receiver, pass| over_snr(single(labelling, receiver, pass));
        let read = |receiver| factor(pass(receiver, 5), pass(receiver, 1), 10.0);
        for_both(
            Claim::new(statement),
            "BER of pass 1 over pass 5",
            "",
            Expect::AtLeast(100.0),
            read,
        )
    };
    let short =
        |receiver| move |data: &Data| factor_of_passes(data, &sweeps::short_frames(receiver), 10.0);
    let seven_db = |statement: &str, labelling: Labelling, ber: f64| {
        let pass = move |receiver, pass| over_sir(single(labelling, receiver, pass));
        let read = |receiver| lead(pass(receiver, 5), pass(receiver, 1), ber);
        for_both(
            Claim::new(statement),
            &format!("gain at {ber:e}"),
            "dB",
            Expect::about_db(7.0),
            read,
        )
    };
    vec![
        hundredfold("Five passes gain two orders of magnitude at an SNR of 10 dB", Natural)
            .note(FITTED),
        hundredfold("The same two orders, with Gray labels", Gray),
        for_both(
            Claim::new("The same two orders, with frames of one OFDM symbol"),
            "BER of pass 1 over pass 5",
            "",
            Expect::AtLeast(100.0),
            short,
        )
        .note("This is the frame that Section 2 describes, if it is read literally."),
        seven_db("Five passes gain 7 dB of SIR with both receivers", Natural, LEVEL)
            .note("The error rate at which the paper reads this is illegible in our copy."),
        seven_db("The same 7 dB, with Gray labels and read at 1e-3", Gray, 1e-3)
            .note("No one reading that we tried gives both this and the two orders of magnitude."),
    ]
}

fn gaps() -> Vec<Claim> {
    let last = |receiver| single(Natural, receiver, 5);
    let gap = move |sweep: fn(Params) -> Sweep, ber| lead(sweep(last(App)), sweep(last(Mmse)), ber);
    // APP may be below 1e-3 in all of Fig. 3, and the figure's edge then bounds the gap from below.
    let wide_gap = move |data: &Data| {
        let app = data.trace(&over_sir(last(App)))?;
        let is_below = app.at(LOWEST_SIR_DB)?.value < 1e-3;
        let reached = if is_below { Reading::exact(LOWEST_SIR_DB) } else { app.reaches(1e-3)? };
        Ok(data.trace(&over_sir(last(Mmse)))?.reaches(1e-3)? - reached)
    };
    let one_db = Expect::AtMost(1.0);
    vec![
        Claim::new("After five passes MMSE is 0.5 dB of SNR behind APP")
            .test("gap at 1e-4", "dB", Expect::about_db(0.5), gap(over_snr, LEVEL))
            .note(FITTED),
        Claim::new("After five passes MMSE is 0.7 dB of SIR behind APP")
            .test("gap at 1e-4", "dB", Expect::about_db(0.7), gap(over_sir, LEVEL))
            .note(format!("{FITTED} The curves are so flat there that our interval is wider than the tolerance.")),
        Claim::new("MMSE comes within 1 dB of APP, in SNR and in SIR")
            .test("gap in SNR at 1e-4", "dB", one_db, gap(over_snr, LEVEL))
            .test("gap in SNR at 1e-3", "dB", one_db, gap(over_snr, 1e-3))
            .test("gap in SIR at 1e-4", "dB", one_db, gap(over_sir, LEVEL))
            .test("gap in SIR at 1e-3, as far as Fig. 3 reaches", "dB", one_db, wide_gap)
            .note("Under strong tones a block often has fewer clean subcarriers than symbols. The search can still tell them apart; a linear filter cannot."),
    ]
}

fn passes() -> Vec<Claim> {
    let second = |sweep: fn(Params) -> Sweep, x| {
        move |receiver| {
            factor(sweep(single(Natural, receiver, 2)), sweep(single(Natural, receiver, 1)), x)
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
        move |data: &Data| {
            least_rise(data.trace(&sweeps::over_rho(single(Natural, Mmse, pass)))?.rows())
        }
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
    ]
}

/// The least ratio of a point to the one before it, wherever that one is on the plot.
fn least_rise(rows: &[Row]) -> Result<Reading> {
    let reading = |row: &Row| Reading::new(row.value, (row.high - row.low) / 2.0);
    let rises = rows
        .windows(2)
        .filter(|pair| pair[0].value >= FLOOR)
        .map(|pair| reading(&pair[1]) / reading(&pair[0]));
    rises
        .min_by(|a, b| a.value.total_cmp(&b.value))
        .ok_or_else(|| Error::Data("Fig. 4 has no two points on the plot".into()))
}

fn cost() -> Claim {
    let sizes = Sizes::of(&Params::default());
    let percent =
        |passes| move |_: &Data| Ok(Reading::exact(sizes.cost_percent(passes, sizes.n.pow(3))));
    let stated = Expect::Near { value: 7.2, tolerance: 0.2 };
    Claim::new("By Tables 1 and 2, MMSE needs 7.2 % of the operations of APP")
        .test("five passes, n³ operations an inverse", "%", stated, percent(5))
        .test("the first pass alone", "%", stated, percent(1))
        .note("The order is right. The paper does not say what an inverse costs, and parts of the tables are barely legible in our copy. The two fast forms differ far less: see the run times that `bench` measures.")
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
