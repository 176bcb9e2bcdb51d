//! Any bytes as traffic on I2C. Each pair is a letter for a move, and its operand:
//!
//! | Letter | Move |
//! |---|---|
//! | `S` | A start, and the operand, which is acknowledged |
//! | `W` | The operand, which is acknowledged |
//! | `N` | The operand, which is not |
//! | `P` | A stop |
//! | Any other | SDA and SCL take any of four levels, by the operand's two lowest pairs of bits |

const LEVELS: [char; 4] = ['0', '1', 'x', 'z'];
const STEP_MICROS: usize = 3;

pub fn to_vcd(bytes: &[u8]) -> String {
    // Each step is the levels of SDA and of SCL.
    let mut steps = vec![['1', '1']];
    let (moves, _odd_byte) = bytes.as_chunks();
    for &[letter, operand] in moves {
        match letter {
            b'S' => {
                steps.extend([['1', '1'], ['0', '1']]);
                add_byte(&mut steps, operand, '0');
            }
            b'W' => add_byte(&mut steps, operand, '0'),
            b'N' => add_byte(&mut steps, operand, '1'),
            b'P' => steps.extend([['0', '0'], ['0', '1'], ['1', '1']]),
            _ => steps.push([operand, operand >> 2].map(|bits| LEVELS[usize::from(bits % 4)])),
        }
    }

    let mut text = String::from(
        "$timescale 1us $end $var wire 1 d SDA $end $var wire 1 c SCL $end $enddefinitions $end\n",
    );
    for (number, [sda, scl]) in steps.into_iter().enumerate() {
        text += &format!("#{} {sda}d {scl}c\n", number * STEP_MICROS);
    }
    text
}

fn add_byte(steps: &mut Vec<[char; 2]>, byte: u8, acknowledgement: char) {
    let bits = (0..8)
        .rev()
        .map(|bit| LEVELS[usize::from((byte >> bit) & 1)]);
    for sda in bits.chain([acknowledgement]) {
        steps.extend([[sda, '0'], [sda, '1']]);
    }
    steps.push([acknowledgement, '0']);
}
