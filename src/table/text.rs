//! Bytes to text, in the encodings that editors and spreadsheets save.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::error::{FileError, is_standard_input};
use super::matrix::Use;
use super::npy;

const MEBIBYTE: u64 = 1 << 20;
const TEXT_LIMIT: u64 = 16 * MEBIBYTE;
const DATA_LIMIT: u64 = 2048 * MEBIBYTE;

/// Reads a text file of at most 16 MiB, with every line ending as `\n`. `-` is standard input.
pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    text_of(path, read_bytes(path, TEXT_LIMIT, Use::PLAIN)?)
}

/// Reads a table or an array of at most 2 GiB.
pub(super) fn read_data(path: &Path, usage: Use) -> Result<Vec<u8>, FileError> {
    read_bytes(path, DATA_LIMIT, usage)
}

pub(super) fn text_of(path: &Path, bytes: Vec<u8>) -> Result<String, FileError> {
    decode(bytes).map_err(|cause| FileError::new(path, cause))
}

/// Reads a file, a pipe or standard input, and refuses it if it holds more than `limit` bytes.
///
/// An array that is too large, for the limit on values or for the memory, is refused from its header.
fn read_bytes(path: &Path, limit: u64, usage: Use) -> Result<Vec<u8>, FileError> {
    let unreadable =
        |error: io::Error| FileError::new(path, format_args!("cannot read it: {error}"));
    let too_large = || {
        FileError::new(
            path,
            format_args!("larger than the limit of {} MiB", limit / MEBIBYTE),
        )
    };
    let (source, length): (Box<dyn Read>, u64) = if is_standard_input(path) {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let length = file.metadata().map_err(unreadable)?.len();
        (Box::new(file), length)
    };
    let (mut bytes, mut source) = (Vec::new(), source.take(limit + 1));
    let head = source.by_ref().take(4096).read_to_end(&mut bytes);
    head.map_err(unreadable)?;
    let refuse = |cause: String| FileError::new(path, cause);
    let declared = npy::declared_values(&bytes).map_err(refuse)?;
    if length > limit {
        return Err(too_large());
    }
    match declared {
        // A header that promises more than the file holds is named as such later.
        Some(values) if length == 0 || length >= values as u64 => {
            usage.admit(values, 0.0).map_err(refuse)?
        }
        _ => crate::memory::require(length as f64)
            .map_err(|shortfall| refuse(format!("reading it {shortfall}")))?,
    }
    let rest = (length as usize).saturating_sub(bytes.len());
    bytes
        .try_reserve_exact(rest)
        .map_err(|error| unreadable(error.into()))?;
    // An endless device of zeros is turned away here, not at the limit.
    if bytes.iter().any(|byte| *byte != 0) {
        source.read_to_end(&mut bytes).map_err(unreadable)?;
    }
    if bytes.len() as u64 > limit {
        return Err(too_large());
    }
    Ok(bytes)
}

/// Tries a byte-order mark, then UTF-16 without one, then UTF-8, then Windows-1252.
fn decode(bytes: Vec<u8>) -> Result<String, String> {
    if let Some(advice) = binary_format(&bytes) {
        return Err(advice.to_owned());
    }
    let mut text = match utf16_order(&bytes) {
        Some(unit) => {
            let (pairs, rest) = bytes.as_chunks();
            char::decode_utf16(pairs.iter().copied().map(unit))
                .collect::<Result<String, _>>()
                .ok()
                .filter(|_| rest.is_empty())
                .ok_or("its UTF-16 is cut short or damaged")?
        }
        None => String::from_utf8(bytes).unwrap_or_else(|error| {
            let bytes = error.as_bytes();
            let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
            unmarked.iter().copied().map(windows_1252).collect()
        }),
    };
    // Files joined end to end have marks in the middle too.
    if !text.is_ascii() && text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    // DOS programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\r') {
        text = with_unix_line_endings(text);
    }
    match text.find('\0') {
        Some(offset) => {
            let line = text[..offset].matches('\n').count() + 1;
            Err(format!(
                "line {line}: a zero byte, so this is not a text file, or it is damaged"
            ))
        }
        None => Ok(text),
    }
}

