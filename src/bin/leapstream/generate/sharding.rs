//! `--shard`, and the file names that go with it.

use std::path::{Path, PathBuf};

use anyhow::Result;
use leapstream::simulation::Shard;

use crate::report::{note, refuse};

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
    match (template(path), sharding) {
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

/// Some tasks of a Slurm array that are run again look like a whole, smaller array, whose parts are other samples.
pub fn protect_parts(path: &Path, sharding: Option<Sharding>) -> Result<()> {
    let is_array = std::env::var_os("SLURM_ARRAY_TASK_ID").is_some();
    let (Some(name), Some(Sharding { shard, is_from_launcher: true })) =
        (template(path).filter(|_| is_array), sharding)
    else {
        return Ok(());
    };
    let (count, own) = (shard.count(), expand(name, shard)?);
    if count == 1 && Path::new(&own).is_file() {
        refuse!(
            "this job array has one task, which would replace '{own}' with the whole run; to make one part again, give --shard I/N"
        );
    }
    let beyond = Shard::new(count, count.saturating_add(1)).ok().and_then(|next| expand(name, next).ok());
    if let Some(beyond) = beyond.filter(|beyond| Path::new(beyond).is_file()) {
        note!(
            "warning: '{beyond}' is from a run with more than these {count} shards, and does not fit with '{own}'; to make some of its parts again, give --shard I/N"
        );
    }
    Ok(())
}

fn template(path: &Path) -> Option<&str> {
    path.to_str().filter(|name| name.contains(PLACEHOLDER) || name.contains("{shard:"))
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
