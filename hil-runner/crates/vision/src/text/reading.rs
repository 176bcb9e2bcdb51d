//! What was read from one photograph.

use hd44780_model::{Picture, Rom};

use crate::{DOTS_DOWN, Dot, DotMap, Polarity, Quad, Shade, dots::DOTS_IN_CELL, space::Layout};

/// Stands for a cell that is no known character, or is not clear.
pub const UNSURE: char = char::REPLACEMENT_CHARACTER;

#[derive(Debug, Clone)]
pub(super) enum Content {
    Blank,
    Character {
        character: char,
        rows: [u8; DOTS_DOWN],
        likeness: f32,
    },
    /// A custom glyph, a cursor, or something that cannot be made out.
    Dots([Shade; DOTS_IN_CELL]),
}

impl Content {
    /// Whether it shows something, and every dot of that is known.
    pub fn is_clear(&self) -> bool {
        let shades = self.shades();
        shades.contains(&Shade::Dark) && !shades.contains(&Shade::Unknown)
    }

    pub fn shades(&self) -> [Shade; DOTS_IN_CELL] {
        match self {
            Self::Blank => [Shade::Clear; _],
            Self::Character { rows, .. } => {
                Dot::all_in_cell(0, 0).map(|dot| Shade::in_glyph(rows, dot.x, dot.y))
            }
            Self::Dots(shades) => *shades,
        }
    }

    fn character(&self) -> char {
        match self {
            Self::Blank => ' ',
            Self::Character { character, .. } => *character,
            Self::Dots(_) => UNSURE,
        }
    }
}

/// How a cell stands to the character that it should show.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Agreement {
    Same,
    Unsure,
    Differs,
}

#[derive(Debug, Clone)]
pub struct Reading {
    /// In reading order.
    contents: Vec<Content>,
    dots: DotMap<Shade>,
    layout: Layout,
    pub polarity: Polarity,
}

impl Reading {
    pub(super) fn new(
        contents: Vec<Content>,
        dots: DotMap<Shade>,
        layout: Layout,
        polarity: Polarity,
    ) -> Self {
        Self {
            contents,
            dots,
            layout,
            polarity,
        }
    }

    /// One full-width string for each row.
    pub fn rows(&self) -> Vec<String> {
        let rows = self.contents.chunks(self.layout.shape.columns);
        rows.map(|row| row.iter().map(Content::character).collect())
            .collect()
    }

    /// A dot that is not known is left clear.
    pub fn picture(&self) -> Picture {
        self.dots.picture()
    }

    pub fn unknown_dots(&self) -> usize {
        self.dots.count(Shade::Unknown)
    }

    /// After they have been fitted to the characters.
    pub fn corners(&self) -> Quad {
        self.layout.corners
    }

    pub fn pixels_per_dot(&self) -> f32 {
        self.layout.pixels_per_dot()
    }

    pub fn agreement(&self, row: usize, column: usize, wanted: char) -> Agreement {
        let seen = self.contents[row * self.layout.shape.columns + column].character();
        if seen == UNSURE {
            Agreement::Unsure
        } else if Rom::looks_alike(seen, wanted) {
            Agreement::Same
        } else if wanted == ' ' || seen == ' ' || (wanted.is_ascii() && seen.is_ascii()) {
            Agreement::Differs
        } else {
            // Outside ASCII, the model's shape may not be the module's.
            Agreement::Unsure
        }
    }

    /// A character is not sure if another colour of the photograph surely shows another.
    pub(super) fn less_what_others_dispute(&self, all: &[Self]) -> Self {
        let mut reading = self.clone();
        let others = || all.iter().filter(|other| other.polarity == self.polarity);
        for (index, content) in reading.contents.iter_mut().enumerate() {
            let Content::Character { character, .. } = *content else {
                continue;
            };
            let disputes = |other: &Self| {
                ![character, ' ', UNSURE].contains(&other.contents[index].character())
            };
            if others().any(disputes) {
                *content = Content::Dots(content.shades());
            }
        }
        reading
    }

    /// For choosing between readings of one photograph.
    pub(super) fn merit(&self) -> f32 {
        let each = self.contents.iter().map(|content| match content {
            Content::Character { likeness, .. } => 1.0 + likeness,
            Content::Blank => 1.0,
            Content::Dots(_) if content.is_clear() => 0.5,
            Content::Dots(_) => 0.0,
        });
        each.sum()
    }
}
