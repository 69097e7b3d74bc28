//! TeX as MathML, which browsers set without a script.

use crate::failure::{Failure, Result};

/// A line of formulas. Browsers break no MathML, so it is cut at its wide gaps, where a narrow
/// window may then begin a new line.
pub(super) fn displayed(tex: &str) -> Result<String> {
    let parts = tex.split("\\qquad").filter(|part| !part.trim().is_empty());
    let parts: Result<String> = parts.map(|part| mathml(part, true)).collect();
    // A gap within braces or a matrix leaves parts that are no formulas.
    Ok(format!("<div class=\"formulas\">{}</div>", parts.or_else(|_| mathml(tex, true))?))
}

/// The MathML of `tex`, in the larger style of a line of its own if it `is_displayed`.
#[cfg(not(target_arch = "wasm32"))]
pub(super) fn mathml(tex: &str, is_displayed: bool) -> Result<String> {
    use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};

    let refused = |cause: String| Failure::Run(format!("the formula {tex}: {cause}"));
    let converter =
        LatexToMathML::new(MathCoreConfig::default()).map_err(|it| refused(it.0.to_string()))?;
    let display = if is_displayed { MathDisplay::Block } else { MathDisplay::Inline };
    let converted = converter.convert_with_local_state(tex, display);
    let mathml = converted.map_err(|error| refused(error.to_string()))?.mathml;

    // Chromium drops a large bracket below the line if it is the whole base of an exponent or an
    // index. An empty letter before it makes the base an ordinary group.
    let group = |part: &str| match part.rsplit_once("<mo ") {
        Some((before, bracket))
            if bracket.contains("minsize")
                && ["<msup>", "<msub>", "<msubsup>"].iter().any(|tag| before.ends_with(tag)) =>
        {
            format!("{before}<mrow><mi></mi><mo {bracket}</mrow>")
        }
        _ => part.into(),
    };
    Ok(mathml.split_inclusive("</mo>").map(group).collect())
}

/// The static site's engine converts no page, so it is built without the library.
#[cfg(target_arch = "wasm32")]
pub(super) fn mathml(tex: &str, _: bool) -> Result<String> {
    Err(Failure::Run(format!("the engine cannot set the formula {tex}")))
}
