//! Making, moving and saving streams.

use std::ffi::{c_char, c_int};

use leapstream::internal::threads;
use leapstream::{Error, Stream};

use crate::pointers::{Changed, Given, Place};
use crate::status::{Failure, Result, status};

/// The caller may already be one of many threads or ranks, so a new stream uses no others.
fn start(mut out: Place<*mut Stream>, make: impl FnOnce() -> Result<Stream>) -> c_int {
    status(|| out.hand_over(|| Ok(make()?.with_max_threads(1))))
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_new(out: Place<*mut Stream>, generator: Given<c_char>, seed: u64) -> c_int {
    start(out, || Ok(Stream::new(generator.text("generator")?.parse()?, seed)?))
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_from_state(
    out: Place<*mut Stream>,
    generator: Given<c_char>,
    words: Given<u64>,
    count: usize,
) -> c_int {
    start(out, || {
        Ok(Stream::from_state(generator.text("generator")?.parse()?, words.array("words", count)?)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_load(out: Place<*mut Stream>, saved: Given<c_char>) -> c_int {
    let refusal = |error| Error::InvalidState(format!("the text is not a saved stream: {error}"));
    start(out, || Ok(serde_json::from_str(saved.text("saved")?).map_err(refusal)?))
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_child(out: Place<*mut Stream>, parent: Given<Stream>, k: u64) -> c_int {
    start(out, || Ok(parent.one("parent")?.child(k)?))
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_split(out: Place<*mut Stream>, stream: Given<Stream>, streams: u64) -> c_int {
    start(out, || Ok(stream.one("stream")?.split(streams)?))
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_free(stream: Changed<Stream>) {
    stream.free();
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_set_threads(mut stream: Changed<Stream>, most: c_int) -> c_int {
    status(|| {
        let most = match usize::try_from(most) {
            Ok(0) => threads::share_of_node().unwrap_or(usize::MAX),
            Ok(most) => most,
            Err(_) => {
                return Err(Failure::bad_argument(format!("threads must not be negative, but is {most}")));
            }
        };
        // That pool starts each thread only when it is first needed.
        threads::use_own(None);
        let stream = stream.get("stream")?;
        *stream = stream.clone().with_max_threads(most);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_jump(mut stream: Changed<Stream>, outputs: u64) -> c_int {
    status(|| Ok(stream.get("stream")?.jump(outputs.into())?))
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_save(stream: Given<Stream>, mut text: Place<u8>, mut size: Changed<usize>) -> c_int {
    status(|| {
        let saved = serde_json::to_string(stream.one("stream")?).expect("a stream is plain data") + "\0";
        match std::mem::replace(size.get("size")?, saved.len()) {
            0 => Ok(()),
            room if room >= saved.len() => text.write("text", saved.as_bytes()),
            room => Err(Failure::bad_argument(format!(
                "the saved stream needs {} bytes, not {room}",
                saved.len()
            ))),
        }
    })
}
