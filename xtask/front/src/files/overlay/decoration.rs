//! Takes the decoration off a file's cells, once, before any reader sees them: bold type,
//! `tensor()`, a printed power of ten, the `± b` of `a ± b`, and what programs print around their
//! rows. Every line keeps its number.

use regex_lite::{Captures, Regex};

/// Signs of which a match holds one, a pattern, and what replaces it. They apply in this order.
type Rule = (&'static str, &'static str, &'static str);

type Writer<'a> = dyn Fn(&Captures, &mut String) + 'a;

/// What wraps a value. Wrappers may wrap each other, so these apply several times.
#[rustfmt::skip]
const WRAPPERS: &[Rule] = &[
    // TeX: `\textbf{a}`, `\textcolor{red}{a}`, `\multirow{2}{*}{a}` and `{\bf a}`.
    ("\\", r"(?:\\\\?(?:text(?:bf|it|rm|tt)?|math(?:bf|rm)|emph|underline|bm|boldsymbol|num|(?:textcolor|multirow|multicolumn)(?:\{[^{}]*\}){1,2}?)\{|\{\\bf(?:series)? *)((?:[^{}]|\{[^{}]*\})*)\}([^{]|$)", "$1$2"),
    // Python: `tensor(a, device='cuda:0')`, `np.array([a], dtype=float32)` and `np.float64(a)`.
    ("(", r"(?i)\b(?:\w+\.)*(?:(?:as|device)?array|tensor|decimal|(?:float|int)\d*)\(((?:[^()]|\([^()]*\))*?)(?:,\s*\w+=(?:[^()]|\([^()]*\))*)?\)", "$1"),
    // Markdown and HTML. A single mark may be part of a name, so it counts only around numbers.
    ("*_`", r"(^|[^\w*)])(?:\*\*([^*\n]+)\*\*|__([^_\n]+)__|[*_`](-?\.?\d[^*_`|\n]*)[*_`]\B)", "$1$2$3$4"),
    ("<\\", r"</?(?:b|i|u|em|strong)>|\\(?:bfseries|boldmath|rm\b|,|cellcolor\{[^{}]*\})", ""),
];

#[rustfmt::skip]
const NOTATION: &[Rule] = &[
    ("\\", r"\\(%)", "$1"),
    ("{", r"(\d)\{,\}", "$1,"),
    ("\u{2212}", "\u{2212}", "-"),
    // TeX's formulas that hold a value or a part of one. The others are names, and stay.
    ("$", r"\$ *((?:[-+<.(]* ?\d|\\+(?:pm|times|cdot|le))[^$\n]*)\$|(\$[^$\n]*\$)", "$1$2"),
    ("<≤\\", r"(?:<=?|≤|\\leq?) *(\d)", "<$1"),
    // A per cent sign is a unit, unless words follow as in a comment.
    ("%", r"(\d +% +[^,;|&\t\\%\n]*[a-zA-Z]{2}.*)|(\d) +(%)", "$1$2$3"),
    // The end of a row in TeX, the rule of a Markdown table, and MATLAB's marks of a long row.
    ("\\", r"(\\\\ +)%", "$1#"),
    ("\\", r"(?m) *\\\\(?:\[\w*\])?(?: *\\(?:hline|\w+rule|cline\S*))*( *| +#.*)$", "$1"),
    ("|", r"(?m)^[ :|-]*-\|[ :|-]*$|^[ :|]*\| *:?--[ :|-]*$", ""),
    ("C.", r"(?m)^ *Columns? \d+(?: (?:through|and) \d+)?:?$| \.\.\.$", ""),
    // Octave saves a variable's name in a comment, and a range as its start, end and step.
    ("#", r"(?m)^# name: (.*)((?:\n# (?:type|rows|columns|ndims):.*)*)", "$1 ="),
    ("#", r"(?m)^# base, limit.*\n *(\S+) (\S+) (\S+)", "$1:$3:$2"),
    // MATLAB and Octave print a name, a common factor and then rows, which get brackets here.
    ("=:", r"(?m)(\w *=(?: *\n\s*\S+ \*)?|^(?i:snr|e[bs]/?n[0o]|[bsf]er|bler)[\w ()\[\]]*:) *((?:\n\s*(?:- )?(?:(?:-?[.\d][-+.\deE]*|(?i:nan))[ \t,;]*)+$)+)", "$1[$2]"),
];

/// `× 10⁻²`, `\cdot 10^{-2}` or `*10**-2` behind a number, or such a power alone.
const POWER: &str = r"(?:([\d.)]) ?(?:[×x*·⋅]|\\+times|\\+cdot) *|(^|[^\w.]))10(?:\^[{(]([-+]?\d+)[})]|(?:\^|\*\*)([-+]?\d+)|<sup>(-?\d+)</sup>|([⁻⁺]?[⁰¹²³⁴-⁹]+))";
/// `a ± b × 10`, with no brackets to say whether the power of ten is also that of `a`.
const SHARED_POWER: &str = r"(?m)(^|[ \t|&,;=])(([\d.]+) *(?:±|\+/?-|\\+pm) *([\d.]+))( ?(?:[×x*·⋅]|\\+times|\\+cdot) *10)";
/// `± b`, or pgfplots' `+- (dx, dy)`.
const TOLERANCE: &str = r"(\d%?|\)) *(?:±|\+/?-|\+=|\\+pm|\\u00b1) *(?:\([^()\n]*\)(?: *-= *\([^()\n]*\))?|(?:0,)?[\d.]+(?:[eE][-+]?\d+)?)";

/// `text` without decoration.
pub(super) fn strip(text: &str, notes: &mut Vec<String>) -> String {
    let apply = |text, rule: &Rule| replaced(text, *rule, &|found, new| found.expand(rule.2, new));
    let text = [WRAPPERS; 3].into_iter().flatten().chain(NOTATION).fold(text.into(), apply);
    // A tolerance is smaller than its value, so `0.04 ± 2 × 10⁻³` keeps its power to itself.
    let text = replaced(text, ("±+\\", SHARED_POWER, ""), &|found, new| {
        let is_shared = found[3].parse::<f64>().ok() > found[4].parse().ok();
        found.expand(if is_shared { "$1($2)$5" } else { "$0" }, new);
    });
    let text = replaced(text, ("^*<⁰¹²³⁴⁵⁶⁷⁸⁹", POWER, ""), &|found, new| {
        found.expand(if found.get(1).is_some() { "${1}e" } else { "${2}1e" }, new);
        let lowered = |c| "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺".chars().zip("0123456789-+".chars()).find(|it| it.0 == c);
        let power = found.iter().skip(3).flatten().flat_map(|power| power.as_str().chars());
        new.extend(power.map(|c| lowered(c).map_or(c, |it| it.1)));
    });
    let plain = apply(text.clone(), &("±+\\", TOLERANCE, "$1"));
    notes.extend((plain != text).then(|| "what follows a ± is left out".into()));
    // That leaves `(1.2)e-3` of `(1.2 ± 0.1)e-3`, and two signs of `7% ± 1%`.
    apply(plain, &(")%", r"\(([\d.]+)\)([eE][-+]?\d)|(\d%)%", "$1$2$3"))
}

/// `text` with what `write` makes of each match. The `signs` spare most files most searches.
fn replaced(text: String, (signs, pattern, _): Rule, write: &Writer) -> String {
    if !signs.chars().any(|sign| text.contains(sign)) {
        return text;
    }
    let replacement = |found: &Captures| {
        let mut new = String::new();
        write(found, &mut new);
        let lost_lines = found[0].matches('\n').count() - new.matches('\n').count();
        new + &"\n".repeat(lost_lines)
    };
    Regex::new(pattern).expect("the patterns are valid").replace_all(&text, replacement).into()
}
