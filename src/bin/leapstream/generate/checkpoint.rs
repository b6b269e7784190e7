//! The files of `--save-state` and `--resume`: a saved stream, and what was being drawn from it.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use anyhow::Result;
use leapstream::internal::fingerprint_of_files;
use leapstream::{AnyDistribution, DType, Stream};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::report::{Usage, refuse};

/// No state comes near this, so a larger file is refused without being read.
const LARGEST_FILE: u64 = 16 << 20;

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub distribution: String,
    pub dtype: DType,
    checksum: String,
    /// A hash of the distribution's lists, if those are in files.
    #[serde(skip_serializing_if = "Option::is_none")]
    files: Option<String>,
}

impl Request {
    fn new(distribution: String, dtype: DType) -> Self {
        let fnv = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        let checksum = format!("{:08x}", format!("{distribution} {dtype}").bytes().fold(0x811C_9DC5, fnv));
        Self { distribution, dtype, checksum, files: None }
    }

    pub fn parse_distribution(&self) -> Result<AnyDistribution> {
        let distribution = crate::options::distribution(&self.distribution)?;
        if fingerprint_of_files(&distribution) != self.files {
            refuse!(
                "the numbers of {distribution} have changed since the state was saved; give it with -d to use them"
            );
        }
        Ok(distribution)
    }
}

#[derive(Serialize)]
struct Written<'a> {
    #[serde(flatten)]
    stream: &'a Stream,
    request: Request,
}

/// A stream that the library saved has no request.
#[derive(Deserialize)]
struct Extras {
    request: Option<Request>,
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

pub fn encode(stream: &Stream, distribution: &AnyDistribution, dtype: DType) -> Result<String> {
    let request = Request {
        files: fingerprint_of_files(distribution),
        ..Request::new(distribution.to_string(), dtype)
    };
    Ok(serde_json::to_string(&Written { stream, request })? + "\n")
}

pub fn read(path: &Path) -> Result<(Stream, Option<Request>)> {
    let refusal =
        |cause: &dyn std::fmt::Display| Usage(format!("cannot resume from '{}': {cause}", path.display()));
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut bytes))
        .map_err(|error| refusal(&error))?;
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&bytes);
    let explain = |error: serde_json::Error| match error.to_string() {
        own if own.contains("leapstream") || own.contains("damaged") => refusal(&own),
        other => refusal(&format!("it is damaged, or not a saved state ({other})")),
    };
    let stream: Stream = serde_json::from_slice(bytes).map_err(explain)?;
    let Extras { request, others } = serde_json::from_slice(bytes).map_err(explain)?;
    // It could be a misspelt request, whose loss would change the distribution.
    let known = serde_json::to_value(&stream)?;
    if let Some(key) = others.keys().find(|&key| request.is_none() && known.get(key).is_none()) {
        return Err(refusal(&format!(
            "it has no 'request', and the unknown key '{key}'; correct or remove that"
        ))
        .into());
    }
    if request.as_ref().is_some_and(|request| {
        request.checksum != Request::new(request.distribution.clone(), request.dtype).checksum
    }) {
        return Err(refusal(&"it is damaged: the checksum of its request does not match").into());
    }
    Ok((stream, request))
}
