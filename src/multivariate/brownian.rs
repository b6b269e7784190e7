//! Brownian paths by the bridge.
//!
//! The simple way adds up independent steps, which gives every normal a like share of the path. Here the
//! first normal fixes the end, the second the middle given the end, and so on by halves. The law is the same,
//! but the first few normals now decide most of it, and those are the coordinates in which Sobol points are best.
//!
//! Caflisch, Morokoff and Owen, "Valuation of mortgage-backed securities using Brownian bridges to reduce
//! effective dimension" (1997).

use std::collections::VecDeque;

use super::rows::{Multivariate, RowMaker, expect_matching_points, expect_row_lengths};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::memory;
use crate::simd::elements::Lanes;
use crate::stream::backend::pieces::Piece;

/// Standard Brownian motion from 0 at time 0, seen at given times, and built by the bridge.
///
/// A row takes a uniform for each time, and makes its normals by inversion, so it suits quasi-random points.
///
/// ```
/// use leapstream::multivariate::BrownianPath;
///
/// // The first normal alone gives a straight line to the end.
/// let mut path = [0.0; 4];
/// BrownianPath::new(&[1.0, 2.0, 3.0, 4.0])?.transform(&[1.0, 0.0, 0.0, 0.0], &mut path)?;
/// assert_eq!(path, [0.5, 1.0, 1.5, 2.0]);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct BrownianPath {
    /// The standard deviation at the last time.
    end_sd: f64,
    /// In the order of their normals.
    midpoints: Vec<Midpoint>,
}

/// A time between two that are already known. An earlier one of `None` is time 0.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Midpoint {
    index: usize,
    earlier: Option<usize>,
    later: usize,
    /// How far it lies from the earlier time towards the later.
    fraction: f64,
    sd: f64,
}

impl BrownianPath {
    /// Times that are above 0 and rising. They need not be evenly spaced.
    pub fn new(times: &[f64]) -> Result<Self> {
        ensure!(!times.is_empty(), InvalidParameter, "a path needs at least one time");
        for (index, (time, before)) in times.iter().zip(std::iter::once(&0.0).chain(times)).enumerate() {
            let is_later = time.is_finite() && time > before;
            ensure!(
                is_later,
                InvalidParameter,
                "time {index} must be finite and above {before:?}, but is {time:?}"
            );
        }
        // A gap is the unknown times just before a known one.
        let mut midpoints = memory::reserved(times.len(), "the path's times")?;
        let mut gaps = VecDeque::from(memory::reserved(times.len(), "the path's times")?);
        gaps.push_back(0..times.len() - 1);
        while let Some(gap) = gaps.pop_front() {
            if gap.is_empty() {
                continue;
            }
            let (index, earlier, later) = ((gap.start + gap.end - 1) / 2, gap.start.checked_sub(1), gap.end);
            let start = earlier.map_or(0.0, |earlier| times[earlier]);
            let fraction = (times[index] - start) / (times[later] - start);
            midpoints.push(Midpoint {
                index,
                earlier,
                later,
                fraction,
                sd: (fraction * (times[later] - times[index])).sqrt(),
            });
            gaps.extend([gap.start..index, index + 1..gap.end]);
        }
        Ok(Self { end_sd: times[times.len() - 1].sqrt(), midpoints })
    }

    /// Turns one or more rows of standard normals into as many paths.
    pub fn transform(&self, normals: &[f64], out: &mut [f64]) -> Result<()> {
        let size = self.dimensions();
        expect_row_lengths(size, normals, out)?;
        for (normals, path) in normals.chunks(size).zip(out.chunks_mut(size)) {
            path[size - 1] = self.end_sd * normals[0];
            for (point, normal) in self.midpoints.iter().zip(&normals[1..]) {
                let start = point.earlier.map_or(0.0, |earlier| path[earlier]);
                path[point.index] = start + point.fraction * (path[point.later] - start) + point.sd * normal;
            }
        }
        Ok(())
    }
}

impl Multivariate<f64> for BrownianPath {
    fn dimensions(&self) -> usize {
        self.midpoints.len() + 1
    }
}

impl RowMaker<f64> for BrownianPath {
    fn uniforms_per_row(&self) -> usize {
        self.dimensions()
    }

    fn check(&self, format: &Format) -> Result<()> {
        expect_matching_points(format, self.dimensions())
    }

    fn make(&self, lanes: Lanes, piece: Piece<'_>, out: &mut [f64]) {
        self.transform(&lanes.normals(piece.uniforms), out).expect("a piece has whole rows");
    }
}
