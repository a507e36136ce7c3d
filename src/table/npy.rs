//! NumPy's `.npy` format, for real matrices.
//!
//! The header is parsed here because `npyz` allocates and multiplies what a header declares
//! before a caller can check it.

use super::error::Quoted;
use super::matrix::VALUE_LIMIT;

const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) fn is_array(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

/// The values that the start of a file declares, if it holds the whole header of an array.
pub(super) fn declared_values(start: &[u8]) -> Result<Option<usize>, String> {
    let Some(Ok((header, _))) = is_array(start).then(|| split_header(start)) else {
        return Ok(None);
    };
    let (rows, columns) = shape(entry(&header, "shape")?)?;
    Ok(Some(rows * columns))
}

fn entry<'a>(header: &'a str, key: &str) -> Result<&'a str, String> {
    let after = header.split_once(&format!("'{key}'"));
    let value = after.and_then(|(_, rest)| rest.trim_start().strip_prefix(':'));
    value
        .map(str::trim_start)
        .ok_or_else(|| format!("the .npy header has no `{key}`"))
}

/// The number of columns, and the values row after row.
pub(super) fn decode(bytes: &[u8]) -> Result<(usize, Vec<f64>), String> {
    let (header, data) = split_header(bytes)?;
    let entry = |key| entry(&header, key);
    let element = Element::named(entry("descr")?)?;
    let (rows, columns) = shape(entry("shape")?)?;
    let by_columns = match entry("fortran_order")? {
        order if order.starts_with("True") => true,
        order if order.starts_with("False") => false,
        _ => return Err("the .npy header's `fortran_order` is neither True nor False".to_owned()),
    };
    let [down, across] = if by_columns { [1, rows] } else { [columns, 1] };
    let (count, present) = (rows * columns, data.len() / element.width);
    if present < count {
        let (row, column) = (present / down % rows, present / across % columns);
        return Err(format!(
            "truncated: the header declares {rows} × {columns} values, but the data end after {present}, before row {}, column {}",
            row + 1,
            column + 1
        ));
    }
    if data.len() > count * element.width {
        let extra = data.len() - count * element.width;
        return Err(format!(
            "{extra} bytes follow the {rows} × {columns} values that the header declares; save one array to a file"
        ));
    }
    let mut values = Vec::with_capacity(count);
    for row in 0..rows {
        let offsets = (0..columns).map(|column| (row * down + column * across) * element.width);
        values.extend(offsets.map(|offset| element.read(&data[offset..])));
    }
    Ok((columns, values))
}

/// What precedes `rows` × `columns` little-endian doubles.
pub(super) fn header(rows: usize, columns: usize) -> Vec<u8> {
    // The data then start at byte 128, a multiple of 64 as the format asks.
    const LENGTH: usize = 118;
    let entries =
        format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    [
        MAGIC,
        &[1, 0, LENGTH as u8, 0],
        format!("{entries:<0$}\n", LENGTH - 1).as_bytes(),
    ]
    .concat()
}

