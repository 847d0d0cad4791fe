//! A file's bytes to text and back, in the encoding that it came in.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Utf8,
    Utf16 { is_big_endian: bool },
    Windows1252,
}

#[derive(Clone, Copy, Debug)]
pub struct Encoding {
    pub scheme: Scheme,
    has_mark: bool,
    /// Some bytes were no text, so writing the text back would change them.
    is_lossy: bool,
}

pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), &'static str> {
    let (scheme, mark) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err("it is UTF-32; save it as UTF-8"),
        [0xEF, 0xBB, 0xBF, ..] => (Scheme::Utf8, 3),
        [0xFF, 0xFE, ..] => (Scheme::Utf16 { is_big_endian: false }, 2),
        [0xFE, 0xFF, ..] => (Scheme::Utf16 { is_big_endian: true }, 2),
        _ => (unmarked_scheme(bytes), 0),
    };
    let decoder = match scheme {
        Scheme::Utf8 => encoding_rs::UTF_8,
        Scheme::Utf16 { is_big_endian: true } => UTF_16BE,
        Scheme::Utf16 { is_big_endian: false } => UTF_16LE,
        Scheme::Windows1252 => WINDOWS_1252,
    };
    let (text, is_lossy) = decoder.decode_without_bom_handling(&bytes[mark..]);
    Ok((text.into_owned(), Encoding { scheme, has_mark: mark > 0, is_lossy }))
}

/// Spaces and punctuation give UTF-16 text many zero bytes, nearly all on one side of each pair.
fn unmarked_scheme(bytes: &[u8]) -> Scheme {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |side: usize| sample.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if bytes.len().is_multiple_of(2) && even.max(odd) * 10 > sample.len() && even.min(odd) * 8 < even.max(odd) {
        return Scheme::Utf16 { is_big_endian: even > odd };
    }
    if std::str::from_utf8(bytes).is_ok() {
        return Scheme::Utf8;
    }
    // Text in a code page is hardly ever valid UTF-8 by chance, so mostly valid text is UTF-8 with a flaw.
    let wide = |valid: &str| valid.chars().filter(|c| !c.is_ascii()).count();
    let (valid, invalid) = bytes
        .utf8_chunks()
        .fold((0, 0), |(valid, invalid), chunk| (valid + wide(chunk.valid()), invalid + chunk.invalid().len().min(1)));
    if invalid > valid { Scheme::Windows1252 } else { Scheme::Utf8 }
}

impl Encoding {
    /// What the user should know of how the bytes were read.
    pub fn caveat(self) -> Option<&'static str> {
        match self.scheme {
            Scheme::Windows1252 => Some("the file is not UTF-8, and is read as Windows-1252"),
            _ => self.is_lossy.then_some("the file has bytes that are not text; each is read as U+FFFD"),
        }
    }

    pub fn encode(self, text: &str) -> Result<Vec<u8>, &'static str> {
        let marked = format!("{}{text}", if self.has_mark { "\u{feff}" } else { "" });
        match self.scheme {
            _ if self.is_lossy => Err("it has bytes that are not text, which writing would change"),
            Scheme::Utf8 => Ok(marked.into_bytes()),
            Scheme::Utf16 { is_big_endian } => Ok(marked
                .encode_utf16()
                .flat_map(if is_big_endian { u16::to_be_bytes } else { u16::to_le_bytes })
                .collect()),
            Scheme::Windows1252 => match WINDOWS_1252.encode(text) {
                (bytes, _, false) => Ok(bytes.into_owned()),
                _ => Err("the result has characters that Windows-1252 lacks; save the file as UTF-8 first"),
            },
        }
    }
}
