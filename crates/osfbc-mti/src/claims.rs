//! What the paper's text says of its results, and how each statement is read from our curves.

use std::f64::consts::LOG10_E;

use shared::modulation::Labelling::Natural;
use shared::report::{Claim, Data, Expect, Reading, Trace, lead, ratio};
use shared::simulation::{Metric, Sweep};
use shared::{Error, Result};

use crate::Receiver::{App, Genie, Mmse};
use crate::figures::sweeps::{
    self, FLOOR, LOWEST_SIR_DB, Model, SMALL_RHOS, single, three_antennas,
};
use crate::figures::tables::Sizes;
use crate::theory::block_information;
use crate::{Knowledge, Params, Receiver, Scheme, ToneSource};

const OURS: Model = Model::OURS;
/// The bit error rate at which the paper seems to quote its gains and gaps. It is barely legible
/// for Fig. 2, and illegible for Fig. 3.
const LEVEL: f64 = 1e-4;
/// The last tick of Fig. 3 that is legible in our copy.
const LAST_TICK_DB: f64 = -6.0;
/// We call a gain significant if it halves the errors.
const SIGNIFICANT: f64 = 2.0;
/// A whole number, so it has the tolerance of whole decibels.
const TWO_DECADES: Expect = Expect::Near { value: 2.0, tolerance: 0.5 };

// Other readings of the paper.
const GRAY: &str = "with Gray labels";
const POSTERIOR: &str = "with a-posteriori feedback, 4 OFDM symbols and the SIR of one antenna";
const LAST_TICK: &str = "read where pass 1 crosses -6 dB, the last legible tick of Fig. 3";

pub(crate) fn all() -> Vec<Claim> {
    let figs_2_and_3 = vec![
        two_orders(),
        seven_db(),
        gap_in_snr(),
        gap_in_sir(),
        within_one_db(),
        first_feedback(),
        more_passes(),
    ];
    [figs_2_and_3, bandwidth(), vec![trade_off(), cost(), multiplexing(), above_capacity()]]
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
    [("MMSE", Mmse), ("APP", App)].into_iter().fold(claim, |claim, (name, receiver)| {
        claim.test(format!("{quantity}, {name}"), unit, expect, read(receiver))
    })
}

fn two_orders() -> Claim {
    let factor = |model: Model, receiver| {
        ratio(model.over_snr(receiver, 1), model.over_snr(receiver, 5), 10.0)
    };
    let quantity = "decades from pass 1 to pass 5";
    let decades = |statement: &str, model| {
        for_both(Claim::new(statement), quantity, "", TWO_DECADES, |receiver| {
            let factor = factor(model, receiver);
            move |data: &Data| Ok(factor(data)?.ln() * LOG10_E)
        })
    };
    let at_least = for_both(
        Claim::new("read as at least a hundredfold"),
        "BER of pass 1 over pass 5",
        "",
        Expect::AtLeast(100.0),
        |receiver| factor(OURS, receiver),
    );
    let short = |receiver| {
        move |data: &Data| {
            Ok(factor_of_passes(data, &sweeps::short_frames(receiver), 10.0)?.ln() * LOG10_E)
        }
    };
    let one_symbol = Claim::new("with frames of one OFDM symbol").note(
        "This is the frame that Section 2 describes, if it is read literally. Iterating then \
         barely helps.",
    );
    let posterior = decades(POSTERIOR, Model::Posterior).fitted().note(
        "This model was chosen among 145 settings for coming near all the numbers of Figs 2 and 3, \
         so its agreement with them is no evidence.",
    );
    decades("Five passes gain two orders of magnitude at an SNR of 10 dB", OURS)
        .fitted()
        .because(
            "The paper does not name its QPSK labels, and its figure lies between our two kinds: \
             with natural labels MMSE gains nearly three orders, and with Gray labels APP gains \
             one.",
        )
        .note("Labels and frame length were fitted to this statement and its neighbours.")
        .or(at_least.fitted())
        .or(decades(GRAY, Model::GRAY))
        .or(for_both(one_symbol, quantity, "", TWO_DECADES, short))
        .or(posterior)
}

/// A bit error rate at which a gain or a gap of Fig. 3 is read.
#[derive(Clone, Copy)]
enum Level {
    Rate(f64),
    /// That of this receiver's pass 1 at [`LAST_TICK_DB`].
    LastTick(Receiver),
}

impl Level {
    const OURS: Self = Self::Rate(LEVEL);

    fn name(self) -> String {
        match self {
            Self::Rate(rate) => format!("{rate:e}"),
            Self::LastTick(_) => "the BER of pass 1 at -6 dB".into(),
        }
    }

