//! Colours that readers with any common colour blindness can tell apart.

use std::fmt;

/// Red, green and blue, as `0xRRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Colour(pub u32);

impl Colour {
    pub(super) const WHITE: Self = Self(0xffffff);
    /// Text and outlines.
    pub(super) const INK: Self = Self(0x1f2328);
    /// Text of second rank.
    pub(super) const MUTED: Self = Self(0x57606a);
    /// The background of boxes and of alternate rows.
    pub(super) const SHADE: Self = Self(0xf3f5f8);

    /// The colour of a family of curves: six of Okabe and Ito's, then four darker ones.
    pub(super) fn of_family(family: usize) -> Self {
        const PALETTE: [u32; super::FAMILIES] = [
            0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x332288, 0x882255,
            0x999933, 0x666666,
        ];
        Self(PALETTE[family % PALETTE.len()])
    }

    /// The colour at this share of a ramp that ends in this one. The first family's passes through
    /// red and violet, and any other starts out greyer.
    ///
    /// No colour of it is pale: a dark page inverts its pictures, and pale turns nearly black.
    pub(super) fn earlier(self, share: f64) -> Self {
        if self == Self::of_family(0) {
            return Self::along(&[0xf4705a, 0xd050a8, 0x8058d0, self.0], share);
        }
        self.mixed(Self(0x909090), 0.75 * (1.0 - share))
    }

    /// The colour of a curve that recedes: greyer, and for the reason given above not pale.
    pub(super) fn faint(self) -> Self {
        self.mixed(Self(0x9c9c9c), 0.4)
    }

    /// The colour of a family that must stand out from a figure's: black, and three deep colours.
    pub(super) fn standing_out(family: usize) -> Self {
        const PALETTE: [u32; 4] = [0x000000, 0xb0002a, 0x5b1fa8, 0x6b4a00];
        Self(PALETTE[family % PALETTE.len()])
    }

    pub(super) fn from_rgb([red, green, blue]: [u8; 3]) -> Self {
        Self(u32::from_be_bytes([0, red, green, blue]))
    }

    pub(super) fn rgb(self) -> [u8; 3] {
        let [_, rgb @ ..] = self.0.to_be_bytes();
        rgb
    }

    /// This colour with a share of `other` mixed in.
    pub(super) fn mixed(self, other: Self, share: f64) -> Self {
        let (from, to) = (self.rgb().map(f64::from), other.rgb().map(f64::from));
        Self::from_rgb([0, 1, 2].map(|i| (from[i] + share * (to[i] - from[i])).round() as u8))
    }

    /// The colour this share of the way along evenly spaced `stops`.
    pub(super) fn along(stops: &[u32], share: f64) -> Self {
        let place = share.clamp(0.0, 1.0) * (stops.len() - 1) as f64;
        let stop = (place as usize).min(stops.len() - 2);
        Self(stops[stop]).mixed(Self(stops[stop + 1]), place - stop as f64)
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}
