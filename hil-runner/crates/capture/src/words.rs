//! What several messages share.

/// A message names no more things than this.
const MOST_LISTED: usize = 40;

pub fn short_list(things: &[String]) -> String {
    if things.is_empty() {
        return "none".to_owned();
    }
    if things.len() <= MOST_LISTED {
        return things.join(", ");
    }
    let (listed, left_out) = things.split_at(MOST_LISTED);
    format!("{} and {} more", listed.join(", "), left_out.len())
}