    /// The SIR at which `receiver` gets there after `pass`. If it is there already at the left
    /// edge of the sweep, that edge is an upper bound.
    fn sir_db(self, data: &Data, model: Model, receiver: Receiver, pass: usize) -> Result<Reading> {
        let trace = |receiver, pass| data.trace(&model.over_sir(receiver, pass));
        let rate = match self {
            Self::Rate(rate) => Reading::exact(rate),
            Self::LastTick(of) if of == receiver && pass == 1 => {
                return Ok(Reading::exact(LAST_TICK_DB));
            }
            Self::LastTick(of) => trace(of, 1)?.at(LAST_TICK_DB)?,
        };
        let trace = trace(receiver, pass)?;
        if trace.at(LOWEST_SIR_DB)?.value < rate.value {
            return Ok(Reading::exact(LOWEST_SIR_DB).or_less());
        }
        // The doubt of the rate moves the crossing along the curve.
        let sir_db = trace.reaches(rate.value)?;
        let db_per_neper =
            (trace.reaches(0.999 * rate.value)?.value - sir_db.value) / 0.999f64.ln();
        Ok(sir_db + (rate.ln() - Reading::exact(rate.value.ln())) * db_per_neper)
    }

    /// By how many dB of SIR APP is ahead of MMSE after five passes.
    fn gap(self, model: Model) -> impl Fn(&Data) -> Result<Reading> {
        move |data| Ok(self.sir_db(data, model, Mmse, 5)? - self.sir_db(data, model, App, 5)?)
    }
}

fn seven_db() -> Claim {
    let under = |statement: &str, model, level: &dyn Fn(Receiver) -> Level| {
        let quantity = format!("gain at {}", level(Mmse).name());
        for_both(Claim::new(statement), &quantity, "dB", Expect::about_db(7.0), |receiver| {
            let level = level(receiver);
            move |data: &Data| {
                let sir_db = |pass| level.sir_db(data, model, receiver, pass);
                Ok(sir_db(1)? - sir_db(5)?)
            }
        })
    };
    let at = |statement: &str, model, rate| under(statement, model, &|_| Level::Rate(rate));
    at("Five passes gain 7 dB of SIR with both receivers", OURS, LEVEL)
        .fitted()
        .because(
            "The paper leaves labels, frame length and feedback open, and we cannot tell which it \
             used: natural labels gain more than 7 dB, and Gray labels less.",
        )
        .note(
            "The error rate is illegible in our copy. We take that of Fig. 2. With a-posteriori \
             feedback and shorter frames the gain comes near 7 dB, but that model is a fit.",
        )
        .or(under(LAST_TICK, OURS, &Level::LastTick))
        .or(at("read at 1e-2", OURS, 1e-2))
        .or(at("read at 1e-3", OURS, 1e-3))
        .or(at(GRAY, Model::GRAY, LEVEL))
        .or(at("with Gray labels, read at 1e-3", Model::GRAY, 1e-3).fitted())
        .or(at(POSTERIOR, Model::Posterior, LEVEL).fitted())
}

/// By how many dB of SNR APP is ahead of MMSE after five passes.
fn snr_gap(model: Model, ber: f64) -> impl Fn(&Data) -> Result<Reading> {
    lead(model.over_snr(App, 5), model.over_snr(Mmse, 5), ber)
}

fn gap_in_snr() -> Claim {
    let under = |statement: &str, model, ber: f64| {
        let quantity = format!("gap at {ber:e}");
        Claim::new(statement).test(quantity, "dB", Expect::about_db(0.5), snr_gap(model, ber))
    };
    under("After five passes MMSE is 0.5 dB of SNR behind APP", OURS, LEVEL)
        .fitted()
        .because(
            "At 1e-4 both of our receivers have all but reached the genie, which leaves less of a \
             gap than at higher error rates.",
        )
        .note("The error rate is barely legible in our copy.")
        .or(under("read at 1e-3", OURS, 1e-3).fitted())
        .or(under(GRAY, Model::GRAY, LEVEL))
        .or(under(POSTERIOR, Model::Posterior, LEVEL).fitted())
}

fn gap_in_sir() -> Claim {
    let under = |statement: &str, model, level: Level| {
        let quantity = format!("gap at {}", level.name());
        Claim::new(statement).test(quantity, "dB", Expect::about_db(0.7), level.gap(model))
    };
    under("After five passes MMSE is 0.7 dB of SIR behind APP", OURS, Level::OURS)
        .fitted()
        .because(
            "Our value agrees, but the curves are so flat there that its interval is wider than \
             the 0.2 dB that we allow.",
        )
        .note("The paper gives it with the 7 dB, so we read it at the same rate.")
        .or(under(LAST_TICK, OURS, Level::LastTick(Mmse))
            .note("APP lies below that rate on the whole axis."))
        .or(under("read at 1e-3", OURS, Level::Rate(1e-3)))
        .or(under(POSTERIOR, Model::Posterior, Level::OURS).fitted())
}

