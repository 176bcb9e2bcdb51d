//! Draws the screen in a terminal while the board runs.

use std::{
    io::Write,
    time::{Duration, Instant},
};

use hil_console::terminal;

use crate::world::{World, to_nanos};

const WRAPPING_OFF: &str = "\x1b[?7l";
const WRAPPING_ON: &str = "\x1b[?7h";
const ERASE_BELOW: &str = "\x1b[J";

fn cursor_up(lines: usize) -> String {
    format!("\x1b[{lines}A")
}

pub struct LiveView {
    began: Instant,
    /// What the terminal shows.
    drawn: String,
}

impl LiveView {
    pub fn start() -> Self {
        Self {
            began: Instant::now(),
            drawn: String::new(),
        }
    }

    /// Draws the screen if it has changed, and waits for real time to catch up with the board's.
    pub fn follow(&mut self, world: &World) {
        let screen = world.header.bench.screen();
        let picture = screen.picture().terminal(terminal::has_colour());
        if picture != self.drawn {
            self.redraw(picture);
        }
        let board_time = Duration::from_nanos(to_nanos(world.now).0);
        std::thread::sleep(board_time.saturating_sub(self.began.elapsed()));
    }

    fn redraw(&mut self, picture: String) {
        let mut output = String::from(WRAPPING_OFF);
        if !self.drawn.is_empty() {
            output += &cursor_up(self.drawn.lines().count());
            output += ERASE_BELOW;
        }
        output += &picture;
        output += WRAPPING_ON;
        // Not through `say`, which would drop the cursor movement along with the colour.
        let _ = std::io::stdout().write_all(output.as_bytes());
        self.drawn = picture;
    }
}
