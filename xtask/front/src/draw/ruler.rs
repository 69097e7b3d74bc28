//! Where values lie along an axis, and which of them get a tick.

use shared::report::{Axis, Scale};

use super::DrawError;
use super::text::{Font, Text};

/// Rounding must not push a value at the end of an axis off it.
const SLACK: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(super) struct Tick {
    /// Its place, from 0 at the start of the axis to 1 at the end.
    pub share: f64,
    pub label: String,
}

/// An axis with its ticks.
#[derive(Clone, Debug)]
pub(super) struct Ruler {
    scale: Scale,
    /// The ends; on a log axis, their logarithms.
    start: f64,
    end: f64,
    pub ticks: Vec<Tick>,
    /// The places of the minor grid.
    pub minor: Vec<f64>,
}

impl Ruler {
    /// `axis` with at most `steps` steps between labels. A range without width is widened.
    pub(super) fn new(axis: &Axis, steps: usize) -> Result<Self, DrawError> {
        let (first, last) = (*axis.range.start(), *axis.range.end());
        let [a, b] = [first, last].map(|value| position(axis.scale, value));
        if !(b - a).is_finite() {
            return Err(DrawError::Range { label: axis.label.clone(), start: first, end: last });
        }
        let (mut start, mut end) = (a.min(b), a.max(b));
        if end - start <= SLACK * end.abs().max(1e-290)
            || axis.scale == Scale::Log && end - start < SLACK
        {
            let margin = (0.1 * end.abs()).max(1.0);
            (start, end) = ((start - margin).max(f64::MIN), (end + margin).min(f64::MAX));
        }
        let mut ruler =
            Self { scale: axis.scale, start, end, ticks: Vec::new(), minor: Vec::new() };
        match axis.scale {
            Scale::Log => ruler.mark_decades(steps.max(2)),
            _ => ruler.mark_evenly(start, end, steps.max(2)),
        }
        Ok(ruler)
    }

    /// The place of `value`: 0 to 1 on the axis, beyond that off it. `None` if it has no place.
    pub(super) fn share(&self, value: f64) -> Option<f64> {
        let share = (position(self.scale, value) - self.start) / (self.end - self.start);
        let nearest = share.clamp(0.0, 1.0);
        // The limit keeps the clipping of a line towards a remote point accurate.
        let share = if (share - nearest).abs() < SLACK { nearest } else { share };
        share.is_finite().then(|| share.clamp(-1e9, 1e9))
    }

    /// The width of its widest label.
    pub(super) fn label_width(&self, font: Font) -> f64 {
        self.ticks.iter().map(|tick| Text::new(&tick.label, font).size().x).fold(0.0, f64::max)
    }

    fn on_axis(&self, value: f64) -> Option<f64> {
        self.share(value).filter(|share| (0.0..=1.0).contains(share))
    }

    fn tick(&self, digits: i64, exponent: i32, label: String) -> Option<Tick> {
        Some(Tick { share: self.on_axis(decimal(digits, exponent))?, label })
    }

    /// Ticks at the multiples of 1, 2 or 5 times a power of ten.
    fn mark_evenly(&mut self, low: f64, high: f64, steps: usize) {
        let least = (high - low) / steps as f64 * (1.0 - SLACK);
        let exponent = least.log10().floor() as i32;
        let round = [1, 2, 5].into_iter().find(|&digit| decimal(digit, exponent) >= least);
        let (digit, exponent) = round.map_or((1, exponent + 1), |digit| (digit, exponent));
        let multiples = |step: f64| (low / step).floor() as i64..=(high / step).ceil() as i64;

        let step = decimal(digit, exponent);
        let tick = |n| self.tick(n * digit, exponent, number(n * digit, exponent));
        self.ticks = multiples(step).filter_map(tick).collect();
        let fine = step / if digit == 5 { 5.0 } else { 2.0 };
        self.minor = multiples(fine).filter_map(|n| self.on_axis(n as f64 * fine)).collect();
    }

    /// Ticks at powers of ten; between them too if the axis holds fewer than two.
    fn mark_decades(&mut self, steps: usize) {
        let decades = self.start.floor() as i32..=self.end.ceil() as i32;
        let stride = ((self.end - self.start) / steps as f64 - SLACK).ceil().max(1.0) as i32;
        let grid = |digits: &[i64], stride: i32| -> Vec<Tick> {
            let tick = |digit, decade| self.tick(digit, decade, scientific(digit, decade));
            let decades = decades.clone().filter(|decade| decade % stride == 0);
            decades
                .flat_map(|decade| digits.iter().filter_map(move |&digit| tick(digit, decade)))
                .collect()
        };
        let minor = grid(if stride == 1 { &[1, 2, 3, 4, 5, 6, 7, 8, 9] } else { &[1] }, 1);
        match [grid(&[1], stride), grid(&[1, 2, 5], stride)]
            .into_iter()
            .find(|ticks| ticks.len() > 1)
        {
            Some(ticks) => {
                self.ticks = ticks;
                self.minor = minor.iter().map(|tick| tick.share).collect();
            }
            None => {
                let value = |position| 10f64.powf(position).clamp(1e-290, 1e290);
                if value(self.start) < value(self.end) {
                    self.mark_evenly(value(self.start), value(self.end), steps.min(5));
                }
            }
        }
    }
}

