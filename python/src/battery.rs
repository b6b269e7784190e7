//! The test battery and its plots. Reports cross to Python as JSON.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use leapstream::AnyDistribution;
use leapstream::internal::{
    described, printable_lines, report_line, report_row, report_text, samples_of_streams,
};
use leapstream::plot::{self, Plot};
use leapstream::quality::{self, InputOptions, Level, Progress, Report, Samples};
use pyo3::exceptions::{PyKeyboardInterrupt, PyValueError};
use pyo3::prelude::*;

use crate::callback::FirstError;
use crate::stream::Stream;
use crate::{bad_json, to_python};

#[derive(FromPyObject)]
enum Source<'py> {
    File(PathBuf),
    /// So many numbered streams, from this one on.
    Numbered(Bound<'py, Stream>, usize),
    /// So many items of this stream.
    Items {
        #[pyo3(item)]
        stream: Bound<'py, Stream>,
        #[pyo3(item)]
        items: usize,
    },
    /// A description, and each file's name with a function that gives its next bytes.
    Parts(String, Vec<(String, Py<PyAny>)>),
    Streams(Vec<Bound<'py, Stream>>),
}

/// A file that a Python function gives a part at a time.
struct Parts {
    next: Py<PyAny>,
    part: io::Cursor<Vec<u8>>,
    failure: Arc<FirstError>,
}

impl Read for Parts {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.part.position() == self.part.get_ref().len() as u64 {
            let part =
                self.failure.unless_failed(|py| Ok(self.next.call0(py)?.extract::<&[u8]>(py)?.to_vec()));
            self.part = io::Cursor::new(part.ok_or(io::ErrorKind::Other)?);
        }
        self.part.read(buffer)
    }
}

#[pyclass(frozen, module = "leapstream._native")]
pub struct Battery {
    inner: quality::Battery,
    options: InputOptions,
}

impl Battery {
    /// Opens the source and works on its samples, with the GIL released.
    fn with_samples<R: Send>(
        &self,
        py: Python<'_>,
        source: Source<'_>,
        work: impl FnOnce(Samples) -> leapstream::Result<R> + Send,
    ) -> PyResult<R> {
        let (failure, options) = (Arc::new(FirstError::default()), &self.options);
        let drawn = |generator: leapstream::Generator, words: Samples| match &options.distribution {
            Some(distribution) => words.with_distribution(distribution, distribution.dtypes(&generator)?[0]),
            None => Ok(words),
        };
        let open: Box<dyn FnOnce() -> leapstream::Result<Samples> + Send> = match source {
            Source::File(path) => Box::new(|| Samples::of_files(&[path], options)),
            Source::Numbered(first, count) => {
                let first = first.get().copy(py)?;
                Box::new(move || match count {
                    1 => drawn(first.generator().clone(), Samples::of_stream(&first)),
                    _ => drawn(first.generator().clone(), Samples::of_streams(&first, count, None)?),
                })
            }
            Source::Items { stream, items } => {
                let stream = stream.get().copy(py)?;
                Box::new(move || drawn(stream.generator().clone(), Samples::of_items(&stream, items)?))
            }
            Source::Streams(streams) => {
                let streams = streams.iter().map(|own| own.get().copy(py)).collect::<PyResult<Vec<_>>>()?;
                Box::new(move || {
                    let generator = streams
                        .first()
                        .map_or(leapstream::Generator::PHILOX4X32, |first| first.generator().clone());
                    drawn(generator, samples_of_streams(streams)?)
                })
            }
            Source::Parts(description, files) => {
                let reader = |(name, next)| -> (_, Box<dyn Read + Send>) {
                    (name, Box::new(Parts { next, part: io::Cursor::default(), failure: failure.clone() }))
                };
                let readers = files.into_iter().map(reader).collect();
                Box::new(|| Ok(described(Samples::of_readers(readers, options)?, description)))
            }
        };
        failure.or(py.detach(|| work(open()?)).map_err(to_python))
    }
}

/// A report as JSON, as text and as a line, and the cells of its table.
type Rendered = (String, String, String, Vec<Vec<String>>);

fn rendered(report: &Report) -> PyResult<Rendered> {
    let (text, rows) = (printable_lines(&report_text(report)), report.tests.iter().map(report_row).collect());
    Ok((serde_json::to_string(report).map_err(bad_json)?, text, report_line(report), rows))
}

#[pymethods]
impl Battery {
    #[new]
    fn new(
        level: &str,
        tests: Vec<String>,
        samples: Option<u64>,
        distribution: Option<&str>,
        range: Option<(i128, i128)>,
        columns: Vec<String>,
        seconds: Option<f64>,
    ) -> PyResult<Self> {
        let (mut inner, mut options) = (quality::Battery::default(), InputOptions::default());
        inner.level = match level {
            "quick" => Level::Quick,
            "thorough" => Level::Thorough,
            _ => Level::Endless,
        };
        (inner.tests, inner.samples) = (tests, samples);
        inner.time_limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        options.distribution =
            distribution.map(str::parse::<AnyDistribution>).transpose().map_err(to_python)?;
        (options.range, options.columns) = (range.map(|(least, most)| least..=most), columns);
        Ok(Self { inner, options })
    }

    /// `watch` gets the values done, those at the next report, and any report so far.
    fn run(&self, py: Python<'_>, source: Source<'_>, watch: Py<PyAny>) -> PyResult<Rendered> {
        let failure = FirstError::default();
        let is_stopped = |progress: Progress<'_>| {
            failure.unless_failed(|py| {
                let call =
                    |report| watch.call1(py, (progress.done, progress.next_report, report)).map(|_| false);
                match py.check_signals().and_then(|()| call(progress.report.map(rendered).transpose()?)) {
                    // That is how an endless run is meant to end.
                    Err(error)
                        if error.is_instance_of::<PyKeyboardInterrupt>(py)
                            && self.inner.level == Level::Endless =>
                    {
                        Ok(true)
                    }
                    other => other,
                }
            })
        };
        let report = self.with_samples(py, source, |samples| {
            self.inner.run_with_progress(samples, |progress| match is_stopped(progress) {
                Some(false) => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            })
        });
        rendered(&failure.or(report)?)
    }

    fn plot(
        &self,
        py: Python<'_>,
        source: Source<'_>,
        kind: &str,
        counts: [Option<usize>; 3],
        title: Option<String>,
    ) -> PyResult<Figure> {
        let (mut plot, [samples, bins, lag]) = (Plot::new(kind.parse().map_err(to_python)?), counts);
        (plot.samples, plot.bins) = (samples.unwrap_or(plot.samples), bins.unwrap_or(plot.bins));
        (plot.lag, plot.title) = (lag.unwrap_or(plot.lag), title);
        self.with_samples(py, source, |samples| plot.figure(samples)).map(Figure)
    }
}

/// A plot. A notebook shows it, and `save` writes it to a file.
#[pyclass(frozen, module = "leapstream")]
pub struct Figure(plot::Figure);

#[pymethods]
impl Figure {
    /// Write a file whose name ends in .svg or .png.
    fn save(&self, path: PathBuf) -> PyResult<()> {
        let bytes = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "svg" => self._repr_svg_()?.into_bytes(),
            "png" => self.0.to_png().map_err(to_python)?,
            _ => return Err(PyValueError::new_err("the file's name must end in .svg or .png")),
        };
        Ok(std::fs::write(path, bytes)?)
    }

    fn _repr_svg_(&self) -> PyResult<String> {
        self.0.to_svg().map_err(to_python)
    }
}
