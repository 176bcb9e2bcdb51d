//! The glass as one photograph shows it.

use crate::{DotMap, Shade};

/// Between these, a dot is not known.
const CLEAR_BELOW: f32 = 0.38;
const DARK_ABOVE: f32 = 0.62;

/// Each dot's darkness, from about 0 to about 1.
#[derive(Debug, Clone)]
pub struct View {
    pub(super) darkness: DotMap<f32>,
    pub(super) is_burnt_out: bool,
}

impl View {
    pub fn shades(&self) -> DotMap<Shade> {
        self.darkness.map(|darkness| {
            if darkness < CLEAR_BELOW {
                Shade::Clear
            } else if darkness > DARK_ABOVE {
                Shade::Dark
            } else {
                Shade::Unknown
            }
        })
    }

    /// Whether the exposure is so much higher than in calibration that some dots go far past white.
    pub fn is_burnt_out(&self) -> bool {
        self.is_burnt_out
    }

    /// It has less noise than each of them. There must be one.
    pub fn mean(views: &[Self]) -> Self {
        let mean_at =
            |dot| views.iter().map(|view| view.darkness[dot]).sum::<f32>() / views.len() as f32;
        Self {
            darkness: DotMap::from_fn(views[0].darkness.shape(), mean_at),
            is_burnt_out: views.iter().any(Self::is_burnt_out),
        }
    }
}
