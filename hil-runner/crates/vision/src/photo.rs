//! Photographs, and the files that they come in.

use std::io::Cursor;

use image::{
    DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Rgb, RgbImage,
    codecs::jpeg::JpegEncoder, metadata::Orientation,
};

use crate::Point;

/// The largest file that is read as a photograph.
pub const MAX_FILE_BYTES: u64 = 256 << 20;
const MAX_MEGAPIXELS: u64 = 64;
/// One cell at one pixel a dot is smaller, so nothing is lost.
const SHORTEST_SIDE: u32 = 8;

const FORMATS: [ImageFormat; 3] = [ImageFormat::Jpeg, ImageFormat::Png, ImageFormat::WebP];

/// Why a file is not a photograph.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum PhotoError {
    #[error("is not a JPEG, PNG or WebP picture")]
    NoPicture,
    #[error("is a damaged picture ({0})")]
    Damaged(String),
    #[error("has {width} by {height} pixels, and the limit is {MAX_MEGAPIXELS} million")]
    TooLarge { width: u32, height: u32 },
    #[error("has only {width} by {height} pixels")]
    TooSmall { width: u32, height: u32 },
}

impl From<ImageError> for PhotoError {
    fn from(error: ImageError) -> Self {
        Self::Damaged(error.to_string().trim().into())
    }
}

/// Pixels, the right way up.
#[derive(Debug, Clone)]
pub struct Photo(RgbImage);

impl Photo {
    /// The format is known by the content. The size is checked before any pixel is decoded.
    pub fn decode(file: &[u8]) -> Result<Self, PhotoError> {
        let format = image::guess_format(file).map_err(|_| PhotoError::NoPicture)?;
        if !FORMATS.contains(&format) {
            return Err(PhotoError::NoPicture);
        }
        let mut decoder = ImageReader::with_format(Cursor::new(file), format).into_decoder()?;
        let (width, height) = decoder.dimensions();
        if u64::from(width) * u64::from(height) > MAX_MEGAPIXELS * 1_000_000 {
            return Err(PhotoError::TooLarge { width, height });
        }
        if width.min(height) < SHORTEST_SIDE {
            return Err(PhotoError::TooSmall { width, height });
        }
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let mut image = DynamicImage::from_decoder(decoder)?;
        image.apply_orientation(orientation);
        Ok(Self(image.into_rgb8()))
    }

    /// `colour` is given the centre of each pixel.
    pub(crate) fn draw(
        width: usize,
        height: usize,
        mut colour: impl FnMut(Point) -> [f32; 3],
    ) -> Self {
        Self(RgbImage::from_fn(width as u32, height as u32, |x, y| {
            let centre = Point::new(x as f32 + 0.5, y as f32 + 0.5);
            Rgb(colour(centre).map(|level| (level + 0.5) as u8))
        }))
    }

    /// A JPEG file, of a quality from 1 to 100.
    pub fn jpeg(&self, quality: u8) -> Vec<u8> {
        let mut file = Vec::new();
        JpegEncoder::new_with_quality(&mut file, quality)
            .encode_image(&self.0)
            .expect("only small pictures are encoded, and a vector takes every write");
        file
    }

    pub fn width(&self) -> usize {
        self.0.width() as usize
    }

    pub fn height(&self) -> usize {
        self.0.height() as usize
    }

    pub fn contains(&self, point: Point) -> bool {
        (0.0..=self.width() as f32).contains(&point.x)
            && (0.0..=self.height() as f32).contains(&point.y)
    }

    /// Row by row.
    pub(crate) fn pixels(&self) -> &[[u8; 3]] {
        self.0.as_raw().as_chunks().0
    }

    /// Between pixels it is interpolated, and outside the edge is repeated.
    pub(crate) fn colour_at(&self, point: Point) -> [f32; 3] {
        let pixels = self.pixels();
        let mut colour = [0.0; 3];
        for (index, weight) in point.nearest_pixels(self.width(), self.height()) {
            for (level, part) in colour.iter_mut().zip(pixels[index]) {
                *level += f32::from(part) * weight;
            }
        }
        colour
    }
}
