//! The bins in which normalised coefficients are counted and plotted.

/// The normalised a1, a2 and a3 lie in these intervals: their ranges on USp(6).
pub const RANGES: [[f64; 2]; 3] = [[-6.0, 6.0], [-1.0, 15.0], [-20.0, 20.0]];
/// Bins in a histogram. It was chosen for the plots, and is part of the saved formats.
pub const BINS: usize = 120;

/// Which of `bins` equal bins holds a value. `coefficient` is 0, 1 or 2, for a1, a2 or a3.
pub fn bin(coefficient: usize, value: f64, bins: usize) -> usize {
    let [low, high] = RANGES[coefficient];
    let fraction = (value - low) / (high - low);
    let index = (fraction * bins as f64) as usize;
    index.min(bins - 1)
}
