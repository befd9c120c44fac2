//! The searches' priority queue.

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
