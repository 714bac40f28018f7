//! Turns a saved file into text. `encoding_rs` would add its East Asian tables to the wasm for three encodings.

use super::{MAX_BYTES, too_long};
use crate::error::{Error, Result};

/// Windows-1252 from 0x80 to 0x9F; elsewhere it equals Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads UTF-8, UTF-16 (with or without a byte-order mark) or Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.len() > 2 * MAX_BYTES + 2 {
        return Err(too_long());
    }
    let zeros_from = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Error::new("the file is UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ if zeros_from(1) > bytes.len() / 8 => utf16(bytes, u16::from_le_bytes)?,
        _ if zeros_from(0) > bytes.len() / 8 => utf16(bytes, u16::from_be_bytes)?,
        _ => {
            let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
            String::from_utf8(bytes.into()).unwrap_or_else(|_| bytes.iter().map(|&byte| windows_1252(byte)).collect())
        }
    };
    if text.len() > MAX_BYTES {
        return Err(too_long());
    }
    if text.contains('\0') {
        return Err(Error::new("the file is not plain text; save it as UTF-8"));
    }
    Ok(text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, odd) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).map(|unit| unit.ok()).collect::<Option<_>>();
    text.filter(|_| odd.is_empty()).ok_or_else(|| Error::new("the file is damaged UTF-16; save it again as UTF-8"))
}

fn windows_1252(byte: u8) -> char {
    byte.checked_sub(0x80).and_then(|offset| WINDOWS_1252.chars().nth(offset.into())).unwrap_or(byte.into())
}
