//! What an x axis is, whatever it is called. `plot`, `compare`, `merge` and the page all ask here.

use shared::exit::{ExitParams, Side};
use shared::simulation::{Row, Setting, Sweep};

use super::flag_pairs;
use crate::family::is_side;
use crate::papers;

/// The x axis of a curve.
#[derive(Clone, Copy)]
pub(crate) struct XAxis<'a> {
    /// The flag that was swept, or the one that a curve file's header stands for.
    pub(super) name: &'a str,
    quantity: Quantity<'a>,
}

#[derive(Clone, Copy, PartialEq)]
enum Quantity<'a> {
    EbN0,
    EsN0,
    /// The bare "SNR" of a curve file. People write that for either ratio.
    AnySnr,
    Other(&'a str),
}

impl<'a> XAxis<'a> {
    /// The axis of our own rows over `--name`. A link's `--snr` is its Es/N0.
    pub(crate) fn of_flag(name: &'a str) -> Self {
        let quantity = match name {
            "ebn0" => Quantity::EbN0,
            "esn0" | "snr" => Quantity::EsN0,
            other => Quantity::Other(other),
        };
        Self { name, quantity }
    }

    /// The axis of `sweep`. The trajectory of an EXIT chart runs through all values of `--ia`.
    pub(crate) fn of_sweep(sweep: &Sweep) -> Self {
        Self::of_flag(if is_side(&sweep.setting, Side::Trajectory) { "ia" } else { sweep.x_flag })
    }

    /// The axis of a curve file whose header stands for `name`.
    pub(super) fn of_header(name: &'a str) -> Self {
        if name == "snr" { Self { name, quantity: Quantity::AnySnr } } else { Self::of_flag(name) }
    }

    /// Whether nothing says which signal-to-noise ratio it is.
    pub(super) fn is_vague(self) -> bool {
        self.quantity == Quantity::AnySnr
    }

    /// Whether the two are known to be one.
    pub(crate) fn is(self, other: XAxis) -> bool {
        self.quantity == other.quantity
    }

    /// Whether the two are one, or can be taken to be.
    pub(super) fn may_be(self, other: XAxis) -> bool {
        let is_ratio = |axis: XAxis| !matches!(axis.quantity, Quantity::Other(_));
        self.is(other) || (self.is_vague() || other.is_vague()) && is_ratio(self) && is_ratio(other)
    }

    /// The axis that curves over these two share: the one whose name says more.
    pub(super) fn shared_with(self, other: Self) -> Self {
        let is_clearer =
            self.is_vague() && !other.is_vague() || self.name == "snr" && self.is(other);
        if is_clearer { other } else { self }
    }

    /// The decibels to add to the x of `row` to put it on this axis, if the row says how.
    pub(super) fn shift_db(self, row: &Row) -> Option<f64> {
        let own = XAxis::of_flag(&row.x_name);
        let bits_db = || Some(10.0 * setting_of(row)?.model().data_bits()?.log10());
        match (own.quantity, self.quantity) {
            (Quantity::EbN0, Quantity::EsN0) => bits_db(),
            (Quantity::EsN0, Quantity::EbN0) => bits_db().map(|db| -db),
            _ => own.may_be(self).then_some(0.0),
        }
    }

    /// Its title in a picture.
    pub(super) fn title(self) -> &'a str {
        match self.name {
            "ebn0" => "E_{b}/N_{0} (dB)",
            "esn0" => "E_{s}/N_{0} (dB)",
            "snr" => "SNR (dB)",
            "sinr" => "SINR (dB)",
            "sir" => "SIR (dB)",
            "rho" => "ρ",
            "csi-error" => "Variance of the channel error",
            "pilot-db" => "Pilot over data (dB)",
            other => other,
        }
    }
}

/// The setting that replays `row`, if this program has its link.
pub(super) fn setting_of(row: &Row) -> Option<Setting> {
    let names = [&row.paper, papers::link_name(&row.paper)];
    let model =
        papers::models().into_iter().rfind(|model| names.contains(&model.defaults.paper()))?;
    let defaults = match row.metric.is_information() {
        true => model.defaults.exit(ExitParams::default()),
        false => model.defaults,
    };
    flag_pairs(row).try_fold(defaults, |setting, (flag, value)| setting.with(flag, value).ok())
}

/// Rewrites a row that was run with `--esn0` on a link whose `--snr` is the same thing, as if it
/// had been run with `--snr`. Its frames are the same either way.
pub(super) fn rename_esn0_to_snr(row: &mut Row) {
    let renamed = || {
        let setting = setting_of(row).filter(|setting| setting.model().snr_flag() == "snr")?;
        let esn0 = setting.value("esn0").filter(|_| setting.snr_flag() == "esn0")?;
        Some(setting.with("esn0", "auto").ok()?.with("snr", &esn0).ok()?.flags())
    };
    if let Some(params) = renamed() {
        row.params = params;
        if row.x_name == "esn0" {
            row.x_name = "snr".into();
        }
    }
}
