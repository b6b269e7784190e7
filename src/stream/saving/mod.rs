//! Keeping a stream's place: in memory, or in a form that later releases read.

mod format;
pub mod mark;
