//! What a person expects of a text display. It knows nothing of addresses.

use hd44780_rw::Direction;

/// Rows of characters, and a cursor.
#[derive(Clone)]
pub struct Grid {
    cells: Vec<Vec<char>>,
    row: usize,
    /// One step off either end of the row, once that is full.
    column: isize,
    pub direction: Direction,
}

impl Grid {
    pub fn new(rows: usize, columns: usize) -> Self {
        Self {
            cells: vec![vec![' '; columns]; rows],
            row: 0,
            column: 0,
            direction: Direction::Right,
        }
    }

    pub fn rows(&self) -> Vec<String> {
        self.cells.iter().map(String::from_iter).collect()
    }

    pub fn goto(&mut self, row: usize, column: usize) {
        self.row = row;
        self.column = column as isize;
    }

    pub fn clear(&mut self) {
        for row in &mut self.cells {
            row.fill(' ');
        }
        self.goto(0, 0);
    }

    /// Takes another grid's text, and keeps its own cursor.
    pub fn copy_text(&mut self, other: &Self) {
        self.cells = other.cells.clone();
    }

    pub fn print(&mut self, text: &str) {
        for character in text.chars() {
            match character {
                '\n' => self.next_row(),
                _ => self.put(character),
            }
        }
    }

    fn put(&mut self, character: char) {
        if !(0..self.width()).contains(&self.column) {
            self.next_row();
        }
        self.cells[self.row][self.column as usize] = character;
        match self.direction {
            Direction::Right => self.column += 1,
            Direction::Left => self.column -= 1,
        }
    }

    fn next_row(&mut self) {
        self.row = (self.row + 1) % self.cells.len();
        self.column = match self.direction {
            Direction::Right => 0,
            Direction::Left => self.width() - 1,
        };
    }

    fn width(&self) -> isize {
        self.cells[0].len() as isize
    }
}
