//! Writes `leapstream_device.h`, which has the items of Philox for C, C++, CUDA, HIP and OpenCL C.
//!
//! The formulas are printed from their tapes. The `.h` files here have the rest, with `@` for the prefix of inner names and
//! `$name` for a value from Rust. Those that differ only in their float type are written once, and filled in for each.

mod distributions;
mod tape;

use std::cmp::Reverse;
use std::f64::consts::{LN_2, LOG2_E};

use distributions::{Writer, sequence};
use tape::Float;

use crate::distribution::counting::LARGEST_COUNT;
use crate::distribution::formula::tape::Tape;
use crate::distribution::formula::{List, MOST_NUMBERS, first, ziggurat};
use crate::distribution::inputs::{Input, Share};
use crate::distribution::int::WIDEST_FOR_ONE_WORD;
use crate::distribution::math::coefficients::*;
use crate::distribution::math::{self, exp, quantile, widened};
use crate::distribution::{Named, Standard, fingerprint};
use crate::generator::format::UNIT_53;
use crate::generator::{GOLDEN_FRACTION, hashed_word, item, philox};
use crate::{AnyDistribution, Bits, Categorical, Int, Tabulated};

const FLOATS: [Float; 2] = [Float::SINGLE, Float::DOUBLE];

/// The whole header.
pub fn device_header() -> String {
    let mut writer = Writer::default();
    for info in AnyDistribution::catalogue() {
        info.recipe.into_iter().for_each(|recipe| writer.add(info, recipe()));
    }
    let for_each_float = |template: &str| FLOATS.map(|float| filled(template, values_for(float))).concat();
    let parts = [
        include_str!("platform.h"),
        &for_each_float(include_str!("arithmetic.h")),
        &coefficients(),
        include_str!("functions.h"),
        include_str!("items.h"),
        &FLOATS.map(ziggurats).concat(),
        &for_each_float(include_str!("variates.h")),
        &writer.inner,
        include_str!("others.h"),
        &writer.outer,
        include_str!("end.h"),
    ];
    filled(&parts.concat(), constants()).replace('@', "leapstream_inner_")
}

fn filled(template: &str, mut values: Vec<(&str, String)>) -> String {
    // A name can be the start of a longer one.
    values.sort_by_key(|(name, _)| Reverse(name.len()));
    values.iter().fold(template.into(), |text, (name, value)| text.replace(&format!("${name}"), value))
}

fn values_for(float: Float) -> Vec<(&'static str, String)> {
    let size_bits = ziggurat::size_bits(float.is_single);
    let unit = "@unit_f64(words[0], words[1])";
    let pairs = [
        ("f", "f32", "f64"),
        ("type", "float", "double"),
        ("suffix", "f", ""),
        ("register", "f", "d"),
        ("bits", "leapstream_u32", "leapstream_u64"),
        ("opencl_bits", "uint", "ulong"),
        ("sign", "0x80000000U", "0x8000000000000000UL"),
        ("infinity", "0x7F800000U", "0x7FF0000000000000UL"),
        ("unit", "@unit_f32(words[0])", unit),
        ("positive", "@midpoint(words[0])", "@sub_f64(1.0, @unit_f64(words[0], words[1]))"),
        ("first_input", "words[0]", unit),
        ("second_input", "words[1]", "@unit_f64(words[2], words[3])"),
        ("height", "@unit_f32(block[1])", "@unit_f64(block[0], block[1])"),
        ("next_try", "block[3]", "(leapstream_u64)block[3] << 32 | block[2]"),
    ];
    let own =
        pairs.map(|(name, single, double)| (name, if float.is_single { single } else { double }.into()));
    let of_sizes = [
        ("size_bits", size_bits.to_string()),
        ("half_size_step", float.literal(0.5 / (1u64 << size_bits) as f64)),
    ];
    own.into_iter().chain(of_sizes).collect()
}

