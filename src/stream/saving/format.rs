//! The saved form of a stream. Version 1 must stay readable for ever.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::distribution::fingerprint;
use crate::stream::{Spare, Stream};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Stream", expecting = "a saved stream")]
struct Saved {
    /// First, and checked as it is read, so that a newer layout is reported as newer.
    #[serde(deserialize_with = "known_version")]
    version: u32,
    generator: String,
    stream: u64,
    /// In decimal, since few formats hold 128 bits.
    position: String,
    state: Vec<u64>,
    spare: Option<Spare>,
    checksum: String,
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        0 => Err(D::Error::custom("the saved stream is damaged: there is no version 0")),
        newer => Err(D::Error::custom(format!(
            "the stream was saved in version {newer} by a newer leapstream; this one reads version {VERSION}"
        ))),
    }
}

impl Saved {
    fn expected_checksum(&self) -> String {
        let spare =
            self.spare.map(|Spare { fingerprint, dtype, bits }| format!("{fingerprint} {dtype} {bits}"));
        let state: Vec<String> = self.state.iter().map(u64::to_string).collect();
        let contents = format!(
            "{} {} {} {} {}",
            self.generator,
            self.stream,
            self.position,
            state.join(","),
            spare.unwrap_or_default()
        );
        format!("{:016x}", fingerprint(&contents, &[]))
    }
}

/// Saves the generator, its state and the position, with a version and a checksum. The backend is
/// not part of it, since it never shows in the samples.
///
/// ```
/// use leapstream::{Generator, Normal, Stream};
///
/// let mut stream = Stream::new(Generator::MRG32K3A, 1)?;
/// stream.take::<f32>(Normal::standard(), 1)?;
/// let mut resumed: Stream = serde_json::from_str(&serde_json::to_string(&stream)?)?;
/// assert_eq!(resumed.take::<f32>(Normal::standard(), 5)?, stream.take::<f32>(Normal::standard(), 5)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
impl Serialize for Stream {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (generator, position) = (self.generator.to_string(), self.position.to_string());
        let saved = Saved {
            version: VERSION,
            generator,
            stream: self.number,
            position,
            state: self.state(),
            spare: self.spare,
            checksum: String::new(),
        };
        Saved { checksum: saved.expected_checksum(), ..saved }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Stream {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let saved = Saved::deserialize(deserializer)?;
        if saved.checksum != saved.expected_checksum() {
            return Err(D::Error::custom("the saved stream is damaged: its checksum does not match"));
        }
        let stream = saved
            .generator
            .parse()
            .and_then(|generator| Self::from_state(generator, &saved.state))
            .map_err(D::Error::custom)?;
        Ok(Self {
            number: saved.stream,
            position: saved.position.parse().map_err(D::Error::custom)?,
            spare: saved.spare,
            ..stream
        })
    }
}
