//! Prints the name of each flashed board, one a line, for the build scripts.

fn main() {
    for board in hil_boards::flashed() {
        println!("{}", board.name);
    }
}
