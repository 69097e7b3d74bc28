//! How wide a character can be in whichever font a viewer falls back on.
//!
//! Each width is the largest of DejaVu Sans, Liberation Sans (which has the widths of Arial and
//! Helvetica), Noto Sans and Verdana, rounded up. `.ci/fonts.js` measures the figures in real fonts.

/// From the space to the tilde, in hundredths of the font size.
const REGULAR: [u8; 95] = [
    36, 41, 46, 84, 64, 108, 78, 28, 46, 46, 64, 84, 37, 46, 37, 46, 64, 64, 64, 64, 64, 64, 64,
    64, 64, 64, 46, 46, 84, 84, 84, 56, 102, 69, 69, 73, 78, 67, 62, 78, 76, 43, 50, 70, 56, 91,
    76, 79, 67, 79, 73, 69, 62, 74, 69, 99, 69, 67, 69, 46, 46, 46, 84, 64, 64, 62, 64, 55, 64, 62,
    36, 64, 64, 28, 35, 60, 28, 98, 64, 62, 64, 64, 43, 53, 40, 64, 60, 82, 60, 60, 53, 64, 56, 64,
    84,
];
const BOLD: [u8; 95] = [
    35, 46, 59, 87, 72, 128, 88, 34, 55, 55, 72, 87, 38, 48, 38, 69, 72, 72, 72, 72, 72, 72, 72,
    72, 72, 72, 41, 41, 87, 87, 87, 62, 100, 78, 77, 74, 84, 69, 69, 83, 84, 55, 56, 78, 64, 100,
    85, 86, 74, 86, 79, 73, 69, 82, 78, 113, 78, 74, 73, 55, 69, 55, 87, 72, 72, 68, 72, 60, 72,
    68, 44, 72, 72, 35, 41, 68, 35, 106, 72, 69, 72, 72, 50, 60, 48, 72, 66, 98, 67, 66, 60, 72,
    56, 72, 87,
];

/// The width of `character` in font sizes. Outside ASCII, that of the widest of its kind.
pub(super) fn width(character: char, bold: bool) -> f64 {
    let (regular, heavy) = match character {
        ' '..='~' => (REGULAR[character as usize - 32], BOLD[character as usize - 32]),
        '\u{300}'..='\u{36f}' | '\u{200b}'..='\u{200f}' | '\u{20d0}'..='\u{20ff}' => (0, 0),
        '\u{a0}' | '·' => (37, 38),
        '²' | '³' | '¹' | '\u{1d2c}'..='\u{1d6a}' | '\u{2070}'..='\u{209f}' => (55, 60),
        'φ' | 'ψ' | 'ω' | '×' | '÷' | '±' | '−' | '≤' | '≥' => (84, 95),
        'α'..='χ' | 'µ' | 'ß'..='å' | 'ç'..='ÿ' | 'ŝ' | 'ỹ' | '–' => (69, 80),
        'Α'..='Ω' | 'Ẑ' => (88, 98),
        _ => (110, 133),
    };
    f64::from(if bold { heavy } else { regular }) / 100.0
}
