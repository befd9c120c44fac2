//! A map's image as grey levels and transparency.

use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use image::{DynamicImage, ImageFormat, ImageReader};

use crate::error::{Error, Result};
use crate::limits;

pub struct Picture {
    pub width: usize,
    pub height: usize,
    channels: usize,
    samples: Vec<u8>,
}

impl Picture {
    pub fn read(path: &Path) -> Result<Self> {
        let failed = |cause: &dyn std::fmt::Display| Error::file(path, None, cause);
        let open = || {
            ImageReader::open(path)
                .and_then(ImageReader::with_guessed_format)
                .map_err(|e| failed(&e))
        };
        let size = path.metadata().map_err(|e| failed(&e))?.len();

        // The header is checked before anything is allocated on its word.
        let reader = open()?;
        let most_pixels_a_byte = match reader.format() {
            Some(ImageFormat::Pnm) => 8,
            Some(ImageFormat::Jpeg) if !ends_like_jpeg(path) => {
                return Err(failed(&"the JPEG is cut short"));
            }
            Some(ImageFormat::Png | ImageFormat::Bmp | ImageFormat::Jpeg) => 10_000,
            _ => return Err(failed(&"this is not a PGM, PPM, PNG, BMP or JPEG image")),
        };
        let (width, height) = reader.into_dimensions().map_err(|e| failed(&e))?;
        let pixels = u64::from(width) * u64::from(height);
        limits::CELLS.check(pixels as usize).map_err(|e| failed(&e))?;
        if pixels > size.saturating_mul(most_pixels_a_byte) {
            return Err(failed(&format!(
                "the header says {width} x {height} pixels, but the file has only {size} bytes"
            )));
        }

        let mut reader = open()?;
        let mut allowance = image::Limits::default();
        allowance.max_alloc = Some(16 * pixels + (64 << 20));
        reader.limits(allowance);
        let image = reader.decode().map_err(|e| failed(&e))?;
        let channels = usize::from(image.color().channel_count());
        let samples = match channels {
            1 => DynamicImage::into_luma8(image).into_raw(),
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

/// The decoder fills a truncated JPEG with grey and says nothing, so look for its end marker.
fn ends_like_jpeg(path: &Path) -> bool {
    let mut tail = Vec::new();
    let read = std::fs::File::open(path).and_then(|mut file| {
        let size = file.metadata()?.len();
        file.seek(SeekFrom::Start(size.saturating_sub(4096)))?;
        file.read_to_end(&mut tail)
    });
    read.is_ok() && tail.windows(2).any(|pair| pair == [0xFF, 0xD9])
}
