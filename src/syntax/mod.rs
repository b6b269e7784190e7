//! The text forms that users type: counts, names, and `name:key=value` specifications.

mod count;
mod names;
mod parameters;
mod table;

pub use count::parse_count;
pub use names::find_by_name;
pub use parameters::{Parameters, split_name};
pub use table::table;
