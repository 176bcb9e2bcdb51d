//! Pictures as SVG, PNG and terminal text, in the colours of a yellow-green STN module.

use std::fmt::Write;

use super::Picture;

type Colour = [u8; 3];

const BEZEL: Colour = [0x1C, 0x22, 0x1E];
const GLASS: Colour = [0xA6, 0xC8, 0x3C];
const DOT_OFF: Colour = [0x99, 0xBB, 0x36];
const DOT_ON: Colour = [0x16, 0x2A, 0x12];

/// Sizes in dots: the bezel, and the bezel plus the bare glass inside it.
const BEZEL_WIDTH: usize = 2;
const MARGIN: usize = 4;
const CELL_PITCH: usize = 6;
/// Pixels from one dot to the next, of which one is the gap between them.
const SCALE: usize = 6;

impl Picture {
    /// A standalone SVG image, with a red frame round each (row, column) in `marked`.
    pub fn svg(&self, marked: &[(usize, usize)]) -> String {
        let (width, height) = self.size();
        let hex = |[r, g, b]: Colour| format!("#{r:02x}{g:02x}{b:02x}");
        let (mut off, mut on) = (String::new(), String::new());
        // Each run of dots is one dashed stroke, which keeps a page of many pictures small.
        for y in 0..height {
            let row: Vec<Colour> = (0..width).map(|x| self.colour(x, y)).collect();
            let mut x = 0;
            for run in row.chunk_by(|a, b| a == b) {
                if let Some(path) = [(DOT_OFF, &mut off), (DOT_ON, &mut on)]
                    .into_iter()
                    .find(|p| p.0 == run[0])
                {
                    let _ = write!(path.1, "M{x} {y}.5h{}", run.len());
                }
                x += run.len();
            }
        }
        let frame = |(row, column): &(usize, usize)| {
            let (x, y) = (
                MARGIN + column * CELL_PITCH - 1,
                MARGIN + row * self.row_pitch() - 1,
            );
            format!(
                "M{x}.4 {y}.4h{CELL_PITCH}v{}h-{CELL_PITCH}z",
                self.row_pitch()
            )
        };
        let (inner_width, inner_height) = (width - 2 * BEZEL_WIDTH, height - 2 * BEZEL_WIDTH);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{}\" role=\"img\">\
             <rect width=\"{width}\" height=\"{height}\" rx=\"1.5\" fill=\"{}\"/>\
             <rect x=\"{BEZEL_WIDTH}\" y=\"{BEZEL_WIDTH}\" width=\"{inner_width}\" height=\"{inner_height}\" fill=\"{}\"/>\
             <g stroke-width=\".86\" stroke-dasharray=\".86 .14\"><path stroke=\"{}\" d=\"{off}\"/>\
             <path stroke=\"{}\" d=\"{on}\"/></g><path fill=\"none\" stroke=\"#d11\" stroke-width=\".7\" d=\"{}\"/></svg>",
            width * 4,
            hex(BEZEL),
            hex(GLASS),
            hex(DOT_OFF),
            hex(DOT_ON),
            marked.iter().map(frame).collect::<String>(),
        )
    }

    /// A PNG image.
    pub fn png(&self) -> Vec<u8> {
        let (width, height) = (self.size().0 * SCALE, self.size().1 * SCALE);
        let pixel = |x: usize, y: usize| match self.colour(x / SCALE, y / SCALE) {
            DOT_ON | DOT_OFF if x % SCALE == SCALE - 1 || y % SCALE == SCALE - 1 => GLASS,
            colour => colour,
        };
        let pixels: Vec<u8> = (0..height)
            .flat_map(|y| (0..width).flat_map(move |x| pixel(x, y)))
            .collect();
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        let written = encoder
            .write_header()
            .and_then(|mut image| image.write_image_data(&pixels));
        written.expect("the size matches the pixels, and a vector takes every write");
        file
    }

    /// Lines of half-block characters, one column a dot, with or without ANSI colour.
    pub fn terminal(&self, colour: bool) -> String {
        let (width, height) = self.size();
        let edge = MARGIN - 1;
        let mut text = String::new();
        for y in (edge..height - edge).step_by(2) {
            for x in edge..width - edge {
                let (upper, lower) = (self.colour(x, y), self.colour(x, y + 1));
                if colour {
                    let ([r, g, b], [r2, g2, b2]) = (upper, lower);
                    let _ = write!(text, "\x1b[38;2;{r};{g};{b};48;2;{r2};{g2};{b2}m▀");
                } else {
                    text.push(
                        [' ', '▄', '▀', '█']
                            [usize::from(upper == DOT_ON) * 2 + usize::from(lower == DOT_ON)],
                    );
                }
            }
            text.push_str(if colour { "\x1b[0m\n" } else { "\n" });
        }
        text
    }

    fn row_pitch(&self) -> usize {
        self.cells[0][0].len() + 1
    }

    fn size(&self) -> (usize, usize) {
        (
            self.cells[0].len() * CELL_PITCH - 1 + 2 * MARGIN,
            self.cells.len() * self.row_pitch() - 1 + 2 * MARGIN,
        )
    }

    fn colour(&self, x: usize, y: usize) -> Colour {
        let (width, height) = self.size();
        let inside = |by: usize| (by..width - by).contains(&x) && (by..height - by).contains(&y);
        if !inside(MARGIN) {
            return if inside(BEZEL_WIDTH) { GLASS } else { BEZEL };
        }
        let (x, y, pitch) = (x - MARGIN, y - MARGIN, self.row_pitch());
        match (x % CELL_PITCH, y % pitch) {
            (across, down) if across == CELL_PITCH - 1 || down == pitch - 1 => GLASS,
            (across, down) if self.is_dark(y / pitch, x / CELL_PITCH, across, down) => DOT_ON,
            _ => DOT_OFF,
        }
    }
}