fn within_one_db() -> Claim {
    let under =
        |statement: &str, model, level: Level| {
            let one_db = Expect::AtMost(1.0);
            Claim::new(statement)
                .test("gap in SNR at 1e-4", "dB", one_db, snr_gap(model, LEVEL))
                .test(format!("gap in SIR at {}", level.name()), "dB", one_db, level.gap(model))
        };
    under("MMSE comes within 1 dB of APP, in SNR and in SIR", OURS, Level::OURS)
        .fitted()
        .borne_out(
            "At 1e-4 both gaps are under 1 dB, though at higher error rates the one in SIR is \
             several dB.",
        )
        .note(
            "This sums up the two claims above. Under stronger tones a block often has fewer clean \
             subcarriers than symbols. The search can still tell them apart; a linear filter \
             cannot.",
        )
        .or(under(LAST_TICK, OURS, Level::LastTick(Mmse)))
        .or(under(POSTERIOR, Model::Posterior, Level::OURS).fitted())
}

fn first_feedback() -> Claim {
    let under = |statement: &str, model: Model| {
        let low_sir = |receiver| {
            ratio(model.over_sir(receiver, 1), model.over_sir(receiver, 2), LOWEST_SIR_DB)
        };
        let low_snr =
            |receiver| ratio(model.over_snr(receiver, 1), model.over_snr(receiver, 2), 5.0);
        let quantity = "BER of pass 1 over pass 2 at SIR -18 dB";
        let much = Expect::AtLeast(SIGNIFICANT);
        let claim = for_both(Claim::new(statement), quantity, "", much, low_sir);
        for_both(claim, "the same at SNR 5 dB", "", Expect::AtMost(SIGNIFICANT), low_snr)
    };
    under("The first feedback helps both receivers much at low SIR, unlike at low SNR", OURS)
        .because(
            "At low SIR pass 2 helps APP much but MMSE little, as a block then often has fewer \
             clean subcarriers than symbols, which a linear filter cannot separate.",
        )
        .note("The paper says \"significant\", which we take as half the errors.")
        .or(under(POSTERIOR, Model::Posterior).fitted())
}

fn more_passes() -> Claim {
    let five_more = |ber| {
        move |data: &Data| {
            let after =
                |pass| data.trace_of(&sweeps::ten_passes(), pass, Metric::Ber)?.reaches(ber);
            Ok(after(5)? - after(10)?)
        }
    };
    let to_genie = lead(OURS.over_snr(Genie, 1), OURS.over_snr(App, 5), LEVEL);
    let little = Expect::NO_GAP_DB;
    Claim::new("More than five passes gain little")
        .test("gain of pass 10 over pass 5 at 1e-4, MMSE", "dB", little, five_more(LEVEL))
        .test("the same at 1e-2", "dB", little, five_more(1e-2))
        .test("gap of APP's pass 5 to the genie at 1e-4", "dB", little, to_genie)
        .because(
            "It holds at 1e-4, but at 1e-2 MMSE still gains from more passes, as the tunnel of its \
             EXIT chart is narrow there.",
        )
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
            .test(
                "least rise of MMSE's BER from one ρ to the next, as a factor, pass 1",
                "",
                Expect::AtLeast(1.0),
                rise(1),
            )
            .test("the same in pass 5", "", Expect::AtLeast(1.0), rise(5))
            .borne_out(
                "The error rate rises with every step in ρ, in the first pass and in the last.",
            )
            .note(
                "The cause is the loss of clean subcarriers. The runs of errors that the paper \
                 blames are broken up by the interleaver.",
            ),
        growing.borne_out(
            "At both values of ρ, iterating divides the errors by a larger factor at -3 and 0 dB \
             than at -6 dB.",
        ),
        small_rhos(),
    ]
}

