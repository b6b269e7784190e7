//! Distributions, and drawing from them.

use std::ffi::{c_char, c_int, c_void};
use std::ops::Range;

use leapstream::{AnyDistribution, DType, ItemNumbers, Stream, with_sample_type};

use crate::lists::{self, List, PerElement};
use crate::pointers::{Changed, Given, Place, addresses};
use crate::status::{Failure, Result, status};

/// In the order of `leapstream_type`, which starts at 1.
const TYPES: [DType; 6] = [DType::F64, DType::F32, DType::I64, DType::I32, DType::U64, DType::U32];

fn dtype(code: c_int) -> Result<DType> {
    let known = (1..).zip(TYPES).find(|&(own, _)| own == code);
    known
        .map(|(_, dtype)| dtype)
        .ok_or_else(|| Failure::bad_argument(format!("{code} is no type; give one such as LEAPSTREAM_F64")))
}

/// Fortran has no unsigned integers, so words and outputs fill signed ones with their bits.
fn dtype_for(distribution: &AnyDistribution, code: c_int) -> Result<DType> {
    Ok(match (dtype(code)?, distribution.info().dtypes) {
        (DType::I32, [DType::U32 | DType::U64, DType::U32 | DType::U64]) => DType::U32,
        (DType::I64, [DType::U32 | DType::U64, DType::U32 | DType::U64]) => DType::U64,
        (dtype, _) => dtype,
    })
}

fn fill(
    stream: &mut Stream,
    distribution: &AnyDistribution,
    code: c_int,
    mut out: Place<c_void>,
    count: usize,
) -> Result {
    Ok(
        with_sample_type!(dtype_for(distribution, code)?, T => stream.fill::<T>(distribution, out.array(count, &[])?))?,
    )
}

#[repr(C)]
struct Items {
    numbers: Given<u64>,
    first: u64,
    count: usize,
    step: u32,
}

impl Items {
    /// The numbers, and the memory that they lie in.
    fn numbers(&self) -> Result<(ItemNumbers<'_>, Range<usize>)> {
        if !self.numbers.is_null() {
            return self
                .numbers
                .array("the items' numbers", self.count)
                .map(|listed| (listed.into(), addresses(listed)));
        }
        let end = self.first.checked_add(self.count as u64);
        let end =
            end.ok_or_else(|| Failure::bad_argument("the items' numbers must stay below 2^64 - 1".into()))?;
        Ok(((self.first..end).into(), 0..0))
    }
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_parse(mut out: Place<*mut AnyDistribution>, text: Given<c_char>) -> c_int {
    status(|| out.hand_over(|| Ok(text.text("text")?.parse()?)))
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_parse_with(
    mut out: Place<*mut AnyDistribution>,
    text: Given<c_char>,
    lists: Given<List>,
    list_count: usize,
) -> c_int {
    status(|| {
        out.hand_over(|| {
            let text = text.text("text")?;
            lists::parsed(text, &lists::numbers_of(text, lists.array("lists", list_count)?)?)
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_free_distribution(distribution: Changed<AnyDistribution>) {
    distribution.free();
}

macro_rules! fills_from_text {
    ($($name:ident = $code:literal),*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(mut stream: Changed<Stream>, text: Given<c_char>, out: Place<c_void>, count: usize) -> c_int {
            status(|| fill(stream.get("stream")?, &text.text("distribution")?.parse()?, $code, out, count))
        }
    )*};
}
fills_from_text! {
    leapstream_fill_f64 = 1, leapstream_fill_f32 = 2, leapstream_fill_i64 = 3, leapstream_fill_i32 = 4,
    leapstream_fill_u64 = 5, leapstream_fill_u32 = 6
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_fill(
    mut stream: Changed<Stream>,
    distribution: Given<AnyDistribution>,
    code: c_int,
    out: Place<c_void>,
    count: usize,
) -> c_int {
    status(|| fill(stream.get("stream")?, distribution.one("distribution")?, code, out, count))
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_skip(
    mut stream: Changed<Stream>,
    distribution: Given<AnyDistribution>,
    code: c_int,
    samples: u64,
) -> c_int {
    status(|| {
        let (stream, distribution) = (stream.get("stream")?, distribution.one("distribution")?);
        let dtype = dtype_for(distribution, code)?;
        Ok(with_sample_type!(dtype, T => stream.skip::<T>(distribution, samples.into()))?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_check(
    stream: Given<Stream>,
    distribution: Given<AnyDistribution>,
    code: c_int,
    samples: u64,
) -> c_int {
    status(|| {
        let (stream, distribution) = (stream.one("stream")?, distribution.one("distribution")?);
        let dtype = dtype_for(distribution, code)?;
        let overrun = with_sample_type!(dtype, T => stream.overrun::<T>(distribution, samples.into()))?;
        overrun.map_or(Ok(()), |overrun| Err(Failure::overrun(format!("{}: {overrun}", stream.generator()))))
    })
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_fill_each(
    mut stream: Changed<Stream>,
    text: Given<c_char>,
    lists: Given<List>,
    list_count: usize,
    code: c_int,
    mut out: Place<c_void>,
    count: usize,
) -> c_int {
    status(|| {
        let (stream, text, dtype) = (stream.get("stream")?, text.text("distribution")?, dtype(code)?);
        let lists = lists::numbers_of(text, lists.array("lists", list_count)?)?;
        let (own, read): (_, Vec<_>) =
            (PerElement::new(text, &lists)?, lists.iter().copied().map(addresses).collect());
        let each = own.entry.each(&own.columns(), dtype)?;
        Ok(with_sample_type!(dtype, T => stream.fill_each::<T>(each, out.array(count, &read)?))?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_fill_items(
    stream: Given<Stream>,
    distribution: Given<AnyDistribution>,
    items: Given<Items>,
    code: c_int,
    mut out: Place<c_void>,
    count: usize,
) -> c_int {
    status(|| {
        let (stream, distribution, items) =
            (stream.one("stream")?, distribution.one("distribution")?, items.one("items")?);
        let ((numbers, read), dtype) = (items.numbers()?, dtype_for(distribution, code)?);
        with_sample_type!(dtype, T => stream.fill_items::<T>(distribution, numbers, items.step, out.array(count, &[read])?))?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_fill_items_each(
    stream: Given<Stream>,
    text: Given<c_char>,
    lists: Given<List>,
    list_count: usize,
    items: Given<Items>,
    code: c_int,
    mut out: Place<c_void>,
    count: usize,
) -> c_int {
    status(|| {
        let (stream, text, items) = (stream.one("stream")?, text.text("distribution")?, items.one("items")?);
        let (lists, dtype) = (lists::numbers_of(text, lists.array("lists", list_count)?)?, dtype(code)?);
        let (own, (numbers, of_numbers)) = (PerElement::new(text, &lists)?, items.numbers()?);
        let read: Vec<_> = lists.iter().copied().map(addresses).chain([of_numbers]).collect();
        let each = own.entry.each(&own.columns(), dtype)?;
        with_sample_type!(dtype, T => stream.fill_items::<T>(each, numbers, items.step, out.array(count, &read)?))?;
        Ok(())
    })
}
