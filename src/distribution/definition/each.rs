//! A distribution with a slice for any of its parameters.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::Recipe;
use crate::distribution::formula::MOST_NUMBERS;
use crate::distribution::sample::DType;

/// One parameter of an [`Each`]. It is made by `into` from a number, for all elements alike, or from a
/// slice, array or vector with a value for each.
#[derive(Clone, Copy, Debug)]
pub struct Values<'a, P>(pub(crate) Column<'a>, pub(crate) PhantomData<P>);

/// The bits of 64-bit numbers: of an integer type for a whole parameter, and otherwise of `f64`.
#[derive(Clone, Copy, Debug)]
pub enum Column<'a> {
    /// One for all elements.
    Same(u64),
    /// One for each.
    Own(&'a [u64]),
    /// One for each in a GPU's buffer, where they have this type. The CPU's checks refuse it.
    OnDevice(&'a (dyn Any + Send + Sync), DType),
}

// A panic cannot leave a buffer's handle half changed.
impl UnwindSafe for Column<'_> {}
impl RefUnwindSafe for Column<'_> {}

impl Column<'_> {
    /// The column of some of the elements.
    pub(crate) fn part(self, elements: Range<usize>) -> Self {
        if let Self::Own(bits) = self { Self::Own(&bits[elements]) } else { self }
    }
}

macro_rules! conversions {
    ($($type:ty),*) => {$(
        impl From<$type> for Values<'_, $type> {
            fn from(value: $type) -> Self {
                Self(Column::Same(bytemuck::cast(value)), PhantomData)
            }
        }

        impl<'a, S: AsRef<[$type]> + ?Sized> From<&'a S> for Values<'a, $type> {
            fn from(values: &'a S) -> Self {
                Self(Column::Own(bytemuck::cast_slice(values.as_ref())), PhantomData)
            }
        }
    )*};
}
conversions!(f64, i64, u64);

/// A distribution whose parameters differ from element to element, for [`Stream::fill_each`](crate::Stream::fill_each).
/// [`Poisson::each`](crate::Poisson::each) and its like make one.
#[derive(Clone, Copy, Debug)]
pub struct Each<'a, D> {
    /// `Int` has none, since it computes in integers.
    pub(crate) recipe: Option<&'static Recipe>,
    columns: [Column<'a>; MOST_NUMBERS],
    parameters: usize,
    distribution: PhantomData<D>,
}

impl<'a, D> Each<'a, D> {
    pub(crate) fn new(recipe: Option<&'static Recipe>, given: &[Column<'a>]) -> Self {
        let mut columns = [Column::Same(0); _];
        columns[..given.len()].copy_from_slice(given);
        Self { recipe, columns, parameters: given.len(), distribution: PhantomData }
    }

    pub(crate) fn columns(&self) -> &[Column<'a>] {
        &self.columns[..self.parameters]
    }
}
