//! The C library. c/include/leapstream.h says what each function does.

mod fills;
mod float_mode;
mod lists;
mod pointers;
mod status;
mod streams;

use std::ffi::c_char;

#[unsafe(no_mangle)]
extern "C" fn leapstream_error() -> *const c_char {
    status::last_message()
}

#[unsafe(no_mangle)]
extern "C" fn leapstream_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
