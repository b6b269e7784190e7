//! A backend's times against the size of the fill, and where it overtakes others.

use serde::Serialize;

/// A lead counts only if it is this large even between the quartiles that favour the loser. A closer one would come and
/// go from run to run.
const CLEAR_LEAD: f64 = 1.25;

/// The seconds that the fills of one size took.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Point {
    pub samples: usize,
    pub lower_quartile: f64,
    pub median: f64,
    pub upper_quartile: f64,
}

impl Point {
    pub fn of(samples: usize, mut seconds: Vec<f64>) -> Self {
        seconds.sort_by(f64::total_cmp);
        let last = seconds.len() - 1;
        Self {
            samples,
            lower_quartile: seconds[last / 4],
            median: seconds[last / 2],
            upper_quartile: seconds[last - last / 4],
        }
    }

    pub fn rate(&self) -> f64 {
        self.samples as f64 / self.median
    }

    /// The distance between the quartiles, as a part of the median.
    pub fn spread(&self) -> f64 {
        (self.upper_quartile - self.lower_quartile) / self.median
    }

    fn clearly_beats(&self, other: &Self) -> bool {
        self.upper_quartile * CLEAR_LEAD < other.lower_quartile
    }
}

/// At each size, the point of whichever curve is fastest there.
pub fn best_of<'a>(curves: impl Iterator<Item = &'a [Point]>) -> Vec<Point> {
    let mut points: Vec<Point> = curves.flatten().copied().collect();
    points.sort_by(|a, b| a.samples.cmp(&b.samples).then(a.median.total_cmp(&b.median)));
    points.dedup_by_key(|point| point.samples);
    points
}

/// How one curve stands to another. Between the two sizes they are too close to call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Crossing {
    /// The size from which it clearly wins at every size timed.
    pub wins_from: Option<usize>,
    /// The size up to which it clearly loses at every size.
    pub loses_up_to: Option<usize>,
}

impl Crossing {
    /// Both curves have the same sizes, as far as each goes. One that stopped sooner was the slower there.
    pub fn of(own: &[Point], rival: &[Point]) -> Self {
        let pairs = || own.iter().zip(rival);
        let size = |(own, _): (&Point, &Point)| own.samples;
        Self {
            wins_from: pairs().rev().take_while(|(own, rival)| own.clearly_beats(rival)).last().map(size),
            loses_up_to: pairs().take_while(|(own, rival)| rival.clearly_beats(own)).last().map(size),
        }
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    /// For sizes 1, 4, 16 and so on.
    pub fn curve(seconds: &[f64]) -> Vec<Point> {
        let point = |(power, &median): (u32, &f64)| {
            Point::of(4usize.pow(power), vec![1.05 * median, median, 0.95 * median])
        };
        (0..).zip(seconds).map(point).collect()
    }

    #[test]
    fn only_a_clear_lead_that_lasts_is_a_win() {
        let crossing = |seconds: &[f64]| {
            let Crossing { loses_up_to, wins_from } =
                Crossing::of(&curve(seconds), &curve(&[1.0, 4.0, 16.0, 64.0]));
            (loses_up_to, wins_from)
        };
        assert_eq!(crossing(&[9.0, 9.0, 10.0, 11.0]), (Some(4), Some(16)));
        assert_eq!(crossing(&[0.5, 9.0, 10.0, 99.0]), (None, None));
        assert_eq!(crossing(&[0.5, 2.0]), (None, Some(1)));
        // Noise that takes a near tie to either side changes nothing.
        assert!(
            [13.0, 16.0, 20.0]
                .into_iter()
                .all(|near| crossing(&[9.0, 9.0, near, 22.0]) == (Some(4), Some(64)))
        );
    }
}
