//! The test battery. Reports cross to Python as JSON.

use std::io::Cursor;
use std::path::PathBuf;

use leapstream::AnyDistribution;
use leapstream::quality::{self, InputOptions, Level, Samples};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::stream::Stream;
use crate::{bad_json, to_python};

#[pyclass(frozen, module = "leapstream._native")]
pub struct Battery {
    inner: quality::Battery,
    options: InputOptions,
}

impl Battery {
    fn run(
        &self,
        py: Python<'_>,
        open: impl FnOnce() -> leapstream::Result<Samples> + Send,
    ) -> PyResult<String> {
        let report = py.detach(|| self.inner.run(open()?)).map_err(to_python)?;
        serde_json::to_string(&report).map_err(bad_json)
    }
}

#[pymethods]
impl Battery {
    #[new]
    fn new(
        thorough: bool,
        tests: Vec<String>,
        samples: Option<u64>,
        distribution: Option<&str>,
        range: Option<(i128, i128)>,
        columns: Vec<String>,
    ) -> PyResult<Self> {
        let (mut inner, mut options) = (quality::Battery::default(), InputOptions::default());
        (inner.level, inner.tests, inner.samples) =
            (if thorough { Level::Thorough } else { Level::Quick }, tests, samples);
        options.distribution =
            distribution.map(str::parse::<AnyDistribution>).transpose().map_err(to_python)?;
        (options.range, options.columns) = (range.map(|(least, most)| least..=most), columns);
        Ok(Self { inner, options })
    }

    fn run_on_stream(&self, py: Python<'_>, stream: &Stream, streams: usize) -> PyResult<String> {
        let stream = &stream.copy(py)?;
        self.run(py, || {
            let samples = if streams == 1 {
                Samples::of_stream(stream)
            } else {
                Samples::of_streams(stream, streams, None)?
            };
            match &self.options.distribution {
                Some(distribution) => {
                    samples.with_distribution(distribution, distribution.dtypes(stream.generator())?[0])
                }
                None => Ok(samples),
            }
        })
    }

    fn run_on_file(&self, py: Python<'_>, path: PathBuf) -> PyResult<String> {
        self.run(py, || Samples::of_files(&[path], &self.options))
    }

    fn run_on_npy(&self, py: Python<'_>, npy: PyBackedBytes) -> PyResult<String> {
        self.run(py, || {
            Samples::of_readers(vec![("the array".into(), Box::new(Cursor::new(npy)))], &self.options)
        })
    }
}
