//! What the name of a column says about it. A list of words is one text here, parted by spaces.

use regex_lite::Regex;
use shared::simulation::Metric;

use crate::files::sheet::excerpt;

/// The quantities of an x axis, the likeliest first, each with its spellings. The first spelling
/// is its flag.
const AXES: [&str; 9] =
    ["ebn0 ebno snrperbit", "esn0 esno", "snr", "x", "sinr", "sir", "rho", "ia", "ep"];
/// The rank of an x that has no known name.
pub(super) const LAST_RANK: usize = AXES.len();

/// Each metric with the words that name it among others, those that do so only alone, and what it
/// counts.
const METRICS: [(Metric, &str, &str, &str); 4] = [
    (Metric::Ber, "ber", "pb peb", "bit"),
    (Metric::Ser, "ser", "ps", "symbol sym"),
    (Metric::Fer, "fer bler wer cer", "per pf", "frame block packet word codeword"),
    (Metric::Mi, "", "mi ie mutualinformation", ""),
];

/// Words that say how a curve of a metric was got, so that `theory` beside `BER sim` is a BER too.
pub(super) const QUALIFIERS: &str = "sim simu simulated simulation measured mc th theo theory \
    theoretical analytic analytical exact approx bound ref coded uncoded awgn rayleigh";
const RATES: &str = "rate ratio prob probability";
/// The words for the low and for the high end of an interval.
pub(super) const ENDS: [&str; 2] = ["low lower lo min lwr", "high upper hi max upr"];
/// The names of cells that name curves.
pub(super) const LABELS: &str = "curve label name series dataset receiver legend";
/// Settings that tell the curves of a table apart, even where x never turns back.
pub(super) const SCHEMES: &str = "mod modulation scheme method detector decoder algorithm";
/// Words for a count of trials that do not say of what.
pub(super) const TRIALS: &str = "trials ntrials samples";

/// The name of a column, which is empty if it has none.
#[derive(Clone, Default)]
pub(super) struct Name {
    /// As it stands in the file.
    pub(super) text: String,
    /// The x axis that it mentions, by its place among the likely ones: 0 for the likeliest.
    pub(super) axis: Option<usize>,
    /// The metric that it mentions, unless it holds the logarithm.
    pub(super) metric: Option<Metric>,
    /// Its runs of letters in lower case: `berSim_2` has `ber` and `sim`.
    pub(super) words: Vec<String>,
    /// Its letters and digits in lower case, without a unit: `$E_b/N_0$ (dB)` gives `ebn0`.
    key: String,
}

impl Name {
    pub(super) fn new(text: &str) -> Self {
        let (text, mut spaced) = (short(text), String::new());
        // A capital begins a word after a small letter, and so does what follows `BER` in `BERsim`.
        for (at, letter) in text.char_indices() {
            let before = &text[..at];
            let capitals = &before[before.trim_end_matches(char::is_uppercase).len()..];
            let ends_metric = ["BER", "SER", "FER", "BLER"].contains(&capitals)
                && text[at..].chars().take(2).any(char::is_lowercase);
            let begins_word = letter.is_uppercase() && before.ends_with(char::is_lowercase);
            spaced.extend((ends_metric || begins_word).then_some(' '));
            spaced.extend(letter.to_lowercase());
        }
        let words = spaced.split(|c: char| !c.is_alphabetic()).flat_map(unglued);
        let words = words.filter(|word| !word.is_empty()).map(String::from).collect();
        let key = spaced.replace('₀', "0").replace(|c: char| !c.is_alphanumeric(), "");
        let units = ["indb", "db", "inpercent", "percent", "pct"];
        let key = units.iter().find_map(|unit| key.strip_suffix(unit)).unwrap_or(&key).into();
        let name = Self { text, words, key, ..Self::default() };
        let mentions = |spelling: &str| match is_in(spelling, "x ep ia sir rho") {
            true => name.words.first().is_some_and(|word| word == spelling),
            false => name.key.contains(spelling),
        };
        let axis = AXES.iter().position(|spellings| spellings.split(' ').any(mentions));
        Self { axis, metric: name.find_metric(), ..name }
    }

    fn find_metric(&self) -> Option<Metric> {
        let is_rate = |w: &&[String]| w[1] == "error" && is_in(&w[2], RATES);
        let spells = |units| self.words.windows(3).filter(is_rate).any(|w| is_in(&w[0], units));
        let known = METRICS.iter().find(|it| self.has(it.1) || self.is(it.2) || spells(it.3));
        let packets = self.text.split(|c: char| !c.is_alphabetic()).any(|word| word == "PER");
        let metric = known.map(|known| known.0).or(packets.then_some(Metric::Fer));
        metric.filter(|_| !self.key.starts_with("log") && !self.has("lg ln"))
    }

    /// Whether one of its words is among `words`.
    pub(super) fn has(&self, words: &str) -> bool {
        self.words.iter().any(|word| is_in(word, words))
    }

    /// Whether it is one of `names` and no more.
    pub(super) fn is(&self, names: &str) -> bool {
        is_in(&self.key, names)
    }

    /// Whether both name the same thing, however they are spelt.
    pub(super) fn means(&self, other: &Self) -> bool {
        self.is(&other.key) || (self.is_axis() && other.is_axis() && self.axis == other.axis)
    }

