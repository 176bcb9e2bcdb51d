//! The dots that do not switch, and the faults that they add up to.

use hd44780_model::Fault;

use crate::{DOTS_ACROSS, DOTS_DOWN, Dot, DotMap, Shade};

/// For each dot that does not switch, the shade that it keeps.
#[derive(Debug, Clone, PartialEq)]
pub struct Defects(DotMap<Option<Shade>>);

impl Defects {
    pub(super) fn new(fixed: DotMap<Option<Shade>>) -> Self {
        Self(fixed)
    }

    /// Absent for a good dot.
    pub fn shade_of(&self, dot: Dot) -> Option<Shade> {
        self.0[dot]
    }

    /// How a pattern looks on this glass.
    pub fn spoil(&self, pattern: &DotMap<Shade>) -> DotMap<Shade> {
        DotMap::from_fn(pattern.shape(), |dot| self.0[dot].unwrap_or(pattern[dot]))
    }

    /// What was seen, less the bad dots, which say nothing of what the controller drew.
    pub fn hide(&self, seen: &DotMap<Shade>) -> DotMap<Shade> {
        DotMap::from_fn(seen.shape(), |dot| match self.0[dot] {
            Some(_) => Shade::Unknown,
            None => seen[dot],
        })
    }

    /// Whole rows and columns, and then single dots.
    pub fn faults(&self) -> Vec<Fault> {
        let rows = self.dead_rows();
        let columns = self.dead_columns();
        let mut faults = Vec::new();
        faults.extend(rows.iter().map(|row| Fault::DeadRow(*row as u8)));
        faults.extend(
            columns
                .iter()
                .map(|column| Fault::DeadColumn(*column as u8)),
        );
        for dot in self.0.shape().dots() {
            let is_in_a_line = rows.contains(&dot.down()) || columns.contains(&dot.across());
            let [row, column, x, y] = [dot.row, dot.column, dot.x, dot.y].map(|part| part as u8);
            match self.0[dot] {
                Some(Shade::Dark) => faults.push(Fault::StuckDot(row, column, x, y)),
                Some(_) if !is_in_a_line => faults.push(Fault::DeadDot(row, column, x, y)),
                Some(_) | None => {}
            }
        }
        faults
    }

    /// Whether one column is bad in every cell, as it would be with a stuck data line.
    pub fn may_be_wiring(&self) -> bool {
        let dots_in = |x: usize| self.0.shape().dots().filter(move |dot| dot.x == x);
        (0..DOTS_ACROSS).any(|x| dots_in(x).all(|dot| self.0[dot].is_some()))
    }

    /// A dot in a square of four bad ones that no dead line explains. Dots fail alone or in lines,
    /// so that is more likely something in front of the glass.
    pub(super) fn blot(&self) -> Option<Dot> {
        let (rows, columns) = (self.dead_rows(), self.dead_columns());
        let is_stray = |across: usize, down: usize| {
            across < self.width()
                && down < self.height()
                && self.0[Dot::at(across, down)].is_some()
                && !rows.contains(&down)
                && !columns.contains(&across)
        };
        self.0.shape().dots().find(|dot| {
            let square = [(0, 0), (1, 0), (0, 1), (1, 1)];
            square
                .iter()
                .all(|(x, y)| is_stray(dot.across() + x, dot.down() + y))
        })
    }

    /// A stuck dot with two more beside it. A wire across the glass looks just like that.
    pub(super) fn stuck_line(&self) -> Option<Dot> {
        let stuck: Vec<Dot> = self
            .0
            .shape()
            .dots()
            .filter(|dot| self.0[*dot] == Some(Shade::Dark))
            .collect();
        let touch = |a: &Dot, b: &Dot| {
            a.across().abs_diff(b.across()) <= 1 && a.down().abs_diff(b.down()) <= 1
        };
        stuck
            .iter()
            .copied()
            .find(|dot| stuck.iter().filter(|other| touch(dot, other)).count() >= 3)
    }

    fn dead_rows(&self) -> Vec<usize> {
        let dots_of = |down| (0..self.width()).map(move |across| Dot::at(across, down));
        (0..self.height())
            .filter(|down| self.is_dead(dots_of(*down)))
            .collect()
    }

    fn dead_columns(&self) -> Vec<usize> {
        let dots_of = |across| (0..self.height()).map(move |down| Dot::at(across, down));
        (0..self.width())
            .filter(|across| self.is_dead(dots_of(*across)))
            .collect()
    }

    /// A dead line may have a stuck dot in it.
    fn is_dead(&self, line: impl Iterator<Item = Dot>) -> bool {
        let shades: Vec<_> = line.map(|dot| self.0[dot]).collect();
        let dead = shades.iter().filter(|shade| **shade == Some(Shade::Clear));
        !shades.contains(&None) && dead.count() > shades.len() / 2
    }

    fn width(&self) -> usize {
        self.0.shape().columns * DOTS_ACROSS
    }

    fn height(&self) -> usize {
        self.0.shape().rows * DOTS_DOWN
    }
}
