//! The encodings in which people save text. A library for them added 4 s to the first build.

/// The characters of the bytes 0x80 to 0x9f in Windows-1252. Any other byte is its own code point.
const WINDOWS_EXTRAS: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

pub(super) struct Decoded {
    /// With its byte-order mark, and U+FFFD in place of what is malformed.
    pub(super) text: String,
    pub(super) is_malformed: bool,
}

impl Encoding {
    /// The one that a byte-order mark names, or else the likeliest.
    pub(super) fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => Self::Utf8,
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Self::Utf16Le,
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Self::Utf16Be,
            _ if str::from_utf8(bytes).is_ok() => Self::Utf8,
            _ => Self::Windows1252,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Le => "UTF-16LE",
            Self::Utf16Be => "UTF-16BE",
            Self::Windows1252 => "Windows-1252",
        }
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Decoded {
        match self {
            Self::Utf8 => Decoded {
                text: String::from_utf8_lossy(bytes).into_owned(),
                is_malformed: str::from_utf8(bytes).is_err(),
            },
            Self::Utf16Le => utf16(bytes, u16::from_le_bytes),
            Self::Utf16Be => utf16(bytes, u16::from_be_bytes),
            Self::Windows1252 => {
                let letter = |&byte: &u8| match byte {
                    0x80..=0x9f => WINDOWS_EXTRAS[usize::from(byte - 0x80)],
                    _ => char::from(byte),
                };
                Decoded { text: bytes.iter().map(letter).collect(), is_malformed: false }
            }
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    // Half a unit is as malformed as half a surrogate pair.
    units.extend(odd_byte.first().map(|_| 0xd800));
    match String::from_utf16(&units) {
        Ok(text) => Decoded { text, is_malformed: false },
        Err(_) => Decoded { text: String::from_utf16_lossy(&units), is_malformed: true },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> (String, bool) {
        let decoded = Encoding::of(bytes).decode(bytes);
        (decoded.text, decoded.is_malformed)
    }

    #[test]
    fn each_encoding_gives_its_letters() {
        assert_eq!(read(b"\x80 \x96 \x9f \xb5"), ("€ – Ÿ µ".into(), false));
        assert_eq!(read(b"a\0\x35\xd8\x0e\xdf"), ("a𝜎".into(), false));
        assert_eq!(read(b"\xfe\xff\x03\xc3"), ("\u{feff}σ".into(), false));
    }

    #[test]
    fn a_malformed_place_is_marked() {
        for bytes in [&b"\xef\xbb\xbfa\xb5"[..], b"\xff\xfea\0b", b"\xfe\xff\0a\xdc\0"] {
            assert_eq!(read(bytes), ("\u{feff}a\u{fffd}".into(), true));
        }
    }
}
