//! The small charts on the morning's page.

use hil_console::terminal::count;
use maud::{Markup, html};

use crate::{
    outcome::{Drift, Totals},
    report::{
        history::words as history_words,
        page::{GREEN, GREY, PURPLE, RED, YELLOW},
        words::date,
    },
};

/// From one run's bar to the next.
const BAR_PITCH: usize = 12;
const BAR_WIDTH: usize = 10;
const TALLEST_BAR: f64 = 60.0;

/// A module's clear time, by run.
pub fn sparkline(drift: &Drift) -> Markup {
    let colour = if drift.drifting { RED } else { GREY };
    let points = sparkline_points(&drift.clear_us);
    html! {
        svg viewBox="0 0 140 24" width="140" role="img" aria-label="Clear time by run" {
            polyline fill="none" stroke-width="2" stroke=(colour) points=(points) {}
        }
    }
}

fn sparkline_points(values: &[f64]) -> String {
    let low = values.iter().copied().fold(f64::MAX, f64::min);
    let high = values.iter().copied().fold(0.0, f64::max);
    let middle = low.midpoint(high);
    // At least a tenth either side of the middle, so that noise does not look like drift.
    let half_range = (high - middle).max(middle / 10.0);
    let steps = values.len().saturating_sub(1).max(1) as f64;

    let mut points = String::new();
    for (index, value) in values.iter().enumerate() {
        let x = 2.0 + 136.0 * index as f64 / steps;
        let y = 12.0 - 10.0 * (value - middle) / half_range;
        points += &format!("{x:.1},{y:.1} ");
    }
    points
}

/// One stacked bar for each run, with its caption.
pub fn cases_not_passed(runs: &[Totals]) -> Markup {
    let most = runs.iter().map(not_passed).max().unwrap_or(0).max(1);
    let width = runs.len() * BAR_PITCH;
    html! {
        p.faint {
            "Cases that did not pass, in the last " (count(runs.len(), "run"))
            ": red failed, purple flaky, yellow not tested. The tallest bar is " (most) "."
        }
        svg viewBox={ "0 0 " (width) " 64" } width=(width) role="img"
            aria-label="Cases that did not pass, by run"
        {
            @for (index, run) in runs.iter().enumerate() {
                (bar(run, index * BAR_PITCH, most))
            }
        }
    }
}

fn not_passed(run: &Totals) -> usize {
    run.failed + run.flaky + run.errors
}

fn bar(run: &Totals, x: usize, most: usize) -> Markup {
    // Each layer is drawn over the foot of the one before.
    let layers = [
        (not_passed(run), YELLOW),
        (run.failed + run.flaky, PURPLE),
        (run.failed, RED),
    ];
    let ending = history_words::ending(run.ending);
    let foot = if ending.is_some() { YELLOW } else { GREEN };
    html! {
        g {
            title {
                (date(run.started)) ": "
                (run.failed) " failed, "
                (run.flaky) " flaky, "
                (run.errors) " not tested"
                @if let Some(ending) = ending { ". It " (ending) }
            }
            rect x=(x) y="61" width=(BAR_WIDTH) height="3" fill=(foot) {}
            @for (cases, fill) in layers {
                @let height = (TALLEST_BAR * cases as f64 / most as f64).ceil();
                @let y = TALLEST_BAR - height;
                rect x=(x) y=(y) width=(BAR_WIDTH) height=(height) fill=(fill) {}
            }
        }
    }
}
