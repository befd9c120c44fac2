//! A map's image as grey levels and transparency.

use std::io::Cursor;
use std::path::Path;

use image::{ImageFormat, ImageReader};

use crate::support::error::{Error, Result};
use crate::support::limits;

pub struct Picture {
    pub width: usize,
    pub height: usize,
    channels: usize,
    samples: Vec<u8>,
}

impl Picture {
    pub fn read(path: &Path) -> Result<Self> {
        let failed = |cause: &dyn std::fmt::Display| Error::file(path, None, cause);
        let mut bytes = super::text::read_bytes(path, &limits::IMAGE_BYTES)?;
        if matches!(bytes[..], [b'P', b'1'..=b'3', ..]) {
            blank_comments(&mut bytes);
        }
        let (format, most_pixels_a_byte) = match image::guess_format(&bytes) {
            // The decoder would fill the rest with grey and say nothing.
            Ok(ImageFormat::Jpeg) if !has_jpeg_end(&bytes) => {
                return Err(failed(&"the JPEG is cut short"));
            }
            Ok(format @ ImageFormat::Pnm) => (format, 8),
            Ok(
                format @ (ImageFormat::Png
                | ImageFormat::Bmp
                | ImageFormat::Jpeg
                | ImageFormat::Tiff),
            ) => (format, 10_000),
            _ => return Err(failed(&"this is not a PGM, PPM, PNG, BMP, JPEG or TIFF image")),
        };

        // The header is checked before anything is allocated on its word.
        let (open, size) =
            (|| ImageReader::with_format(Cursor::new(&bytes), format), bytes.len() as u64);
        let (width, height) = open().into_dimensions().map_err(|e| failed(&e))?;
        let pixels = u64::from(width) * u64::from(height);
        limits::CELLS.check(pixels as usize).map_err(|e| failed(&e))?;
        if pixels > size.saturating_mul(most_pixels_a_byte) {
            return Err(failed(&format!(
                "the header says {width} x {height} pixels, but the file has only {size} bytes"
            )));
        }

        let mut reader = open();
        let mut allowance = image::Limits::default();
        allowance.max_alloc = Some(16 * pixels + (64 << 20));
        reader.limits(allowance);
        let image = reader.decode().map_err(|e| failed(&e))?;
        let channels = usize::from(image.color().channel_count());
        let samples = match channels {
            1 => image.into_luma8().into_raw(),
            2 => image.into_luma_alpha8().into_raw(),
            3 => image.into_rgb8().into_raw(),
            _ => image.into_rgba8().into_raw(),
        };
        Ok(Self { width: width as usize, height: height as usize, channels, samples })
    }

    /// Each pixel's grey level and whether it is opaque, from the bottom row up.
    pub fn pixels(&self) -> impl Iterator<Item = (u8, bool)> {
        // Rec. 601, as in Nav2's image library.
        let luma = |r: u8, g: u8, b: u8| {
            ((299 * u32::from(r) + 587 * u32::from(g) + 114 * u32::from(b) + 500) / 1000) as u8
        };
        let rows = self.samples.rchunks((self.width * self.channels).max(1));
        rows.flat_map(|row| row.chunks_exact(self.channels)).map(move |pixel| match *pixel {
            [grey, alpha] => (grey, alpha == 255),
            [r, g, b] => (luma(r, g, b), true),
            [r, g, b, alpha] => (luma(r, g, b), alpha == 255),
            _ => (pixel[0], true),
        })
    }
}

/// The decoder takes comments only in the header of an ASCII image; Nav2 takes them anywhere.
fn blank_comments(bytes: &mut [u8]) {
    let mut is_comment = false;
    for byte in bytes {
        is_comment = *byte == b'#' || (is_comment && !matches!(*byte, b'\n' | b'\r'));
        if is_comment {
            *byte = b' ';
        }
    }
}

fn has_jpeg_end(bytes: &[u8]) -> bool {
    bytes.windows(2).rev().take(4096).any(|pair| pair == [0xFF, 0xD9])
}