fn position(scale: Scale, value: f64) -> f64 {
    if scale == Scale::Log { value.log10() } else { value }
}

fn decimal(digits: i64, exponent: i32) -> f64 {
    digits as f64 * 10f64.powi(exponent)
}

/// `digits` × 10^`exponent`. Labels are made from integers, so none reads 0.30000000000000004.
fn number(digits: i64, exponent: i32) -> String {
    match exponent {
        -4..=4 => {
            let decimals = (-exponent).max(0) as usize;
            format!("{:.decimals$}", decimal(digits, exponent)).replace('-', "−")
        }
        _ if digits == 0 => "0".into(),
        _ => scientific(digits, exponent),
    }
}

fn scientific(digits: i64, exponent: i32) -> String {
    let shift = digits.unsigned_abs().ilog10();
    let mantissa = digits as f64 / 10u64.pow(shift) as f64;
    let factor = if mantissa == 1.0 { String::new() } else { format!("{mantissa}×") };
    format!("{factor}10^{{{}}}", exponent + shift as i32).replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, steps: usize) -> String {
        let ticks = Ruler::new(&axis, steps).unwrap().ticks;
        ticks.into_iter().map(|tick| tick.label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn linear_ticks_are_round_and_reach_the_ends() {
        assert_eq!(labels(Axis::linear("", 0.0..=0.3), 3), "0.0 0.1 0.2 0.3");
        assert_eq!(labels(Axis::linear("", -18.0..=2.0), 5), "−15 −10 −5 0");
        assert_eq!(labels(Axis::linear("", 0.68..=0.78), 5), "0.68 0.70 0.72 0.74 0.76 0.78");
        assert_eq!(labels(Axis::linear("", 0.0..=1e-6), 2), "0 5×10^{−7} 10^{−6}");
    }

    #[test]
    fn log_ticks_are_decades_over_a_minor_grid() {
        let axis = Axis::log("", 1e-3..=1.0);
        let ruler = Ruler::new(&axis, 10).unwrap();
        assert_eq!(ruler.minor.len(), 3 * 9 + 1);
        assert!((ruler.share(2e-3).unwrap() - 2f64.log10() / 3.0).abs() < 1e-12);
        assert_eq!(labels(axis, 10), "10^{−3} 10^{−2} 10^{−1} 10^{0}");
        assert_eq!(labels(Axis::log("", 1e-30..=1.0), 3), "10^{−30} 10^{−20} 10^{−10} 10^{0}");
    }

    #[test]
    fn a_short_log_axis_still_has_labels() {
        assert_eq!(labels(Axis::log("", 0.04..=0.3), 10), "5×10^{−2} 10^{−1} 2×10^{−1}");
        assert_eq!(labels(Axis::log("", 0.3..=0.4), 2), "0.30 0.35 0.40");
    }

    #[test]
    fn zero_and_nan_have_no_place_on_a_log_axis() {
        let ruler = Ruler::new(&Axis::log("", 1e-3..=1.0), 10).unwrap();
        for value in [0.0, -1.0, f64::NAN, f64::INFINITY] {
            assert_eq!(ruler.share(value), None);
        }
    }

    #[test]
    fn any_range_gives_a_few_ticks_or_an_error() {
        assert_eq!(labels(Axis::linear("", 4.0..=4.0), 2), "3 4 5");
        let ends =
            [f64::MIN, -1.0, 0.0, 5e-324, 1e-300, 1.0, 1.0 + 1e-15, 1e300, f64::MAX, f64::NAN];
        for (start, end) in ends.into_iter().flat_map(|start| ends.map(|end| (start, end))) {
            let linear = Ruler::new(&Axis::linear("", start..=end), 10);
            assert_eq!(linear.is_ok(), (end - start).is_finite());
            let log = Ruler::new(&Axis::log("", start..=end), 10);
            assert_eq!(log.is_ok(), start > 0.0 && end > 0.0);
            assert!([linear, log].iter().flatten().all(|ruler| ruler.ticks.len() <= 11));
        }
    }
}
