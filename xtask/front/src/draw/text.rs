//! Text with subscripts and superscripts: its size, its line breaks and its XML.

use super::colour::Colour;
use super::geometry::{Point, Px, point};
use super::metrics;

/// The distance between baselines, in font sizes.
const LEADING: f64 = 1.3;
/// The size of a script relative to its base.
const SCRIPT_SCALE: f64 = 0.72;
/// Scripts nested deeper than this would be too small to read, and stay as typed.
const MAX_DEPTH: usize = 3;
/// The usual fonts take about this share of the room that the widest one needs.
const USUAL_WIDTH: f64 = 0.88;

#[derive(Clone, Copy, Debug)]
pub(super) struct Font {
    pub size: f64,
    pub bold: bool,
    pub colour: Colour,
}

impl Font {
    pub(super) const fn plain(size: f64) -> Self {
        Self { size, bold: false, colour: Colour::INK }
    }

    pub(super) const fn bold(size: f64) -> Self {
        Self { bold: true, ..Self::plain(size) }
    }

    pub(super) const fn muted(size: f64) -> Self {
        Self { colour: Colour::MUTED, ..Self::plain(size) }
    }

    pub(super) fn line_height(self) -> f64 {
        LEADING * self.size
    }

    /// The most pixels that `glyphs` take.
    fn advance(self, glyphs: &[Glyph]) -> f64 {
        let width = |glyph: &Glyph| metrics::width(glyph.character, self.bold) * glyph.level.scale;
        self.size * glyphs.iter().map(width).sum::<f64>()
    }
}

/// The size and height of a script, in font sizes.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Level {
    scale: f64,
    rise: f64,
}

impl Level {
    const BASE: Self = Self { scale: 1.0, rise: 0.0 };

    fn script(self, sign: char) -> Self {
        let rise = if sign == '^' { 0.4 } else { -0.24 };
        Self { scale: self.scale * SCRIPT_SCALE, rise: self.rise + rise * self.scale }
    }
}

#[derive(Clone, Copy, Debug)]
struct Glyph {
    character: char,
    level: Level,
}

/// Lines of text in one font.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub font: Font,
    lines: Vec<Vec<Glyph>>,
}

impl Text {
    /// `markup`, broken only where it says so. Empty markup has no lines.
    pub(super) fn new(markup: &str, font: Font) -> Self {
        Self::wrapped(markup, font, f64::INFINITY)
    }

    /// `markup` in lines no wider than `width`.
    pub(super) fn wrapped(markup: &str, font: Font, width: f64) -> Self {
        let lines = markup.lines().flat_map(|line| wrap(&parse(line), font, width));
        Self { font, lines: lines.collect() }
    }

    /// Its width in the widest common font, and its height.
    pub(super) fn size(&self) -> Point {
        let widest = self.lines.iter().map(|line| self.font.advance(line)).fold(0.0, f64::max);
        point(widest, self.lines.len() as f64 * self.font.line_height())
    }

    /// The content of a `<text>` element for each line.
    pub(super) fn xml_lines(&self) -> impl Iterator<Item = String> {
        self.lines.iter().map(|line| xml(line, self.font))
    }

    /// All of it as XML text, without scripts.
    pub(super) fn flat_xml(&self) -> String {
        self.lines.iter().map(|line| escaped(line)).collect::<Vec<_>>().join(" ")
    }
}

/// Resolves `_{..}` and `^{..}`. Braces that belong to neither, or never close, are text.
fn parse(line: &str) -> Vec<Glyph> {
    let characters: Vec<char> = line.chars().collect();
    let mut closing = vec![None; characters.len() + 1];
    let mut open = Vec::new();
    for (i, &character) in characters.iter().enumerate() {
        match character {
            '{' => open.push(i),
            '}' => open.pop().into_iter().for_each(|start| closing[start] = Some(i)),
            _ => {}
        }
    }
    let mut glyphs = Vec::new();
    let mut scripts: Vec<(usize, Level)> = Vec::new();
    let mut rest = characters.into_iter().enumerate();
    while let Some((i, character)) = rest.next() {
        let (end, level) = scripts.last().copied().unwrap_or((usize::MAX, Level::BASE));
        match (character, closing[i + 1]) {
            _ if i == end => drop(scripts.pop()),
            ('_' | '^', Some(end)) if scripts.len() < MAX_DEPTH => {
                scripts.push((end, level.script(character)));
                rest.next();
            }
            _ => glyphs.push(Glyph { character: printable(character), level }),
        }
    }
    glyphs
}