fn constants() -> Vec<(&'static str, String)> {
    let singles = [
        ("HALF_STEP", 0.5 / (1u64 << 32) as f32),
        ("QUADRANT_STEP", 1.0 / (1 << 30) as f32),
        ("UNIT_24", math::UNIT_24),
        ("LN_2_F32", std::f32::consts::LN_2),
        ("LN_2_REST_F32", exp::LN_2_REST_F32),
        ("LOG2_E_F32", std::f32::consts::LOG2_E),
        ("ROUNDER_F32", exp::ROUNDER_F32),
        ("EXP_REACH_F32", exp::EXP_REACH_F32),
        ("SPLIT_F32", quantile::QUANTILE_SPLIT_F32),
        ("TAIL_CENTRE_F32", quantile::QUANTILE_TAIL_CENTRE),
    ];
    let doubles = [
        ("UNIT_53", UNIT_53),
        ("LN_2_F64", LN_2),
        ("LN_2_REST_F64", exp::LN_2_REST_F64),
        ("LOG2_E_F64", LOG2_E),
        ("ROUNDER_F64", math::ROUNDER),
        ("EXP_REACH_F64", exp::EXP_REACH_F64),
        ("SPLIT_F64", quantile::QUANTILE_SPLIT_F64),
        ("TAIL_CENTRE_F64", quantile::QUANTILE_TAIL_CENTRE.into()),
        ("LEAST_TAIL", quantile::LEAST_TAIL),
        ("LARGEST_COUNT", LARGEST_COUNT),
        ("LARGEST_F64", f64::MAX),
    ];
    let words = [
        ("LOG_START_F32", math::LOG_START_F32),
        ("MULTIPLIER_0", philox::MULTIPLIERS[0]),
        ("MULTIPLIER_1", philox::MULTIPLIERS[1]),
        ("INCREMENT_0", philox::KEY_INCREMENTS[0]),
        ("INCREMENT_1", philox::KEY_INCREMENTS[1]),
        ("LAYER_BITS", ziggurat::LAYER_BITS),
        ("KINDS", Standard::COUNT as u32 + 1),
        ("MOST_WORDS", 2 * MOST_NUMBERS as u32),
    ];
    let double_words = [
        ("LOG_START_F64", math::LOG_START_F64),
        ("GOLDEN_FRACTION", GOLDEN_FRACTION),
        ("HASH_OF_START", hashed_word(0, 1)),
        ("LAP_STEP", item::LAP_STEP),
        ("WIDEST_FOR_ONE_WORD", WIDEST_FOR_ONE_WORD),
    ];
    let sequences = [
        ("BITS_1", Some(Standard::Bits), Bits::NAME, 1),
        ("BITS_2", Some(Standard::Bits), Bits::NAME, 2),
        ("INT_1", None, Int::NAME, 1),
        ("INT_2", None, Int::NAME, 2),
        ("CATEGORICAL", None, Categorical::NAME, 2),
        ("TABULATED", None, Tabulated::NAME, 2),
    ];
    let mut all = vec![("FRESH_KINDS", ["{0, 0, {0, 0, 0, 0}, 0}"; Standard::COUNT + 1].join(", "))];
    all.extend(singles.map(|(name, value)| (name, Float::SINGLE.literal(value.into()))));
    all.extend(doubles.map(|(name, value)| (name, Float::DOUBLE.literal(value))));
    all.extend(words.map(|(name, value)| (name, format!("{value:#X}U"))));
    all.extend(double_words.map(|(name, value)| (name, format!("{value:#X}UL"))));
    all.extend(sequences.map(|(name, standard, owner, words)| {
        (name, sequence(standard, fingerprint(owner, &[]), Share::single(Input::Words, words)))
    }));
    all
}

/// The polynomials and short tables of the elementary functions.
fn coefficients() -> String {
    let polynomials: [(&str, [&[f64]; 2]); 6] = [
        ("log", [&widened(LOG_F32), &LOG_F64]),
        ("exp", [&widened(EXP_F32), &EXP_F64]),
        ("cos", [&widened(COS_F32), &COS_F64]),
        ("sin", [&widened(SIN_F32), &SIN_F64]),
        ("body", [&widened(QUANTILE_BODY_F32), &QUANTILE_BODY_F64]),
        ("tail", [&widened(QUANTILE_TAIL_F32), &QUANTILE_TAIL_F64]),
    ];
    let mut text = String::from("\n");
    for (name, both) in polynomials {
        for (float, terms) in FLOATS.into_iter().zip(both) {
            let (kind, value) = (float.name(), float.polynomial("x", terms));
            text += &format!(
                "LEAPSTREAM_INNER_FOLDED {kind} @{name}_terms_{float}({kind} x) {{\n    return {value};\n}}\n"
            );
        }
    }
    text + &Float::DOUBLE.table("minus_log_inverses", &LOG_INVERSE_F64.map(|inverse| -inverse))
        + &Float::DOUBLE.table("logs_of_inverses", &LOG_OF_INVERSE_F64)
        + &Float::DOUBLE.table("stirling_errors", &STIRLING_ERROR)
}

/// Their layers, and the functions that judge a miss.
fn ziggurats(float: Float) -> String {
    let of = |(name, ziggurat): (&str, &ziggurat::Ziggurat)| {
        let judge = Tape::record(float.style(), [4, 1], &|miss, uniform| {
            List::from_iter([ziggurat.judge(first(miss), uniform[0])])
        });
        float.table(&format!("{name}_edges_{float}"), &ziggurat.edges)
            + &float.table(&format!("{name}_heights_{float}"), &ziggurat.heights)
            + &float.function(&format!("judge_{name}_{float}"), &judge)
    };
    [("normal", &ziggurat::NORMAL), ("exponential", &ziggurat::EXPONENTIAL)].map(of).concat()
}
