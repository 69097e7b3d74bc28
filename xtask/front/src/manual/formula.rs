//! TeX as MathML, which browsers set without a script.

use crate::failure::{Failure, Result};

/// The MathML of `tex`, on a line of its own if it `is_displayed`.
#[cfg(not(target_arch = "wasm32"))]
pub(super) fn mathml(tex: &str, is_displayed: bool) -> Result<String> {
    use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};

    let refused = |cause: String| Failure::Run(format!("the formula {tex}: {cause}"));
    let converter =
        LatexToMathML::new(MathCoreConfig::default()).map_err(|it| refused(it.0.to_string()))?;
    let display = if is_displayed { MathDisplay::Block } else { MathDisplay::Inline };
    let converted = converter.convert_with_local_state(tex, display);
    Ok(converted.map_err(|error| refused(error.to_string()))?.mathml)
}

/// The static site's engine converts no page, so it is built without the library.
#[cfg(target_arch = "wasm32")]
pub(super) fn mathml(tex: &str, _: bool) -> Result<String> {
    Err(Failure::Run(format!("the engine cannot set the formula {tex}")))
}
