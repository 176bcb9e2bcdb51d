//! Searches that need only a score.

/// Ends a climb whose score never stops rising.
const MOST_ROUNDS: usize = 60;

/// Changes one number at a time while that raises the score, in ever smaller steps.
pub fn climb<const N: usize>(
    start: [f32; N],
    first_step: f32,
    last_step: f32,
    mut score: impl FnMut(&[f32; N]) -> f32,
) -> [f32; N] {
    let mut best = start;
    let mut best_score = score(&best);
    let mut step = first_step;
    for _ in 0..MOST_ROUNDS {
        let before = best_score;
        for index in 0..N {
            for change in [step, -step] {
                let mut tried = best;
                tried[index] += change;
                let tried_score = score(&tried);
                if tried_score > best_score {
                    best = tried;
                    best_score = tried_score;
                    break;
                }
            }
        }
        if best_score <= before {
            step /= 2.0;
        }
        if step < last_step {
            break;
        }
    }
    best
}

/// The first of the items with the highest score, and that score.
pub fn best_by<T>(
    items: impl IntoIterator<Item = T>,
    mut score: impl FnMut(&T) -> f32,
) -> Option<(T, f32)> {
    let mut best: Option<(T, f32)> = None;
    for item in items {
        let score = score(&item);
        if best.as_ref().is_none_or(|(_, best)| score > *best) {
            best = Some((item, score));
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_climb_reaches_the_top_of_a_hill() {
        let hill = |[x, y]: &[f32; 2]| -(x - 3.25).abs() - (y + 0.5).abs();

        assert_eq!(climb([0.0, 0.0], 1.0, 0.1, hill), [3.25, -0.5]);
    }
}
