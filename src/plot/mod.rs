//! Pictures of samples, as SVG or PNG.
//!
//! ```
//! use leapstream::plot::{Kind, Plot};
//! use leapstream::quality::Samples;
//! use leapstream::{Generator, Stream};
//!
//! let samples = Samples::of_stream(&Stream::new(Generator::RANDU, 1)?);
//! let svg = Plot::new(Kind::Lag3d).figure(samples)?.to_svg()?;
//! assert!(svg.contains("15 planes"));
//! # Ok::<(), leapstream::Error>(())
//! ```

mod axis;
mod cube;
mod figure;
mod fit;
mod heat_map;
mod pairs;
mod points;

use std::str::FromStr;

pub use figure::Figure;

use self::points::Points;
use crate::error::{Error, Result, ensure};
use crate::memory;
use crate::quality::Samples;
use crate::quality::pair_map::PairMap;
use crate::quality::samples::MOST_PAIRED;
use crate::simd::machine::threads;
use crate::syntax::find_by_name;

/// A value takes up to this much, with the room that its list grows by and its sorted copies.
type Scratch = [f64; 6];

/// What to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The histogram against the density.
    Histogram,
    /// Sample quantiles against the law's, with a pointwise 95% band.
    Qq,
    /// The empirical distribution function against the law's.
    Pp,
    /// Their difference, with Kolmogorov's 95% band.
    CdfDifference,
    /// The autocorrelation at each lag, with its 95% band.
    Autocorrelation,
    /// Each value against a later one.
    Lag2d,
    /// Triples in the unit cube, seen along their planes if they have any.
    Lag3d,
    /// The first stream against the second.
    Streams,
    /// Every pair of streams, coloured by its p-value in the tests of pairs.
    HeatMap,
}

impl Kind {
    const ALL: [(Self, &'static str); 9] = [
        (Self::Histogram, "histogram"),
        (Self::Qq, "qq"),
        (Self::Pp, "pp"),
        (Self::CdfDifference, "cdf-difference"),
        (Self::Autocorrelation, "autocorrelation"),
        (Self::Lag2d, "lag2d"),
        (Self::Lag3d, "lag3d"),
        (Self::Streams, "streams"),
        (Self::HeatMap, "heatmap"),
    ];
}

impl FromStr for Kind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(find_by_name("plot", text, &Self::ALL, |(_, name)| name)?.0)
    }
}

/// A plot's settings. Start from [`Plot::new`], and set what should differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plot {
    /// What to draw.
    pub kind: Kind,
    /// The most values to take from each stream: up to 10^7, or 200,000 where each is a dot.
    pub samples: usize,
    /// The histogram's bins, up to 10,000.
    pub bins: usize,
    /// The lag of a lag plot or between two streams, or the autocorrelation's last; up to 10,000.
    pub lag: usize,
    /// A title in place of the usual one.
    pub title: Option<String>,
}

impl Plot {
    /// The usual settings for this kind.
    pub fn new(kind: Kind) -> Self {
        let samples = if matches!(kind, Kind::Histogram | Kind::Autocorrelation | Kind::HeatMap) {
            100_000
        } else {
            10_000
        };
        let lag = match kind {
            Kind::Autocorrelation => 64,
            Kind::Streams => 0,
            _ => 1,
        };
        Self { kind, samples, bins: 50, lag, title: None }
    }

    /// Draws the samples. Every kind but [`Kind::Streams`] and [`Kind::HeatMap`] shows the first stream only.
    pub fn figure(&self, mut samples: Samples) -> Result<Figure> {
        let (streams, has_dots) =
            (samples.names.len(), matches!(self.kind, Kind::Lag2d | Kind::Lag3d | Kind::Streams));
        ensure!(streams <= MOST_PAIRED, InvalidParameter, "a plot takes up to {MOST_PAIRED} streams");
        let (most, least_lag) =
            (if has_dots { 200_000 } else { 10_000_000 }, usize::from(self.kind != Kind::Streams));
        ensure!(
            (1..=most).contains(&self.samples),
            InvalidParameter,
            "this plot takes from 1 to {most} values"
        );
        ensure!((1..=10_000).contains(&self.bins), InvalidParameter, "there can be from 1 to 10000 bins");
        ensure!(
            (least_lag..=10_000).contains(&self.lag),
            InvalidParameter,
            "the lag must be from {least_lag} to 10000"
        );
        ensure!(
            !matches!(self.kind, Kind::Streams | Kind::HeatMap) || streams > 1,
            Data,
            "{} is one stream, and this plot needs two",
            samples.description
        );

        memory::expect::<Scratch>(self.samples, "the plot's values")?;
        let (mut figure, rows) = threads::install(samples.most_threads(), || {
            if self.kind != Kind::HeatMap {
                return self.of_first_streams(&mut samples, has_dots);
            }
            PairMap::of(&mut samples, self.samples).map(|map| (heat_map::heat_map(&map, &samples), map.rows))
        })?;
        let Samples { description, names, laws, .. } = &samples;
        let shown = match self.kind {
            Kind::Streams | Kind::HeatMap => format!("{rows} values in each stream; {description}"),
            _ if streams == 1 && !names[0].phrase.starts_with("column") => {
                format!("{rows} values of {description}")
            }
            _ => format!("{rows} values of {} of {description}", names[0].phrase),
        };
        let law =
            if matches!(self.kind, Kind::Streams | Kind::HeatMap) { samples.law() } else { laws[0].clone() };
        figure.captions = [shown, format!("Law: {law}")];
        figure.title = self.title.clone().unwrap_or(figure.title);
        Ok(figure)
    }

    /// The figure, and how many rows it shows.
    fn of_first_streams(&self, samples: &mut Samples, has_dots: bool) -> Result<(Figure, usize)> {
        let streams = Points::read(samples, if self.kind == Kind::Streams { 2 } else { 1 }, self.samples)?;
        let (first, points) = (&streams[0], &streams[0].points);
        let needed = if has_dots || self.kind == Kind::Autocorrelation { 2 * self.lag + 2 } else { 2 };
        let rows = points.len();
        ensure!(
            rows >= needed,
            Data,
            "this plot needs {needed} values, and {} has {rows}",
            samples.description
        );
        let figure = match self.kind {
            Kind::Histogram => fit::histogram(first, self.bins),
            Kind::Qq => fit::quantiles(first),
            Kind::Pp => fit::probabilities(points),
            Kind::CdfDifference => fit::difference(points),
            Kind::Autocorrelation => pairs::autocorrelation(points, self.lag),
            Kind::Lag2d => pairs::scatter("Lag plot", ["value"; 2], [first; 2], self.lag),
            Kind::Lag3d => cube::triples(points, self.lag),
            Kind::Streams | Kind::HeatMap => {
                let names = [0, 1].map(|stream| &samples.names[stream].plain[..]);
                pairs::scatter("Stream against stream", names, [first, &streams[1]], self.lag)
            }
        };
        Ok((figure, rows))
    }
}
