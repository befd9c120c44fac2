//! The searches' priority queues.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Items by least cost, then least number. Both are packed in one word, so that a comparison is
/// one instruction: the bits of a non-negative `f32` sort as it does.
#[derive(Default)]
pub struct Queue(BinaryHeap<Reverse<u64>>);

impl Queue {
    #[inline(always)]
    pub fn push(&mut self, cost: f64, item: u32) {
        self.0.push(Reverse(u64::from((cost as f32).to_bits()) << 32 | u64::from(item)));
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<u32> {
        self.0.pop().map(|Reverse(word)| word as u32)
    }

    /// Pops the first item unless it costs more than `bound`.
    pub fn pop_within(&mut self, bound: f64) -> Option<u32> {
        let Reverse(word) = self.0.peek()?;
        if f32::from_bits((word >> 32) as u32) <= bound as f32 { self.pop() } else { None }
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

/// Dial's queue, for a search that settles many items of nearly equal cost. Those within one `step`
/// come out in any order, and so do those that cost less than the last to come out.
pub struct Buckets {
    per_cost: f64,
    /// The number of the first bucket of `near`, which is a ring.
    first: usize,
    /// Each has the place of its last entry.
    near: [u32; Self::RING],
    /// An item, and the place of the entry before it in its bucket. None is at place 0.
    entries: Vec<(u32, u32)>,
    count: usize,
    /// Those beyond the ring, by their buckets.
    far: BinaryHeap<Reverse<(usize, u32)>>,
}

impl Buckets {
    const RING: usize = 256;

    pub fn new(step: f64) -> Self {
        let (near, entries) = ([0; Self::RING], vec![(0, 0)]);
        Self { per_cost: step.recip(), first: 0, near, entries, count: 0, far: BinaryHeap::new() }
    }

    #[inline(always)]
    fn put_near(&mut self, bucket: usize, item: u32) {
        let before =
            std::mem::replace(&mut self.near[bucket % Self::RING], self.entries.len() as u32);
        self.entries.push((item, before));
        self.count += 1;
    }

    #[inline(always)]
    pub fn push(&mut self, cost: f64, item: u32) {
        let bucket = ((cost * self.per_cost) as usize).min(usize::MAX / 2).max(self.first);
        if bucket < self.first + Self::RING {
            self.put_near(bucket, item);
        } else {
            self.far.push(Reverse((bucket, item)));
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<u32> {
        loop {
            let last = &mut self.near[self.first % Self::RING];
            if *last != 0 {
                let item;
                (item, *last) = self.entries[*last as usize];
                self.count -= 1;
                return Some(item);
            }
            self.first = if self.count > 0 { self.first + 1 } else { self.far.peek()?.0.0 };
            while let Some(&Reverse((bucket, item))) = self.far.peek()
                && bucket < self.first + Self::RING
            {
                self.far.pop();
                self.put_near(bucket, item);
            }
        }
    }
}
