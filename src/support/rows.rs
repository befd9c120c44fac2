//! A list of short lists, stored flat.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::support::cores::Cores;
use crate::support::error::Result;
use crate::support::limits::Limit;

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

    /// Where each row begins in `items`, and then where the last one ends.
    pub fn bounds(&self) -> &[u32] {
        &self.ends
    }

    pub fn row(&self, row: usize) -> &[T] {
        &self.items[self.range(row)]
    }

    /// A row to change, and the one after it to read.
    pub fn row_and_next(&mut self, row: usize) -> (&mut [T], &[T]) {
        let (own, next) = (self.range(row), self.range(row + 1));
        let (own, next) = self.items[own.start..next.end].split_at_mut(own.len());
        (own, next)
    }

    /// The row that holds the item of this number.
    pub fn row_of(&self, item: usize) -> usize {
        self.ends.partition_point(|&end| end as usize <= item) - 1
    }

    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Rows<U> {
        Rows { items: self.items.iter().map(convert).collect(), ends: self.ends.clone() }
    }
}

impl<T: Clone> Rows<T> {
    /// A copy in which the rows of these rising `numbers` are those of `others`.
    pub fn with_rows_replaced(&self, numbers: &[usize], others: &Self) -> Self {
        let mut rows = Self::new();
        rows.items.reserve_exact(self.items.len() + others.items.len());
        for (index, &number) in numbers.iter().enumerate() {
            rows.append(self, rows.len()..number);
            rows.append(others, index..index + 1);
        }
        rows.append(self, rows.len()..self.len());
        rows
    }

    fn append(&mut self, other: &Self, rows: Range<usize>) {
        let (first, before) = (other.ends[rows.start], self.items.len() as u32);
        self.items.extend_from_slice(&other.items[first as usize..other.ends[rows.end] as usize]);
        self.ends
            .extend(other.ends[rows.start + 1..=rows.end].iter().map(|end| end - first + before));
    }

    pub fn from_lists(lists: &[Vec<T>]) -> Self {
        let mut rows = Self::new();
        rows.items.reserve_exact(lists.iter().map(Vec::len).sum());
        for list in lists {
            rows.items.extend_from_slice(list);
            rows.end_row();
        }
        rows
    }
}

impl<T: Clone + Default> Rows<T> {
    /// `count` rows, with an item for each of `sources`. `place` gives its row and the item.
    pub fn grouped<S>(count: usize, sources: &[S], place: impl Fn(&S) -> (u32, T)) -> Self {
        let mut ends = vec![0; count + 1];
        sources.iter().for_each(|source| ends[place(source).0 as usize + 1] += 1);
        // Each end starts at the row's beginning, and moves on as the row fills.
        ends.iter_mut().fold(0, |before, end| before + std::mem::replace(end, before));
        let mut items = vec![T::default(); sources.len()];
        for (row, item) in sources.iter().map(place) {
            let end = &mut ends[row as usize + 1];
            items[*end as usize] = item;
            *end += 1;
        }
        Self { items, ends }
    }
}

impl<T: Clone + Send> Rows<T> {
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
        blocks.iter().for_each(|block| all.append(block, 0..block.len()));
        limit.check(all.items.len())?;
        Ok(all)
    }
}
