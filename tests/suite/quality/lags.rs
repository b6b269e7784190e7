//! Generators whose flaw shows only between words that are far apart.

use super::*;
use crate::support::*;
use crate::sweep::sweep;

fn fails_form(report: &Report, test: &str, variant: &str) -> bool {
    failures(report).iter().any(|result| result.test == test && result.variant.starts_with(variant))
}

/// Marsaglia and Zaman (1991): x[n] = x[n − short] − x[n − long] − borrow, modulo 2^bits.
fn subtract_with_borrow([long, short]: [usize; 2], bits: u32, count: usize) -> Vec<u32> {
    let (mut values, mut borrow) = (Vec::from_iter(words(long).iter().map(|word| word >> (32 - bits))), 0);
    for n in long..long + count {
        let difference = i64::from(values[n - short]) - i64::from(values[n - long]) - borrow;
        borrow = i64::from(difference < 0);
        values.push(difference.rem_euclid(1 << bits) as u32);
    }
    values.split_off(long)
}

/// The top 32 bits of an LCG modulo 2^bits. The multiplier is that of NumPy's PCG64.
fn top_of_lcg(bits: u32, count: usize) -> Vec<u32> {
    let step =
        |state: &u128| Some(state.wrapping_mul(0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645).wrapping_add(1));
    std::iter::successors(Some(43), step)
        .skip(1)
        .map(|state| (state >> (bits - 32)) as u32)
        .take(count)
        .collect()
}

#[test]
fn quick_finds_the_order_of_a_lagged_fibonacci_generator() {
    for (lags, order) in [
        ("p=607,q=273,op=add", 607),
        ("p=1279,q=418,op=xor,bits=24", 1279),
        ("p=4423,q=2098,op=sub,bits=31", 4423),
        ("p=9689,q=4187,op=add,bits=48", 9689),
    ] {
        let stream = seeded(&format!("fibonacci:{lags}").parse().unwrap());
        let report = battery("", 1 << 17).run(Samples::of_stream(&stream)).unwrap();
        assert!(fails_form(&report, "linear-complexity", "outer bits"), "{lags}: {report:#?}");
        assert!(flaw(&report, "linear-complexity").contains(&format!("order {order} ")), "{report:#?}");
    }
}

#[test]
fn the_twisters_pass_the_quick_form_of_linear_complexity() {
    for generator in [Generator::MT19937, Generator::MT19937_64] {
        let report = battery("", 1 << 17).run(Samples::of_stream(&seeded(&generator))).unwrap();
        let form = report.tests.iter().find(|result| result.test == "linear-complexity").unwrap();
        assert!(report.passed && form.detail.contains("all 24000 bits"), "{report:#?}");
    }
}

#[test]
fn a_lagged_sum_is_named_with_its_lags() {
    for (lags, bits) in [([920, 856], 32), ([24, 10], 24), ([1220, 1190], 31), ([9000, 4000], 16)] {
        let samples = of_words(&subtract_with_borrow(lags, bits, 1 << 15), bits);
        let report = battery("lagged-sum", 1 << 15).run(samples).unwrap();
        let [long, short] = lags;
        assert!(flaw(&report, "lagged-sum").contains(&format!("{short} and {long} before")), "{report:#?}");
    }
}

#[test]
fn birthdays_of_single_words_find_subtract_with_borrow() {
    for (lags, bits) in sweep([([920, 856], 32), ([43, 22], 32), ([607, 273], 31)], 3) {
        let samples = of_words(&subtract_with_borrow(lags, bits, 1 << 21), bits);
        let report = battery("birthday-spacings", 1 << 21).run(samples).unwrap();
        assert!(fails_form(&report, "birthday-spacings", "single words"), "{lags:?}: {report:#?}");
    }
}

#[test]
fn birthdays_of_far_words_find_the_top_of_a_wide_lcg() {
    for (bits, count) in sweep([(96, 1 << 22), (80, 1 << 20), (128, 1 << 24)], 3) {
        let report =
            battery("birthday-spacings", count).run(of_words(&top_of_lcg(bits, count as usize), 32)).unwrap();
        assert!(fails_form(&report, "birthday-spacings", "low bits, far apart"), "{bits}: {report:#?}");
    }
}
