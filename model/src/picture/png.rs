//! A picture as PNG.

use super::{
    Picture,
    face::{Face, Surface},
};

/// Pixels from one dot to the next, of which the last is the gap between them.
const DOT_PITCH: usize = 6;

impl Picture {
    /// A PNG image.
    pub fn png(&self) -> Vec<u8> {
        let face = Face::of(self);
        let width = face.width * DOT_PITCH;
        let height = face.height * DOT_PITCH;
        let mut pixels = Vec::new();
        for y in 0..height {
            for x in 0..width {
                pixels.extend(surface_at_pixel(&face, x, y).rgb());
            }
        }
        encode(width as u32, height as u32, &pixels)
            .expect("the size matches the pixels, and a vector takes every write")
    }
}

fn surface_at_pixel(face: &Face<'_>, x: usize, y: usize) -> Surface {
    let surface = face.surface(x / DOT_PITCH, y / DOT_PITCH);
    let is_dot = matches!(surface, Surface::DotOn(_) | Surface::DotOff);
    let is_gap = x % DOT_PITCH == DOT_PITCH - 1 || y % DOT_PITCH == DOT_PITCH - 1;
    if is_dot && is_gap {
        Surface::Glass
    } else {
        surface
    }
}

fn encode(width: u32, height: u32, rgb: &[u8]) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let mut image = encoder.write_header()?;
    image.write_image_data(rgb)?;
    image.finish()?;
    Ok(file)
}