/// Formats that are often mistaken for text, and what to do about each.
fn binary_format(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 8] = [
        (
            b"PK\x03\x04",
            "a zip archive such as .xlsx or .npz, not text; save it as CSV",
        ),
        (
            b"\xd0\xcf\x11\xe0",
            "an Excel workbook, not text; save it as CSV",
        ),
        (b"\x1f\x8b", "compressed with gzip; unpack it first"),
        (b"\x89HDF", "an HDF5 file, not text; save it as CSV"),
        (b"MATLAB 5.0 MAT", "a MATLAB file, not text; save it as CSV"),
        (
            b"\x93NUMPY",
            "a NumPy array, not text; save it as CSV with a header",
        ),
        (b"\xff\xfe\0\0", "UTF-32 text; save it as UTF-8"),
        (b"\0\0\xfe\xff", "UTF-32 text; save it as UTF-8"),
    ];
    SIGNATURES
        .iter()
        .find(|(start, _)| bytes.starts_with(start))
        .map(|(_, advice)| *advice)
}

/// The byte order, if this is UTF-16. Mostly ASCII, it has a mark or a zero in every other byte.
fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    let units = || bytes.chunks_exact(2).take(512);
    let mostly_zero = |half: usize| {
        2 * units()
            .filter(|unit| unit[half] == 0 && unit[1 - half] != 0)
            .count()
            > units().count()
    };
    match bytes {
        [0xef, 0xbb, 0xbf, ..] => None,
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        _ if mostly_zero(1) => Some(u16::from_le_bytes),
        _ => mostly_zero(0).then_some(u16::from_be_bytes),
    }
}

/// It differs from Latin-1 only in the 32 bytes from 0x80.
fn windows_1252(byte: u8) -> char {
    const ROW: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    match byte {
        0x80..0xa0 => ROW.chars().nth(usize::from(byte - 0x80)).unwrap_or('?'),
        _ => char::from(byte),
    }
}

/// Works in place, since a table can be hundreds of megabytes.
fn with_unix_line_endings(text: String) -> String {
    let mut bytes = text.into_bytes();
    let mut previous = 0;
    bytes.retain_mut(|byte| {
        let completes_crlf = previous == b'\r' && *byte == b'\n';
        previous = *byte;
        if *byte == b'\r' {
            *byte = b'\n';
        }
        !completes_crlf
    });
    String::from_utf8(bytes).expect("only ASCII bytes were changed")
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "µ = 1\nb = 2 – Ÿ\n";

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        for ending in ["\n", "\r\n", "\r"] {
            let text = TEXT.replace('\n', ending);
            let marked = format!("\u{feff}{text}");
            for bytes in [
                text.clone().into_bytes(),
                marked.clone().into_bytes(),
                format!("{text}\u{1a}").into_bytes(),
                utf16(&text, u16::to_le_bytes),
                utf16(&text, u16::to_be_bytes),
                utf16(&marked, u16::to_le_bytes),
                utf16(&marked, u16::to_be_bytes),
                [&b"\xb5 = 1"[..], b"b = 2 \x96 \x9f", b""].join(ending.as_bytes()),
            ] {
                assert_eq!(decode(bytes.clone()).as_deref(), Ok(TEXT), "{bytes:?}");
            }
        }
    }

    #[test]
    fn what_is_not_text_is_named() {
        let mut cut = utf16(TEXT, u16::to_le_bytes);
        cut.pop();
        assert!(decode(cut).unwrap_err().contains("cut short"));
        assert!(
            decode(b"PK\x03\x04abc".to_vec())
                .unwrap_err()
                .contains(".xlsx")
        );
        assert!(
            decode(b"abc\ndef\0\0".to_vec())
                .unwrap_err()
                .starts_with("line 2")
        );
    }

    #[test]
    fn a_file_past_the_limit_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(TEXT_LIMIT + 1).unwrap();
        assert!(
            read_text(file.path())
                .unwrap_err()
                .to_string()
                .contains("16 MiB")
        );
    }
}
