//! Whether each bit is set half of the time.

use super::{Accumulator, Shape};
use crate::quality::probability::{Outcome, normal_both_tails, smallest_of};

pub struct Frequencies {
    shape: Shape,
    ones: [u64; 32],
    words: u64,
}

impl Frequencies {
    pub fn new(shape: Shape) -> Result<Self, String> {
        shape.needs(100).map(|()| Self { shape, ones: [0; 32], words: 0 })
    }
}

impl Accumulator for Frequencies {
    #[inline(always)]
    fn update(&mut self, words: &[u32]) {
        // Four bits at once, each in a byte that a run cannot overflow.
        for (run, shift) in words.chunks(248).flat_map(|run| (0..8).map(move |shift| (run, shift))) {
            let bytes = run.iter().fold(0u32, |sum, word| sum.wrapping_add(word >> shift & 0x0101_0101));
            for (ones, byte) in self.ones[shift..].iter_mut().step_by(8).zip(bytes.to_le_bytes()) {
                *ones += u64::from(byte);
            }
        }
        self.words += words.len() as u64;
    }

    fn outcome(&self) -> Result<Outcome, String> {
        let (n, bits) = (self.words as f64, self.shape.bits);
        let z = |bit: &u32| (2.0 * self.ones[*bit as usize] as f64 - n) / n.sqrt();
        let worst = (32 - bits..32).max_by(|a, b| z(a).abs().total_cmp(&z(b).abs())).unwrap_or(31);
        let among = if bits > 1 { format!("worst of {bits}: ") } else { String::new() };
        let share = 100.0 * self.ones[worst as usize] as f64 / n;
        let detail =
            format!("{among}bit {} is set in {share:.3}% of the values", self.shape.number_of(worst));
        let p_value = smallest_of(bits as usize, normal_both_tails(z(&worst)));
        Ok(Outcome::one_tailed(z(&worst), p_value).with_detail(detail))
    }
}
