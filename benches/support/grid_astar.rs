//! A plain eight-connected A* on the inflated grid, as a yardstick.

#![allow(dead_code, reason = "each benchmark uses a part")]

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hstar::{Grid, Point, Settings};
use nalgebra::{Point2, Similarity2};
use rayon::prelude::*;

/// Whole numbers in about the ratio 1 : √2.
const STRAIGHT: u32 = 70;
const DIAGONAL: u32 = 99;

pub struct GridAStar {
    width: usize,
    /// What a step on to each cell counts for, in 128ths, or 0 where the robot has no room.
    rates: Vec<u16>,
    cells_to_map: Similarity2<f64>,
}

impl GridAStar {
    pub fn new(grid: &Grid, cells_to_map: Similarity2<f64>, settings: &Settings) -> Self {
        let width = grid.width();
        let rate = |cell: usize| {
            let (x, y) = (cell % width, cell / width);
            let centre = cells_to_map * Point2::new(x as f64 + 0.5, y as f64 + 0.5);
            128 * u16::from(grid.is_clear(&[centre.into()], settings))
        };
        let rates = (0..grid.cells().len()).into_par_iter().map(rate).collect();
        Self::weighted(width, rates, cells_to_map)
    }

    pub fn weighted(width: usize, mut rates: Vec<u16>, cells_to_map: Similarity2<f64>) -> Self {
        let last = rates.len() - width;
        rates[..width].fill(0);
        rates[last..].fill(0);
        rates.chunks_mut(width).for_each(|row| (row[0], row[width - 1]) = (0, 0));
        Self { width, rates, cells_to_map }
    }

    /// The path's weighted length in metres.
    pub fn search(&self, ends: [Point; 2]) -> Option<f64> {
        let [start, goal] = ends.map(|end| {
            let cell = self.cells_to_map.inverse_transform_point(&end.into());
            [cell.x as usize, cell.y as usize]
        });
        let estimate = |[x, y]: [usize; 2]| {
            let (across, up) = (x.abs_diff(goal[0]) as u32, y.abs_diff(goal[1]) as u32);
            STRAIGHT * across.max(up) + (DIAGONAL - STRAIGHT) * across.min(up)
        };
        // Lengths count from 1, so that untouched memory means unseen.
        let mut lengths = vec![0; self.rates.len()];
        lengths[start[1] * self.width + start[0]] = 1;
        let mut queue = BinaryHeap::from([(Reverse(0), 1, start.map(|index| index as u32))]);
        while let Some((_, length, at)) = queue.pop() {
            let [x, y] = at.map(|index| index as usize);
            if [x, y] == goal {
                return Some(
                    f64::from(length - 1) / f64::from(STRAIGHT) * self.cells_to_map.scaling(),
                );
            }
            if length > lengths[y * self.width + x] || self.rates[y * self.width + x] == 0 {
                continue;
            }
            for next_y in y - 1..=y + 1 {
                for next_x in x - 1..=x + 1 {
                    let cell = next_y * self.width + next_x;
                    let step = if next_x == x || next_y == y { STRAIGHT } else { DIAGONAL };
                    let next = length + step * u32::from(self.rates[cell]) / 128;
                    if self.rates[cell] > 0 && (lengths[cell] == 0 || next < lengths[cell]) {
                        lengths[cell] = next;
                        queue.push((
                            Reverse(next + estimate([next_x, next_y])),
                            next,
                            [next_x as u32, next_y as u32],
                        ));
                    }
                }
            }
        }
        None
    }
}
