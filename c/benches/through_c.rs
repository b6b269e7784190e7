//! Fills through the shared library, against the same fills in Rust, on one thread.

#[allow(dead_code, reason = "the other benchmarks share it")]
#[path = "../../benches/common/timing.rs"]
mod timing;

use std::ffi::{CString, c_char, c_int, c_void};
use std::hint::black_box;
use std::ptr::null_mut;

use leapstream::{AnyDistribution, Stream};
use libloading::{Library, library_filename};
use timing::{interleave, median, speed_ratio};

type New = unsafe extern "C" fn(*mut *mut c_void, *const c_char, u64) -> c_int;
type Parse = unsafe extern "C" fn(*mut *mut c_void, *const c_char) -> c_int;
type Fill = unsafe extern "C" fn(*mut c_void, *const c_void, c_int, *mut f64, usize) -> c_int;
type FillFromText = unsafe extern "C" fn(*mut c_void, *const c_char, *mut f64, usize) -> c_int;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // SAFETY: cargo has built the library beside this program, and the types are those of leapstream.h.
    let (new, parse, fill, fill_from_text) = unsafe {
        let path = std::env::current_exe()?.with_file_name(library_filename("leapstream_c"));
        let library = Box::leak(Box::new(Library::new(path)?));
        (
            *library.get::<New>("leapstream_new")?,
            *library.get::<Parse>("leapstream_parse")?,
            *library.get::<Fill>("leapstream_fill")?,
            *library.get::<FillFromText>("leapstream_fill_f64")?,
        )
    };
    println!("| fill of f64 | Rust, ns | C's speed, parsed once | from text |\n|---|--:|--:|--:|");
    for (generator, text) in
        [("ars5", "uniform"), ("mt19937", "normal:sd=2"), ("philox4x32", "gamma:shape=2")]
    {
        for count in [65_536, 16] {
            let (mut own, distribution) =
                (Stream::new(generator.parse()?, 1)?.with_max_threads(1), text.parse::<AnyDistribution>()?);
            let (name, spelled, mut stream, mut parsed) =
                (CString::new(generator)?, CString::new(text)?, null_mut(), null_mut());
            // The entrants share an array, since its place in memory matters more than the language.
            let mut samples = vec![0.0f64; count];
            let out = samples.as_mut_ptr();
            // SAFETY: the pointers are as leapstream.h asks, and the entrants use the array one at a time.
            let seconds = unsafe {
                assert_eq!(
                    new(&raw mut stream, name.as_ptr(), 1) | parse(&raw mut parsed, spelled.as_ptr()),
                    0
                );
                interleave(&mut [
                    &mut || {
                        own.fill(&distribution, black_box(std::slice::from_raw_parts_mut(out, count)))
                            .unwrap()
                    },
                    &mut || assert_eq!(fill(stream, parsed, 1, out, count), 0),
                    &mut || assert_eq!(fill_from_text(stream, spelled.as_ptr(), out, count), 0),
                ])
            };
            let [parsed, from_text] = [1, 2].map(|entrant| speed_ratio(&seconds[entrant], &seconds[0]));
            let nanoseconds = 1e9 * median(seconds[0].iter().copied());
            println!(
                "| {count} of `{text}`, `{generator}` | {nanoseconds:.0} | {parsed:.3} | {from_text:.3} |"
            );
        }
    }
    Ok(())
}
