//! A list of short lists, stored flat.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::cores::Cores;
use crate::error::Result;
use crate::limits::Limit;

#[derive(Clone, PartialEq)]
pub struct Rows<T> {
    pub items: Vec<T>,
    /// Where each row ends in `items`, after a leading 0.
    ends: Vec<u32>,
}

impl<T> Rows<T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), ends: vec![0] }
    }

    /// Closes the row made of the items pushed since the last one.
    pub fn end_row(&mut self) {
        self.ends.push(self.items.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.ends.len() - 1
    }

    pub fn range(&self, row: usize) -> Range<usize> {
        self.ends[row] as usize..self.ends[row + 1] as usize
    }

    pub fn row(&self, row: usize) -> &[T] {
        &self.items[self.range(row)]
    }
}

impl<T: Send> Rows<T> {
    /// Builds `count` rows, giving up as soon as they hold more than `limit` items.
    /// `fill` gets scratch space, the row's number, and the list to push its items on.
    pub fn in_parallel<Scratch: Default>(
        count: usize,
        limit: &Limit,
        cores: Cores,
        fill: impl Fn(&mut Scratch, usize, &mut Vec<T>) + Sync,
    ) -> Result<Self> {
        const BLOCK: usize = 64;
        let total = AtomicUsize::new(0);
        let block = |first: usize| {
            let (mut rows, mut scratch) = (Self::new(), Scratch::default());
            for row in first..count.min(first + BLOCK) {
                fill(&mut scratch, row, &mut rows.items);
                rows.end_row();
                limit.check(total.load(Ordering::Relaxed) + rows.items.len())?;
            }
            total.fetch_add(rows.items.len(), Ordering::Relaxed);
            Ok(rows)
        };
        let blocks: Vec<Self> = (0..count)
            .into_par_iter()
            .step_by(BLOCK)
            .with_min_len(cores.least_share())
            .map(block)
            .collect::<Result<_>>()?;

        let mut all = Self::new();
        all.items.reserve_exact(total.into_inner());
        for block in blocks {
            let before = all.items.len() as u32;
            all.ends.extend(block.ends[1..].iter().map(|end| before + end));
            all.items.extend(block.items);
        }
        limit.check(all.items.len())?;
        Ok(all)
    }
}
