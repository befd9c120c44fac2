//! A plain eight-connected A* on the inflated grid, as a yardstick.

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
    /// The cells whose centres have room for the robot. Those on the border never do.
    is_open: Vec<bool>,
    cells_to_map: Similarity2<f64>,
}

impl GridAStar {
    pub fn new(grid: &Grid, cells_to_map: Similarity2<f64>, settings: &Settings) -> Self {
        let (width, height) = (grid.width(), grid.height());
        let has_room = |cell: usize| {
            let (x, y) = (cell % width, cell / width);
            let centre = cells_to_map * Point2::new(x as f64 + 0.5, y as f64 + 0.5);
            (1..width - 1).contains(&x)
                && (1..height - 1).contains(&y)
                && grid.is_clear(&[centre.into()], settings)
        };
        Self {
            width,
            is_open: (0..width * height).into_par_iter().map(has_room).collect(),
            cells_to_map,
        }
    }

    /// The path's length in metres.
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
        let mut lengths = vec![0; self.is_open.len()];
        lengths[start[1] * self.width + start[0]] = 1;
        let mut queue = BinaryHeap::from([(Reverse(0), 1, start.map(|index| index as u32))]);
        while let Some((_, length, at)) = queue.pop() {
            let [x, y] = at.map(|index| index as usize);
            if [x, y] == goal {
                return Some(
                    f64::from(length - 1) / f64::from(STRAIGHT) * self.cells_to_map.scaling(),
                );
            }
            if length > lengths[y * self.width + x] || !self.is_open[y * self.width + x] {
                continue;
            }
            for next_y in y - 1..=y + 1 {
                for next_x in x - 1..=x + 1 {
                    let cell = next_y * self.width + next_x;
                    let next =
                        length + if next_x == x || next_y == y { STRAIGHT } else { DIAGONAL };
                    if self.is_open[cell] && (lengths[cell] == 0 || next < lengths[cell]) {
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
