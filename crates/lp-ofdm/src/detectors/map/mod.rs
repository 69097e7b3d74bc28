//! Our addition: the exact MAP deprecoder of the paper's reference \[4\], extrinsic in and out.

mod fast;
mod literal;

pub(crate) use fast::Fast;
pub(crate) use literal::literal;
