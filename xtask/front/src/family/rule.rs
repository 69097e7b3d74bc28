//! When each curve's points stop: as the run flags say, and otherwise as suits the curve.

use shared::parameters::{Form, Value};
use shared::simulation::{Limit, Metric, Setting, Shard, StopRule, Sweep};

use crate::failure::{Failure, Result};

/// The limit of the literal form if no run flag is given: the usual one could take hours.
const LITERAL_FRAMES: u64 = 32;
/// Information bits of a point of an EXIT curve by default.
const EXIT_BITS: u64 = 1_000_000;
/// Its fewest frames by default: enough for an interval.
const MIN_EXIT_FRAMES: u64 = 16;
/// With `--precision`, it may take this many times the default frames.
const PRECISION_ALLOWANCE: u64 = 30;

/// The run flags that say when to stop, as far as they were given.
#[derive(Clone, Copy, Default)]
pub(crate) struct Effort {
    pub(crate) frames: Option<u64>,
    pub(crate) precision: Option<f64>,
    pub(crate) limit: Option<Limit>,
    pub(crate) floor: Option<f64>,
    pub(crate) shard: Option<Shard>,
    pub(crate) watch: Option<Metric>,
}

impl Effort {
    /// `sweep` of error rates under its rule. `notes` hears if that is shorter than usual.
    pub(super) fn for_errors(&self, sweep: Sweep, notes: &mut Vec<String>) -> Result<Sweep> {
        let mut rule = StopRule::default();
        let is_literal = sweep.setting.value("form") == Some(Form::Literal.show());
        if is_literal && self.frames.is_none() && !self.asks_for_precision() {
            notes.push(format!(
                "the literal form is slow, so a point gets {LITERAL_FRAMES} frames: see --frames"
            ));
            rule.limit = Limit::Frames(LITERAL_FRAMES);
        }
        Ok(sweep.until(self.rule(rule)?))
    }

    /// `sweep` of information under its rule. That follows the size of a frame, so where x changes
    /// the size the sweep comes in pieces, and each point runs as it would alone.
    pub(super) fn for_information(&self, sweep: &Sweep) -> Result<Vec<Sweep>> {
        let Sweep { setting, x_flag, xs, .. } = sweep;
        // Building a link takes time, and no power ratio or fraction changes a frame's size.
        let keeps_size = setting
            .declarations()
            .iter()
            .any(|one| one.flag == *x_flag && one.range.is_sweepable());
        let mut pieces: Vec<Sweep> = Vec::new();
        for &x in xs {
            let rule = match pieces.last() {
                Some(piece) if keeps_size => piece.rule,
                _ => self.exit_rule(&sweep.at(x)?)?,
            };
            match pieces.last_mut().filter(|piece| piece.rule == rule) {
                Some(piece) => piece.xs.push(x),
                None => pieces.push(Sweep::new(setting.clone(), x_flag, [x]).until(rule)),
            }
        }
        Ok(pieces)
    }

    fn exit_rule(&self, point: &Setting) -> Result<StopRule> {
        let measures = point.without_exit().link()?.measures();
        let bits = measures.iter().map(|measure| measure.trials_per_frame).max().unwrap_or(1);
        let frames = EXIT_BITS.div_ceil(bits).next_multiple_of(MIN_EXIT_FRAMES);
        let mut rule = StopRule::frames(frames);
        if self.asks_for_precision() {
            rule = StopRule::default();
            rule.limit = Limit::Frames(PRECISION_ALLOWANCE * frames);
        }
        let mut rule = self.rule(rule)?;
        // A trial of mutual information is not a bit, so the limit in bits becomes one in frames.
        if let Limit::Trials(trials) = rule.limit {
            rule.limit = Limit::Frames(trials.div_ceil(bits));
        }
        Ok(rule)
    }

    fn asks_for_precision(&self) -> bool {
        self.precision.is_some()
            || self.floor.is_some_and(|rate| rate != 0.0)
            || self.limit.is_some()
    }

    /// `default` as far as no flag says otherwise.
    fn rule(&self, default: StopRule) -> Result<StopRule> {
        let mut rule = default;
        rule.precision = self.precision.or(rule.precision);
        rule.limit = self.limit.unwrap_or(rule.limit);
        if let Some(frames) = self.frames {
            if rule != default {
                return Err(Failure::Usage(
                    "--frames runs exactly that many: it cannot go with --precision or --max-trials".into(),
                ));
            }
            rule = StopRule::frames(frames);
        }
        rule.floor = self.floor.unwrap_or(rule.floor) + 0.0;
        rule.shard = self.shard.unwrap_or(rule.shard);
        rule.validate()?;
        Ok(rule)
    }
}
