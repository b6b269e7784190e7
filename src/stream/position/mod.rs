//! Where a stream stands: moving it, its numbered relatives, and how far it can go.

pub mod extent;
mod numbered;
mod seek;