    /// Whether it holds the name `other`, as `ber_low` holds `BER`.
    pub(super) fn cites(&self, other: &Self) -> bool {
        !other.key.is_empty() && self.key.contains(&other.key)
    }

    /// Whether it is the name of an x axis and no more, such as `Eb/N0 (dB)` or `x2`.
    pub(super) fn is_axis(&self) -> bool {
        self.words == ["x"] || self.axis.is_some_and(|axis| self.is(AXES[axis]))
    }

    /// Whether it mentions an x axis, and nothing that is measured.
    pub(super) fn is_x(&self) -> bool {
        self.axis.is_some() && !self.may_be_measured()
    }

    /// The flag that sweeps the quantity, if it says which that is.
    pub(super) fn flag(&self) -> Option<&'static str> {
        AXES[self.axis?].split(' ').next().filter(|&axis| axis != "x")
    }

    /// Whether it is a power ratio that is said not to be in decibels.
    pub(super) fn is_linear_ratio(&self) -> bool {
        self.flag().is_some_and(|flag| is_in(flag, "ebn0 esn0 snr sinr sir"))
            && (self.has("lin linear") || self.key.ends_with("lin"))
    }

    /// The metric whose bits, symbols or frames it mentions.
    pub(super) fn unit(&self) -> Option<Metric> {
        let words = self.words.iter().map(|word| word.trim_end_matches('s'));
        let mentions = |units| words.clone().any(|word| is_in(word.trim_start_matches('n'), units));
        METRICS.iter().find(|known| mentions(known.3)).map(|known| known.0)
    }

    pub(super) fn counts_errors(&self) -> bool {
        let is_error = |word: &String| word.trim_start_matches('n').starts_with("err");
        self.words.iter().any(is_error) && !self.may_be_measured()
    }

    /// Whether it is the name of a metric and no more, such as `BER (%)`.
    pub(super) fn is_metric(&self) -> bool {
        METRICS.iter().any(|(_, words, alone, _)| self.is(words) || self.is(alone))
    }

    /// Whether it is a measured quantity, but does not say which.
    pub(super) fn is_value(&self) -> bool {
        self.words == ["y"] || self.is("value pe errorrate errorprobability")
    }

    /// Whether it could be y, even if it stands first.
    pub(super) fn may_be_measured(&self) -> bool {
        let has_word = self.has("y value rate mi ber ser fer bler");
        self.metric.is_some() || self.is_value() || self.is_percent() || has_word
    }

    /// Whether it says anything that we know.
    pub(super) fn is_known(&self) -> bool {
        self.axis.is_some() || self.metric.is_some() || self.is_value()
    }

    /// Whether it is something that stands beside a curve, such as its scatter or its run time.
    pub(super) fn is_aside(&self) -> bool {
        self.has("yerr std stderr stdev sd sem ci elapsed throughput")
            || self.words.last().is_some_and(|word| is_in(word, "err errors time"))
            || self.is("times runtime seconds sigma index unnamed0 coderate noisevar noisevariance")
            || (self.axis.is_some() && self.has("measured estimated est effective"))
    }

    /// Whether its numbers are in per cent: `BER (%)`, but not `BER at 10 % load`.
    pub(super) fn is_percent(&self) -> bool {
        let before = self.text.split_once('%').map(|(before, _)| before.trim_end());
        before.is_some_and(|before| !before.ends_with(|c: char| c.is_ascii_digit()))
            || self.has("percent pct cent")
    }

    /// By how many places its numbers are enlarged: 3 for `BER (×1e-3)`. People write `BER × 1000`
    /// for the same, so the power's sign says nothing.
    pub(super) fn scaled_places(&self) -> Option<usize> {
        let factor = Regex::new(r"[^\d ] *(?:[×*·]|\bx|times) *1(?:e[-+]?(\d\d?)|(0+))\b");
        let found = factor.expect("the pattern is valid").captures(&self.text)?;
        found.get(2).map(|zeros| zeros.len()).or_else(|| found[1].parse().ok())
    }

    /// Whether it is this `end` of the interval of the column `y`: `low`, `ci_high`, `ber_min`.
    pub(super) fn is_end_of(&self, y: &Self, end: &str) -> bool {
        let own = self.words.iter().filter(|it| !y.has(it) && !is_in(it, "ci y conf limit"));
        matches!(Vec::from_iter(own)[..], [word] if is_in(word.trim_start_matches('y'), end))
    }
}

/// `text` as a name: on one line, and not too long.
pub(super) fn short(text: &str) -> String {
    excerpt(text, 200)
}

fn is_in(word: &str, words: &str) -> bool {
    !word.is_empty() && words.split(' ').any(|known| known == word)
}

/// The two words of `bersim` or `simber`. Any other word comes with an empty one.
fn unglued(word: &str) -> [&str; 2] {
    let mut splits = ["ber", "ser", "fer", "bler"].into_iter().filter_map(|metric| {
        let rest = word.strip_prefix(metric).or(word.strip_suffix(metric))?;
        is_in(rest, QUALIFIERS).then_some([metric, rest])
    });
    splits.next().unwrap_or([word, ""])
}
