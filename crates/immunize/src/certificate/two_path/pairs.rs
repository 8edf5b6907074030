//! Stores the charges on pairs of picks, in a square matrix that fits the memory budget.
//!
//! Each of the most promising picks has its own row and column. The other picks share rows, so a
//! pair is charged for all the pairs in its cell. Sharing can only raise the bound.

use rayon::prelude::*;

use super::cuts::Cuts;

/// Picks that no earlier outbreak charged share at least this many rows, if the memory allows.
const SPARE_ROWS: usize = 1024;
/// The whole matrix is read after each round, so more rows than this would take too long.
const MOST_ROWS: usize = 8192;
/// Columns are read this many at a time, so that each cache line is used in full.
const BLOCK: usize = 32;
/// Each parallel task reads all the charges, so more tasks than this would not be faster.
const MOST_TASKS: usize = 8;

pub(super) struct Pairs {
    /// The row of each pick.
    pub rows: Vec<u32>,
    size: usize,
    /// The matrix, row by row. A pair's charge is split between the cells (u, v) and (v, u).
    cells: Vec<u64>,
}

impl Pairs {
    /// Makes a matrix of at most `bytes`. The picks with the highest `likelihoods` get their own
    /// rows.
    pub(super) fn new(likelihoods: &[u64], bytes: usize) -> Self {
        let mut ranked = Vec::from_iter(0..likelihoods.len() as u32);
        ranked.sort_by_key(|&pick| std::cmp::Reverse(likelihoods[pick as usize]));
        let charged = ranked.partition_point(|&pick| likelihoods[pick as usize] > 0);
        let room = (bytes / size_of::<u64>()).isqrt().clamp(1, MOST_ROWS);
        let size = room.min(ranked.len()).min(charged + charged.max(SPARE_ROWS));
        let own = if size == ranked.len() { size } else { charged.min(size / 2) };
        let mut rows = vec![0; ranked.len()];
        for (rank, pick) in ranked.into_iter().enumerate() {
            rows[pick as usize] =
                if rank < own { rank } else { own + (rank - own) % (size - own) } as u32;
        }
        Self { rows, size, cells: vec![0; size * size] }
    }

    pub(super) fn clear(&mut self) {
        self.cells.fill(0);
    }

    /// Adds a batch of charges. The sums are integers, so they do not depend on how the rows are
    /// divided among threads.
    pub(super) fn add(&mut self, batch: &[Cuts]) {
        let tasks = rayon::current_num_threads().min(MOST_TASKS).next_power_of_two();
        let mut shares = Vec::from_iter((0..tasks).map(|_| Vec::new()));
        for (row, cells) in self.cells.chunks_mut(self.size).enumerate() {
            shares[row % tasks].push(cells);
        }
        let shift = tasks.trailing_zeros();
        shares.into_par_iter().enumerate().for_each(|(task, mut own)| {
            for Cuts { cuts, rows, .. } in batch {
                let mut start = 0;
                for cut in cuts {
                    let [middle, end] = cut.ends.map(|end| end as usize);
                    let is_own = |row: &&u32| **row as usize & (tasks - 1) == task;
                    for &row in rows[start..middle].iter().filter(is_own) {
                        let cells = &mut *own[row as usize >> shift];
                        rows[middle..end]
                            .iter()
                            .for_each(|&column| cells[column as usize] += cut.weight);
                    }
                    start = end;
                }
            }
        });
    }

    /// Returns the charge on pairs whose two picks both have this `row`.
    pub(super) fn within(&self, row: u32) -> u64 {
        self.cells[row as usize * (self.size + 1)]
    }

    /// Returns the charge on the pairs between `row` and each other row, with 0 for `row` itself.
    pub(super) fn between(&self, row: u32) -> Vec<f64> {
        let (row, size) = (row as usize, self.size);
        let (across, down) =
            (&self.cells[row * size..][..size], self.cells[row..].iter().step_by(size));
        let mut charges = Vec::from_iter(across.iter().zip(down).map(|(a, b)| (a + b) as f64));
        charges[row] = 0.0;
        charges
    }

    /// For each row, and each count from 0 to `most`, returns the sum of that many of the row's
    /// largest charges with other rows.
    pub(super) fn largest_sums(&self, most: usize) -> Vec<Vec<f64>> {
        let size = self.size;
        let of_block = |first: usize| {
            let block = first..size.min(first + BLOCK);
            // This holds the largest charges of each row of the block, in descending order. A new
            // charge must beat the last entry.
            let mut largest = vec![0; block.len() * (most + 1)];
            for (other, down) in self.cells.chunks(size).enumerate() {
                let rows =
                    block.clone().zip(&down[block.clone()]).zip(largest.chunks_mut(most + 1));
                for ((row, down), largest) in rows {
                    let charge = down + self.cells[row * size + other];
                    if charge > largest[most] && row != other {
                        let place = largest.partition_point(|&own| own >= charge);
                        largest[place..].rotate_right(1);
                        largest[place] = charge;
                    }
                }
            }
            let sums = |largest: &[u64]| {
                let sum_before =
                    |sum: &mut u64, charge| Some(std::mem::replace(sum, *sum + charge) as f64);
                largest.iter().scan(0, sum_before).collect()
            };
            Vec::from_iter(largest.chunks(most + 1).map(sums))
        };
        (0..size).into_par_iter().step_by(BLOCK).flat_map_iter(of_block).collect()
    }
}
