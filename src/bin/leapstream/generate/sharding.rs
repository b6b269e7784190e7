//! `--shard`, and the file names that go with it.

use std::path::{Path, PathBuf};

use anyhow::Result;
use leapstream::simulation::Shard;

use crate::report::refuse;

const PLACEHOLDER: &str = "{shard}";
/// The digits of the largest shard number.
const WIDEST: usize = 20;

#[derive(Clone, Copy)]
pub struct Sharding {
    pub shard: Shard,
    /// If so, every rank was started with this same command line.
    is_from_launcher: bool,
}

pub fn parse(text: &str) -> Result<Sharding, leapstream::Error> {
    let is_from_launcher = text.eq_ignore_ascii_case("auto");
    Ok(Sharding {
        shard: if is_from_launcher { Shard::from_launcher()? } else { text.parse()? },
        is_from_launcher,
    })
}

/// The file that this process reads for a path on the command line.
pub fn path_to_read(path: &Path, sharding: Option<Sharding>) -> Result<PathBuf> {
    match (path.to_str(), sharding) {
        (Some(name), Some(Sharding { shard, .. })) => Ok(expand(name, shard)?.into()),
        _ => Ok(path.to_owned()),
    }
}

/// The file that this process writes for a path on the command line.
pub fn own_path(path: &Path, sharding: Option<Sharding>) -> Result<PathBuf> {
    let template = path.to_str().filter(|name| name.contains(PLACEHOLDER) || name.contains("{shard:"));
    match (template, sharding) {
        (Some(name), None) => refuse!("'{name}' has {PLACEHOLDER}, but there is no --shard"),
        (None, Some(Sharding { shard, is_from_launcher: true }))
            if shard.count() > 1 && path != Path::new("/dev/null") =>
        {
            refuse!(
                "all {} ranks would write '{}'; put {PLACEHOLDER} in the name",
                shard.count(),
                path.display()
            )
        }
        _ => path_to_read(path, sharding),
    }
}

/// Puts the shard's number for each `{shard}`, and for each `{shard:W}` pads it with zeros to W digits.
fn expand(name: &str, shard: Shard) -> Result<String> {
    let plain = name.replace(PLACEHOLDER, &shard.index().to_string());
    let (mut pieces, needed) = (plain.split("{shard:"), (shard.count() - 1).to_string().len());
    let mut expanded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let parsed =
            piece.split_once('}').and_then(|(width, rest)| Some((width.parse::<usize>().ok()?, rest)));
        let Some((width, rest)) = parsed.filter(|(width, _)| (needed..=WIDEST).contains(width)) else {
            refuse!(
                "in '{name}', {{shard:W}} needs a width from {needed} to {WIDEST}, so that {} shards sort in order",
                shard.count()
            );
        };
        expanded += &format!("{:0width$}{rest}", shard.index());
    }
    Ok(expanded)
}
