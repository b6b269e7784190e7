//! Codes and messages in place of errors and panics.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

use leapstream::Error;

use crate::float_mode::in_default_mode;

/// As in leapstream.h.
#[derive(Clone, Copy)]
enum Code {
    BadArgument = 1,
    UnknownName,
    InvalidParameter,
    InvalidSeed,
    InvalidState,
    NoSuchStream,
    Unsupported,
    OutOfMemory,
    Overrun,
    Internal,
}

pub struct Failure(Code, String);

pub type Result<T = ()> = std::result::Result<T, Failure>;

impl Failure {
    pub fn bad_argument(reason: String) -> Self {
        Self(Code::BadArgument, reason)
    }

    pub fn overrun(reason: String) -> Self {
        Self(Code::Overrun, reason)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error {
            _ if error.is_out_of_memory() => Code::OutOfMemory,
            Error::UnknownName(_) => Code::UnknownName,
            Error::InvalidParameter(_) => Code::InvalidParameter,
            Error::InvalidSeed(_) => Code::InvalidSeed,
            Error::InvalidState(_) => Code::InvalidState,
            Error::NoSuchStream(_) => Code::NoSuchStream,
            _ => Code::Unsupported,
        };
        Self(code, error.to_string())
    }
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// Runs a call, and keeps its message if it fails.
pub fn status(call: impl FnOnce() -> Result) -> c_int {
    let of_panic = |_| Err(Failure(Code::Internal, "leapstream has a fault; please report it".into()));
    let outcome = in_default_mode(|| catch_unwind(AssertUnwindSafe(call)));
    let Err(Failure(code, reason)) = outcome.unwrap_or_else(of_panic) else { return 0 };
    let reason = CString::new(leapstream::internal::printable(&reason)).unwrap_or_default();
    // A thread that is ending may have no message any more.
    _ = MESSAGE.try_with(|message| message.replace(reason));
    code as c_int
}

pub fn last_message() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
