//! The picture inside a colour map: a PNG with a palette, as a `data:` address.

use base64::Engine;

/// `pixels` are indices into `palette`, in rows from the top. Index 0 is transparent.
pub(super) fn data_address(pixels: &[u8], width: usize, palette: &[[u8; 3]]) -> String {
    let size = [width, pixels.len() / width].map(|length| (length as u32).to_be_bytes());
    // Eight bits a pixel, indexed, with the standard compression and no interlacing.
    let header = [size.as_flattened(), &[8, 3, 0, 0, 0]].concat();
    // Each row starts with its filter: none.
    let rows = pixels.chunks(width).flat_map(|row| [&[0], row].concat());
    let data = miniz_oxide::deflate::compress_to_vec_zlib(&rows.collect::<Vec<u8>>(), 6);
    let mut png = b"\x89PNG\r\n\x1a\n".to_vec();
    for (kind, content) in [
        (b"IHDR", &header[..]),
        (b"PLTE", palette.as_flattened()),
        (b"tRNS", &[0]),
        (b"IDAT", &data),
        (b"IEND", &[]),
    ] {
        let chunk = [kind, content].concat();
        png.extend((content.len() as u32).to_be_bytes());
        png.extend(&chunk);
        png.extend(crc32fast::hash(&chunk).to_be_bytes());
    }
    let encoded = base64::engine::general_purpose::STANDARD.encode(png);
    format!("data:image/png;base64,{encoded}")
}
