//! The declarations that all modules share, and the linker that gives a module those that it uses.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use super::forms::{Doubles, Forms};
use super::tape;
use super::wgsl::{Float, constants, lookup, shader};
use crate::distribution::formula::tape::Tape;
use crate::distribution::formula::{List, first, ziggurat};
use crate::distribution::int::WIDEST_FOR_ONE_WORD;
use crate::distribution::math::coefficients::*;
use crate::distribution::math::{self, exp, quantile};
use crate::error::{Result, ensure};
use crate::generator::format::BELOW_ONE;
use crate::generator::philox;
use crate::gpu::program::POSITION_AT;
use crate::gpu::status;

static LIBRARY: LazyLock<String> = LazyLock::new(|| {
    let files = [
        shader!("primitives/integer"),
        shader!("primitives/philox_block"),
        shader!("primitives/faults"),
        shader!("primitives/float_bits"),
        shader!("primitives/digits"),
        shader!("primitives/soft_f32"),
        shader!("primitives/soft_f64"),
        shader!("primitives/hardware_f32"),
        shader!("primitives/hardware_f64"),
        shader!("primitives/split_fma"),
        shader!("primitives/math_f32"),
        shader!("primitives/math_f64"),
        shader!("primitives/exp_f32"),
        shader!("primitives/exp_f64"),
        shader!("primitives/quantile_f32"),
        shader!("primitives/quantile_f64"),
        shader!("distribution/retries"),
        shader!("distribution/arguments"),
        shader!("distribution/int"),
        shader!("distribution/table"),
        shader!("distribution/ziggurat"),
        shader!("kernel/table"),
        shader!("kernel/bindings"),
    ];
    files.concat() + &status::fault_constants() + &numbers() + &polynomials_and_tables() + &judges()
});

fn numbers() -> String {
    constants! {
        PHILOX_MULTIPLIERS = philox::MULTIPLIERS, PHILOX_KEY_INCREMENTS = philox::KEY_INCREMENTS,
        POSITION_AT = POSITION_AT as u32,
        WIDEST_FOR_ONE_WORD = WIDEST_FOR_ONE_WORD, LAYER_BITS = ziggurat::LAYER_BITS, BELOW_ONE = BELOW_ONE,
        LEAST_MODERATE = super::method::MODERATE.start as f32, MOST_MODERATE = super::method::MODERATE.end as f32,
        LEAST_ORDINARY = super::method::ORDINARY.start as f32, MOST_ORDINARY = super::method::ORDINARY.end as f32,
        LOG_START_F32 = math::LOG_START_F32, LOG_START_F64 = math::LOG_START_F64, LN_2_F64 = std::f64::consts::LN_2,
        ROUNDER_F32 = exp::ROUNDER_F32, ROUNDER_F64 = math::ROUNDER,
        EXP_REACH_F32 = exp::EXP_REACH_F32, EXP_REACH_F64 = exp::EXP_REACH_F64,
        LN_2_REST_F32 = exp::LN_2_REST_F32, LN_2_REST_F64 = exp::LN_2_REST_F64,
        LOG2_E_F32 = std::f32::consts::LOG2_E, LOG2_E_F64 = std::f64::consts::LOG2_E,
        QUANTILE_SPLIT_F32 = quantile::QUANTILE_SPLIT_F32, QUANTILE_SPLIT_F64 = quantile::QUANTILE_SPLIT_F64,
        TAIL_CENTRE_F32 = quantile::QUANTILE_TAIL_CENTRE, TAIL_CENTRE_F64 = f64::from(quantile::QUANTILE_TAIL_CENTRE),
        BODY_CENTRE_F64 = quantile::QUANTILE_SPLIT_F64 / 2.0, LEAST_TAIL = quantile::LEAST_TAIL,
    }
}

fn polynomials_and_tables() -> String {
    let both = |name: &str, single: &[f32], double: &[f64]| {
        Float::SINGLE.polynomial(name, single) + &Float::DOUBLE.polynomial(name, double)
    };
    [
        both("log_polynomial", &LOG_F32, &LOG_F64),
        both("cos_polynomial", &COS_F32, &COS_F64),
        both("sin_polynomial", &SIN_F32, &SIN_F64),
        both("exp_polynomial", &EXP_F32, &EXP_F64),
        both("body_polynomial", &QUANTILE_BODY_F32, &QUANTILE_BODY_F64),
        both("tail_polynomial", &QUANTILE_TAIL_F32, &QUANTILE_TAIL_F64),
        lookup("log_inverse", "vec2u", &LOG_INVERSE_F64),
        lookup("log_of_inverse", "vec2u", &LOG_OF_INVERSE_F64),
        lookup("stirling_error", "vec2u", &STIRLING_ERROR),
    ]
    .concat()
}

