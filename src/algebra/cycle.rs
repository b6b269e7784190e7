//! Where a sequence of states starts to repeat.

pub struct Cycle {
    /// The states before the first that recurs.
    pub tail: u64,
    pub length: u64,
}

/// Brent's search (1980), for at most `most_steps` steps. `states` starts the sequence afresh.
pub fn find_cycle<I: Iterator<Item: PartialEq>>(states: impl Fn() -> I, most_steps: u64) -> Option<Cycle> {
    let mut walker = states();
    let (mut anchor, mut length) = (walker.next()?, 0);
    for (step, state) in (1..=most_steps).zip(walker) {
        length += 1;
        if state == anchor {
            let pairs = states().zip(states().skip(length as usize));
            return Some(Cycle {
                tail: pairs.take_while(|(early, late)| early != late).count() as u64,
                length,
            });
        }
        if step.is_power_of_two() {
            (anchor, length) = (state, 0);
        }
    }
    None
}