fn split_header(bytes: &[u8]) -> Result<(String, &[u8]), String> {
    let (length, rest) = match bytes[MAGIC.len()..] {
        [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
        [version @ (0 | 4..), ..] => {
            return Err(format!("version {version} of the .npy format is not known"));
        }
        _ => return Err("truncated inside the .npy header".to_owned()),
    };
    let (header, data) = rest.split_at_checked(length as usize).ok_or_else(|| {
        format!(
            "truncated inside the .npy header, which declares {length} bytes where the file has {}",
            rest.len()
        )
    })?;
    Ok((String::from_utf8_lossy(header).replace('"', "'"), data))
}

fn shape(entry: &str) -> Result<(usize, usize), String> {
    let malformed = || {
        format!(
            "the .npy header's shape {} is malformed",
            Quoted(entry.trim_end())
        )
    };
    let (tuple, _) = entry
        .strip_prefix('(')
        .and_then(|rest| rest.split_once(')'))
        .ok_or_else(malformed)?;
    // As floats, so that no size can overflow.
    let lengths = tuple
        .split(',')
        .map(|length| length.trim().trim_end_matches('L'))
        .filter(|length| !length.is_empty());
    let lengths: Option<Vec<f64>> = lengths
        .map(|length| {
            length
                .parse()
                .ok()
                .filter(|_| length.bytes().all(|byte| byte.is_ascii_digit()))
        })
        .collect();
    let shown = format!("({tuple})");
    let shown = Quoted(&shown);
    let (rows, columns) = match lengths.ok_or_else(malformed)?[..] {
        [columns] => (1.0, columns),
        [rows, columns] => (rows, columns),
        _ => {
            return Err(format!(
                "the array has shape {shown}, but a matrix has two dimensions"
            ));
        }
    };
    if rows == 0.0 || columns == 0.0 {
        Err(format!("the array is empty: its shape is {shown}"))
    } else if rows * columns > VALUE_LIMIT as f64 {
        Err(format!(
            "the header declares shape {shown}, too large for the limit of {VALUE_LIMIT} values"
        ))
    } else {
        Ok((rows as usize, columns as usize))
    }
}

/// A real or integer dtype.
struct Element {
    kind: u8,
    width: usize,
    is_big_endian: bool,
}

impl Element {
    fn named(entry: &str) -> Result<Self, String> {
        let Some((name, _)) = entry
            .strip_prefix('\'')
            .and_then(|rest| rest.split_once('\''))
        else {
            return Err("the array has named fields; save a plain matrix of floats".to_owned());
        };
        match *name.trim_start_matches(['<', '>', '|', '=']).as_bytes() {
            [kind @ b'f', width @ (b'2' | b'4' | b'8')]
            | [kind @ (b'i' | b'u'), width @ (b'1' | b'2' | b'4' | b'8')] => Ok(Self {
                kind,
                width: usize::from(width - b'0'),
                is_big_endian: name.starts_with('>'),
            }),
            [b'c', ..] => Err(format!(
                "the array is complex (dtype {}); save its real part",
                Quoted(name)
            )),
            _ => Err(format!(
                "dtype {} is not an integer or a float of 16, 32 or 64 bits; save the array as float64",
                Quoted(name)
            )),
        }
    }

    fn read(&self, bytes: &[u8]) -> f64 {
        let bytes = bytes[..self.width].iter();
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits = if self.is_big_endian {
            bytes.fold(0, append)
        } else {
            bytes.rfold(0, append)
        };
        let unused = 64 - 8 * self.width;
        match (self.kind, self.width) {
            (b'f', 8) => f64::from_bits(bits),
            (b'f', 4) => f32::from_bits(bits as u32).into(),
            (b'f', _) => half_precision(bits as u16),
            (b'i', _) => ((bits << unused) as i64 >> unused) as f64,
            _ => bits as f64,
        }
    }
}

/// IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction.
fn half_precision(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3ff) / 1024.0;
    let magnitude = match i32::from(bits >> 10 & 0x1f) {
        0 => fraction * 2f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1.0 + fraction) * 2f64.powi(exponent - 15),
    };
    magnitude.copysign(f64::from(bits as i16))
}

#[cfg(test)]
mod tests {
    use super::*;

    const VALUES: [f64; 6] = [1.0, -2.0, 3.0, 0.0, 5.0, 6.0];

    fn array(dtype: &str, fortran_order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
        let header = format!(
            "{{'descr': '{dtype}', 'fortran_order': {fortran_order}, 'shape': {shape}, }}\n"
        );
        [
            MAGIC,
            &[2, 0],
            &(header.len() as u32).to_le_bytes(),
            header.as_bytes(),
            data,
        ]
        .concat()
    }

    #[test]
    fn every_width_byte_order_and_layout_gives_the_same_matrix() {
        let by_columns = [0, 3, 1, 4, 2, 5].map(|index| VALUES[index]);
        let reads = |dtype, order, data: Vec<u8>| {
            let matrix = decode(&array(dtype, order, "(2, 3)", &data));
            assert_eq!(matrix, Ok((3, VALUES.to_vec())), "{dtype}");
        };
        reads("<f8", "False", VALUES.map(f64::to_le_bytes).concat());
        reads(">f8", "False", VALUES.map(f64::to_be_bytes).concat());
        reads("<f8", "True", by_columns.map(f64::to_le_bytes).concat());
        let singles = by_columns.map(|value| (value as f32).to_be_bytes());
        reads(">f4", "True", singles.concat());
        let halves = [0x3c00, 0xc000, 0x4200, 0, 0x4500, 0x4600];
        reads("<f2", "False", halves.map(u16::to_le_bytes).concat());
        let whole = VALUES.map(|value| value as i16);
        reads(">i2", "False", whole.map(i16::to_be_bytes).concat());
        let long = whole.map(i64::from);
        reads("<i8", "False", long.map(i64::to_le_bytes).concat());
    }

    #[test]
    fn a_bad_array_is_refused_with_its_cause() {
        for (dtype, shape, bytes, cause) in [
            ("<f8", "(99999999999999999999999, 4294967296)", 8, "limit"),
            ("<f8", "(2, 3)", 35, "before row 2, column 2"),
            ("<f8", "(2, 3)", 56, "8 bytes follow"),
            ("<f8", "(1, 2, 3)", 48, "two dimensions"),
            ("<f8", "(0, 3)", 0, "empty"),
            ("<f8", "(-2, 3)", 48, "malformed"),
            ("<c16", "(1, 3)", 48, "complex"),
            ("|O", "(2, 3)", 48, "float64"),
        ] {
            let message = decode(&array(dtype, "False", shape, &vec![0; bytes])).unwrap_err();
            assert!(message.contains(cause), "{message}");
        }
    }

    #[test]
    fn a_file_cut_anywhere_is_called_truncated() {
        let whole = [header(2, 3), VALUES.map(f64::to_le_bytes).concat()].concat();
        for length in MAGIC.len()..whole.len() {
            assert!(
                decode(&whole[..length]).unwrap_err().contains("truncated"),
                "{length}"
            );
        }
    }
}