fn judges() -> String {
    let mut text = String::new();
    for (name, ziggurat) in
        [("judge_normal", &ziggurat::NORMAL), ("judge_exponential", &ziggurat::EXPONENTIAL)]
    {
        for float in [Float::SINGLE, Float::DOUBLE] {
            let judge = Tape::record(tape::style(float), [0, 5], &|_, numbers| {
                List::from_iter([ziggurat.judge(first(numbers), numbers[4])])
            });
            text += &tape::function(name, float, &judge, [0, 5]);
        }
    }
    text
}

fn is_name_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn code_lines(source: &str) -> impl Iterator<Item = &str> {
    source.lines().filter(|line| !line.trim_start().starts_with("//"))
}

/// The name that a line declares at module scope.
fn declared_by(line: &str) -> Option<&str> {
    // Only variables at module scope have an address space.
    let variable = line.split_once("var<").and_then(|(_, rest)| rest.split_once("> ")).map(|(_, rest)| rest);
    let rest = variable
        .or(["fn ", "const ", "struct ", "alias "].iter().find_map(|keyword| line.strip_prefix(keyword)));
    rest?.split(|c| !is_name_part(c)).next()
}

/// Each declaration's text, by its name.
fn declarations(source: &str) -> HashMap<&str, String> {
    let (mut found, mut name) = (HashMap::<_, String>::new(), "");
    for line in code_lines(source).filter(|line| !line.is_empty()) {
        name = declared_by(line).unwrap_or(name);
        found.entry(name).or_default().extend([line, "\n"]);
    }
    found
}

/// The code without its comments, and with a prefix before each of the chosen names.
fn with_prefix(source: &str, prefix: &str, is_chosen: impl Fn(&str) -> bool) -> String {
    let mut renamed = String::new();
    for line in code_lines(source) {
        for piece in line.split_inclusive(|c| !is_name_part(c)) {
            if is_chosen(piece.trim_end_matches(|c| !is_name_part(c))) {
                renamed.extend([prefix, "_"]);
            }
            renamed += piece;
        }
        renamed.push('\n');
    }
    renamed
}

/// Of each function that is written twice, only the one for these forms.
fn chosen_for(forms: Forms, source: &str) -> String {
    let other = if forms.f64 == Doubles::Integer { tape::FOR_HARDWARE } else { tape::FOR_INTEGERS };
    let (mut chosen, mut rest) = (String::new(), source);
    while let Some((before, after)) = rest.split_once(other) {
        chosen += &before[..before.rfind("fn ").expect("the mark is on a function's first line")];
        rest = after.split_once("\n}\n").expect("the function ends").1;
    }
    (chosen + rest).replace(tape::FOR_HARDWARE, "").replace(tape::FOR_INTEGERS, "")
}

/// The source, followed by all that it uses and does not declare itself.
///
/// Any function `NAME_f32` can also be called as `soft_NAME_f32`, which is the same in the integer forms.
pub fn linked(forms: Forms, source: &str) -> String {
    static SHARED: LazyLock<HashMap<&str, String>> = LazyLock::new(|| declarations(&LIBRARY));
    let (bindings, source) = (forms.bindings(), &chosen_for(forms, source));
    let (own, of_forms) = (declarations(source), declarations(&bindings));
    let find = |name: &str| [&own, &of_forms, &*SHARED].into_iter().find_map(|known| known.get(name));
    let softened = |name: &str| {
        let is_single = |name: &str| name.ends_with("_f32") && !name.starts_with("soft_");
        Some(with_prefix(find(name.strip_prefix("soft_")?)?, "soft", is_single))
    };
    let (mut parts, mut next) = (vec![source.to_owned()], 0);
    let mut seen: HashSet<String> = own.keys().map(|&name| name.into()).collect();
    while let Some(part) = parts.get(next) {
        // A name after a dot is a member's.
        let pieces = code_lines(part).flat_map(|line| line.split(|c| !is_name_part(c) && c != '.'));
        let names = pieces.filter_map(|piece| piece.split('.').next()).filter(|&name| !name.is_empty());
        let used: Vec<String> = names
            .filter(|&name| !seen.contains(name) && seen.insert(name.into()))
            .filter_map(|name| find(name).cloned().or_else(|| softened(name)))
            .collect();
        parts.extend(used);
        next += 1;
    }
    parts.concat()
}

/// Puts `prefix_` before every name that the source declares at module scope, and drops comments.
pub fn prefixed(source: &str, prefix: &str) -> String {
    let declared: HashSet<&str> = code_lines(source).filter_map(declared_by).collect();
    with_prefix(source, prefix, |name| declared.contains(name))
}

/// Refuses text that cannot start a name.
pub fn expect_name(text: &str) -> Result<()> {
    ensure!(
        text.starts_with(|c: char| c.is_ascii_alphabetic()) && text.chars().all(is_name_part),
        InvalidParameter,
        "'{text}' cannot start a WGSL name; use a letter, then letters, digits or _"
    );
    Ok(())
}