fn small_rhos() -> Claim {
    let claim = Claim::new("Iterating keeps helping through small ρ")
        .borne_out(
            "At each small ρ that we test, five passes leave only a few per cent of the bad frames \
             of pass 1, or fewer.",
        )
        .note("At still smaller ρ even pass 1 hardly errs.");
    SMALL_RHOS.into_iter().fold(claim, |claim, rho| {
        let share = move |data: &Data| {
            let sweep = sweeps::over_rho(single(Natural, Mmse, 5));
            let [first, last] = [1, 5].map(|pass| data.trace_of(&sweep, pass, Metric::Fer));
            let last = last?;
            // Where pass 5 errs in a few frames at most, only the upper end of its interval tells.
            let left = match last.rows().iter().find(|row| row.x == rho) {
                Some(row) if row.low < row.high / 4.0 => Reading::exact(row.high).or_less(),
                _ => last.at(rho)?,
            };
            Ok(left / first?.at(rho)?)
        };
        let quantity =
            format!("MMSE's frames in error after pass 5 over those after pass 1, ρ = {rho}");
        claim.test(quantity, "", Expect::AtMost(SIGNIFICANT.recip()), share)
    })
}

/// The paper cites this of another system, with Alamouti's code, so the statement on G3 is ours.
fn trade_off() -> Claim {
    let over = |sir_db: f64, rho: f64| {
        move |data: &Data| {
            let unaware = data.trace(&sweeps::over_all_rhos(Knowledge::Average, sir_db))?;
            Ok(unaware.at(1.0 / 16.0)? / unaware.at(rho)?)
        }
    };
    let higher = Expect::AtLeast(1.0);
    Claim::ours("A receiver that is unaware of the hits has a trade-off in ρ")
        .test(
            "pass 1 at SIR 0 dB: BER at ρ = 1/16 over that at 1/128",
            "",
            higher,
            over(0.0, 1.0 / 128.0),
        )
        .test("the same over that at ρ = 1", "", higher, over(0.0, 1.0))
        .test("that again at SIR 3 dB", "", higher, over(3.0, 1.0))
        .borne_out("A few strong tones harm it more than one, and more than weak ones everywhere.")
        .note(
            "The paper contrasts its receiver with such a trade-off in the Alamouti system of its \
             reference [4], which we do not simulate. We chose the SIRs to show one with G3.",
        )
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
    under(
        "By Tables 1 and 2, MMSE needs 7.2 % of the operations of APP",
        "five passes, n³ operations an inverse",
        percent(5),
    )
    .because(
        "The tables give less, as far as we can read them, and we do not know why: they are barely \
         legible in our copy, and do not say what an inverse costs.",
    )
    .note("The two fast forms differ far less: see the run times that `bench` measures.")
    .or(under("for the first pass alone", "n³ operations an inverse", percent(1)))
    .or(under(
        "without the leading k_o of Table 1",
        "five passes, additions and multiplications alone",
        sizes.fitted_percent(5),
    )
    .fitted()
    .note(
        "One search serves all symbols of a block, so that factor is needless. The inverses go \
         uncounted.",
    ))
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
    Claim::ours("G3 resists the interferer better than spatial multiplexing")
        .test(
            "Fig. 5: BER of multiplexing at 20 dB over that of G3 at -2 dB",
            "",
            Expect::AtLeast(1.0),
            in_snr,
        )
        .test("Fig. 6: lead in SIR at 1e-4", "dB", Expect::AtLeast(0.0), in_sir)
        .note(
            "Our copy of the paper breaks off before it says what Figs 5 and 6 show. Multiplexing \
             carries six times the data.",
        )
}

fn above_capacity() -> Claim {
    const BLOCKS: usize = 20_000;
    // The information of a coded bit lies between 0 and 1, so its deviation is at most 1/2.
    let doubt = 1.96 * 0.5 / (BLOCKS as f64).sqrt();
    let under = |claim: Claim, params: Params| {
        // Less noise can only add information, and at this SNR it has ceased to.
        let params = Params { snr_db: 80.0, ..params };
        let bits = (params.tx_antennas * params.modulation.bits()) as f64;
        let sent = Expect::AtMost(bits * params.puncturing.rate());
        claim.test("most information on a subcarrier, without noise", "bit", sent, move |_| {
            Ok(Reading::new(block_information(&params, BLOCKS)?, doubt) * bits)
        })
    };
    let ours = three_antennas(Scheme::Sm, 5);
    let common = Params { tone_source: ToneSource::Common, ..ours.clone() };
    under(Claim::ours("In Fig. 5 multiplexing sends more than the channel can carry"), ours)
        .borne_out("It sends 3 bit a subcarrier, which no receiver could decode at any SNR.")
        .note(
            "This takes QPSK on three antennas, an SIR that refers to all three, and a Gaussian \
             tone of its own at each receive antenna, as (4) does.",
        )
        .or(under(Claim::new("with the SIR of one antenna"), sweeps::sir_of_one_antenna()))
        .or(under(Claim::new("with one tone at all receive antennas"), common)
            .note("A receiver must null that tone to gain from it, and the paper's does not."))
}
