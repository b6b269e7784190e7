//! Interleaved timing: entrants take turns, so that a noisy machine slows them alike.

use std::time::Instant;

/// Long runs stop after fewer rounds.
pub const ROUNDS: usize = 21;
pub const FEWEST_ROUNDS: usize = 3;
const MOST_SECONDS: f64 = 5.0;
const SECONDS_PER_TURN: f64 = 0.01;

/// Repeats a run so many times, and returns the seconds that one took.
pub type Timer<'a> = Box<dyn FnMut(usize) -> f64 + 'a>;

pub fn timer<'a>(mut run: impl FnMut() + 'a) -> Timer<'a> {
    Box::new(move |repeats| {
        let start = Instant::now();
        (0..repeats).for_each(|_| run());
        start.elapsed().as_secs_f64() / repeats as f64
    })
}

/// Seconds per run, for each entrant and round.
pub fn interleave(entrants: &mut [&mut dyn FnMut()]) -> Vec<Vec<f64>> {
    let mut timers: Vec<Timer<'_>> = entrants.iter_mut().map(timer).collect();
    interleave_timers(timers.iter_mut().collect(), ROUNDS)
}

pub fn interleave_timers(mut timers: Vec<&mut Timer<'_>>, rounds: usize) -> Vec<Vec<f64>> {
    let calibrate = |time: &mut &mut Timer<'_>| {
        let mut repeats = 1;
        // The first run also touches pages and builds tables.
        if time(1) > 1.0 {
            return 1;
        }
        while time(repeats) * (repeats as f64) < SECONDS_PER_TURN {
            repeats *= 2;
        }
        repeats
    };
    let repeats: Vec<usize> = timers.iter_mut().map(calibrate).collect();
    let mut seconds = vec![Vec::new(); timers.len()];
    let start = Instant::now();
    for round in 0..rounds {
        if round >= FEWEST_ROUNDS && start.elapsed().as_secs_f64() > MOST_SECONDS {
            break;
        }
        for ((time, &repeats), seconds) in timers.iter_mut().zip(&repeats).zip(&mut seconds) {
            seconds.push(time(repeats));
        }
    }
    seconds
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// How many times as fast as the peer we are: the median over the rounds.
pub fn speed_ratio(own: &[f64], peer: &[f64]) -> f64 {
    median(peer.iter().zip(own).map(|(peer, own)| peer / own))
}
