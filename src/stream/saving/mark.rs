//! A place in memory to go back to.

use crate::registry::source::Source;
use crate::stream::{Spare, Stream};

/// A place that a stream can go back to.
#[derive(Clone)]
pub(in crate::stream) struct Mark {
    source: Box<dyn Source>,
    position: u128,
    spare: Option<Spare>,
}

impl Stream {
    pub(in crate::stream) fn mark(&self) -> Mark {
        Mark { source: self.source.clone(), position: self.position, spare: self.spare }
    }

    pub(in crate::stream) fn go_back_to(&mut self, Mark { source, position, spare }: Mark) {
        (self.source, self.position, self.spare) = (source, position, spare);
    }
}