/// XML has no way to write most control characters.
fn printable(character: char) -> char {
    match character {
        '\t' => ' ',
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// Breaks at spaces, and within a word only if it is wider than a line.
fn wrap(mut rest: &[Glyph], font: Font, width: f64) -> Vec<Vec<Glyph>> {
    let mut lines = Vec::new();
    loop {
        let mut used = 0.0;
        let overflows = |glyph: &Glyph| {
            used += font.advance(&[*glyph]);
            used > width + 1e-9
        };
        let Some(full) = rest.iter().position(overflows).filter(|_| rest.len() > 1) else {
            lines.push(rest.to_vec());
            return lines;
        };
        let is_space = |glyph: &Glyph| glyph.character == ' ' && glyph.level == Level::BASE;
        let space = rest[..=full].iter().rposition(is_space);
        lines.push(rest[..space.unwrap_or(full.max(1))].to_vec());
        rest = &rest[space.map_or(full.max(1), |space| space + 1)..];
    }
}

/// Scripts move by `dy`, since not every browser knows `baseline-shift`.
fn xml(line: &[Glyph], font: Font) -> String {
    let size = font.size;
    let mut xml = String::new();
    let (mut last, mut last_width, mut overhang) = (Level::BASE, 0.0, 0.0);
    // Rounded first, so that the steps up and down cancel.
    let height = |level: Level| (level.rise * size * 10.0).round() / 10.0;
    for run in line.chunk_by(|a, b| a.level == b.level) {
        let (level, width) = (run[0].level, USUAL_WIDTH * font.advance(run));
        let stacked = level.scale == last.scale && level.rise * last.rise < 0.0;
        let dx = if stacked { -last_width } else { overhang };
        overhang = if stacked { (last_width - width).max(0.0) } else { 0.0 };
        if level == last {
            xml += &escaped(run);
        } else {
            let dx = if dx == 0.0 { String::new() } else { format!(r#" dx="{}""#, Px(dx)) };
            let (dy, size) = (Px(height(last) - height(level)), Px(level.scale * size));
            xml += &format!(r#"<tspan{dx} dy="{dy}" font-size="{size}">{}</tspan>"#, escaped(run));
        }
        (last, last_width) = (level, width);
    }
    xml
}

fn escaped(glyphs: &[Glyph]) -> String {
    let text: String = glyphs.iter().map(|glyph| glyph.character).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[cfg(test)]
mod tests {
    use super::*;

    const FONT: Font = Font::plain(10.0);

    fn lines(markup: &str, width: f64) -> Vec<String> {
        Text::wrapped(markup, FONT, width).xml_lines().collect()
    }

    #[test]
    fn a_script_returns_to_the_baseline() {
        let xml = r#"E<tspan dy="2.4" font-size="7.2">b</tspan><tspan dy="-2.4" font-size="10">/N</tspan>"#;
        assert_eq!(lines("E_{b}/N", 100.0), [xml]);
    }

    #[test]
    fn a_superscript_stands_above_a_subscript() {
        assert!(lines("G_{1}^{H}", 100.0)[0].contains(r#"dx="-4.1" dy="-6.4""#));
    }

    #[test]
    fn anything_else_is_text() {
        assert_eq!(lines("a_b {c} d^{e", 100.0), ["a_b {c} d^{e"]);
        assert_eq!(lines("<a>&\u{0}\t", 100.0), ["&lt;a&gt;&amp;\u{fffd} "]);
    }

    #[test]
    fn width_follows_the_characters_not_the_bytes() {
        let width = |markup| Text::new(markup, FONT).size().x;
        assert!(width("WWW") > 3.0 * width("iii"));
        assert!(width("ρρρ") < width("mmm"));
        assert_eq!(width("s\u{302}"), width("s"));
        assert!(width("x_{12}") < width("x12"));
    }

    #[test]
    fn lines_break_at_spaces_and_lose_nothing() {
        assert_eq!(lines("00 00 00\n0", 30.0), ["00 00", "00", "0"]);
        assert_eq!(lines("0123456789", 26.0), ["0123", "4567", "89"]);
        assert_eq!(lines("ab", 0.0), ["a", "b"]);
    }
}
