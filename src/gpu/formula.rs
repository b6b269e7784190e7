//! A formula as WGSL. Each step of its tape is printed as a call of an exact primitive, on the bits of floats.

use std::marker::PhantomData;

use super::distributions::DistributionProgram;
use super::wgsl::{Literal, constants, lookup, polynomial, shader};
use crate::distribution::formula::tape::{Operation, Slot, Step, Tape};
use crate::distribution::formula::{Basis, Method};
use crate::distribution::math::coefficients::*;
use crate::distribution::math::{self, exp, quantile};
use crate::distribution::uniform::{Stretched, Uniform};

static STRETCHED: Method = Method::formula(PhantomData::<Stretched>);

/// `None` for an attempt or a ziggurat, which have no driver here.
pub fn program(method: &Method, constants: &[f64], is_single: bool) -> Option<DistributionProgram> {
    let draw = draw(method.basis, is_single)?;
    let is_tame = !is_single || is_tame(method, constants);
    // With its stretch worked out here, an f32 uniform on a range takes a quarter fewer slots.
    let (method, constants) = match (method.basis, constants) {
        (Basis::Unit, &[low, high]) if is_single => {
            (&STRETCHED, &Uniform { low, high }.stretch::<f32>().constants()[..])
        }
        (Basis::Unit, &[low, high]) => (&STRETCHED, &Uniform { low, high }.stretch::<f64>().constants()[..]),
        _ => (method, constants),
    };
    let tape = method.tape(is_single);
    let needed =
        |is_needed: bool, text: fn(bool) -> String| if is_needed { text(is_single) } else { String::new() };
    let source = [
        needed(is_single || method.basis != Basis::Unit, logarithm_and_sine),
        needed(method.basis == Basis::Quantile, normal_quantile),
        needed(has(tape, Operation::Exp), exponential),
        needed(has(tape, Operation::Div), |_| shader!("primitives/division").into()),
        function(tape, method.basis.variates(), is_single)?,
        draw,
    ];
    let parameters = match is_single {
        true => constants.iter().map(|&constant| (constant as f32).to_bits()).collect(),
        false => bytemuck::pod_collect_to_vec(constants),
    };
    Some(DistributionProgram { source: source.concat(), parameters, is_tame })
}

fn has(tape: &Tape, operation: Operation) -> bool {
    tape.steps.iter().any(|step| step.operation == operation)
}

/// For `f32`. Variates are zero or from 2^-45 to 2^5 in size, so only a constant or the exponential can lead far from
/// those. A formula is monotone, so its ends tell how small its samples can be.
fn is_tame(method: &Method, constants: &[f64]) -> bool {
    let is_moderate = |&constant: &f64| constant.to_bits() == 0 || (1e-9..1e30).contains(&constant.abs());
    let is_tiny =
        |words| method.sample(true, constants, &method.basis.of_words(words).map(f64::from)).abs() < 1e-30;
    let can_be_tiny = || [[0, 0], [0, 1 << 31], [u32::MAX; 2]].into_iter().any(is_tiny);
    constants.iter().all(is_moderate) && !(has(method.tape(true), Operation::Exp) && can_be_tiny())
}

/// `draw`, which hands `formula` its variates. Loops let a long formula be compiled only once.
fn draw(basis: Basis, is_single: bool) -> Option<String> {
    let variates = match (basis, is_single) {
        (Basis::Uniforms(_) | Basis::LayeredNormal | Basis::LayeredExponential, _) => return None,
        (Basis::Normal, true) => return Some(shader!("distribution/normals_f32").into()),
        (Basis::Normal, false) => return Some(shader!("distribution/normals_f64").into()),
        (Basis::Unit, true) => "array(unit_f32(word(i)))",
        (Basis::Unit, false) => "array(uniform_f64(i))",
        (Basis::Exponential, true) => "array(neg_ln(midpoint(word(i))))",
        (Basis::Exponential, false) => "array(standard_exponential(uniform_f64(i)))",
        (Basis::Quantile, true) => "array(normal_quantile(word(i)))",
        (Basis::Quantile, false) => "array(normal_quantile(uniform_f64(i)))",
        (Basis::Tails, true) => "tails(word(i))",
        (Basis::Tails, false) => "tails(uniform_f64(i))",
    };
    Some(match is_single {
        // The compiler would not unroll a loop for so little.
        true if basis == Basis::Unit => format!(
            "fn sample_at(i: u32) -> u32 {{ return formula({variates}); }}\n\
             fn draw(i: u32) -> vec2u {{ return vec2(sample_at(2u * i), sample_at(2u * i + 1u)); }}\n"
        ),
        true => format!(
            "fn sample_at(i: u32) -> u32 {{ return formula({variates}); }}\n{}",
            shader!("distribution/singles")
        ),
        false => format!("fn draw(i: u32) -> vec2u {{ return formula({variates}); }}\n"),
    })
}

/// The tape as the function `formula`, after those of its polynomials.
fn function(tape: &Tape, variates: usize, is_single: bool) -> Option<String> {
    let (bits, mut polynomials, mut body) =
        (if is_single { "u32" } else { "vec2u" }, String::new(), String::new());
    let name = |value: &Slot| match *value {
        Slot::Variate(index) => format!("variates[{index}]"),
        Slot::Step(index) => format!("step{index}"),
        Slot::Constant(index) if is_single => format!("parameter({index}u)"),
        Slot::Constant(index) => format!("parameter64({}u)", 2 * index),
        Slot::Literal(index) if is_single => (tape.literals[usize::from(index)] as f32).literal(),
        Slot::Literal(index) => tape.literals[usize::from(index)].literal(),
    };
    for (index, Step { operation, operands, .. }) in tape.steps.iter().enumerate() {
        let operands: Vec<String> = operands.iter().map(name).collect();
        let value = if let Operation::Polynomial(start, end) = *operation {
            let (own, terms) = (format!("polynomial{start}"), &tape.literals[start.into()..end.into()]);
            if !polynomials.contains(&format!("fn {own}(")) {
                let singles: Vec<f32> = terms.iter().map(|&term| term as f32).collect();
                polynomials += &if is_single { polynomial(&own, &singles) } else { polynomial(&own, terms) };
            }
            format!("{own}({})", operands[0])
        } else {
            let pattern = patterns(*operation)?[usize::from(!is_single)];
            ["$a", "$b", "$c", "$d"]
                .iter()
                .zip(&operands)
                .fold(pattern.into(), |text: String, (mark, operand)| text.replace(mark, operand))
        };
        body += &format!("    let step{index} = {value};\n");
    }
    let result = name(&tape.results[0]);
    Some(format!(
        "{polynomials}fn formula(variates: array<{bits}, {variates}>) -> {bits} {{\n{body}    return {result};\n}}\n"
    ))
}

/// An operation in f32 and in f64. Those that no shader has needed yet are missing.
fn patterns(operation: Operation) -> Option<[&'static str; 2]> {
    Some(match operation {
        Operation::Add => ["f_add($a, $b)", "add_f64($a, $b)"],
        Operation::Sub => ["f_add($a, $b ^ SIGN)", "add_f64($a, negated($b))"],
        Operation::Mul => ["f_mul($a, $b)", "mul_f64($a, $b)"],
        Operation::Div => ["div_f32($a, $b)", "div_f64($a, $b)"],
        Operation::Neg => ["$a ^ SIGN", "negated($a)"],
        Operation::IfBelow => ["select($d, $c, less_f32($a, $b))", "select($d, $c, less_f64($a, $b))"],
        Operation::MulAdd => ["f_fma($a, $b, $c)", "fma_f64($a, $b, $c)"],
        Operation::Abs => ["$a & ~SIGN", "$a & ~vec2(0u, SIGN)"],
        Operation::Sqrt => ["f_sqrt($a)", "sqrt_f64($a)"],
        Operation::NegLn => ["neg_ln($a)", "neg_ln_f64($a)"],
        Operation::Exp => ["exp_f32($a)", "exp_f64($a)"],
        _ => return None,
    })
}

fn logarithm_and_sine(is_single: bool) -> String {
    if is_single {
        return constants! { LOG_START_F32 = math::LOG_START_F32 }
            + &polynomial("log_polynomial", &LOG_F32)
            + &polynomial("cos_polynomial", &COS_F32)
            + &polynomial("sin_polynomial", &SIN_F32)
            + shader!("primitives/math_f32");
    }
    (constants! {
        LOG_START_F64 = math::LOG_START_F64, LN_2_F64 = std::f64::consts::LN_2, ROUNDER_F64 = math::ROUNDER,
        LEAST_TAIL = quantile::LEAST_TAIL,
    }) + &polynomial("log_polynomial_f64", &LOG_F64)
        + &polynomial("cos_polynomial_f64", &COS_F64)
        + &polynomial("sin_polynomial_f64", &SIN_F64)
        + &lookup("log_inverse", &LOG_INVERSE_F64)
        + &lookup("log_of_inverse", &LOG_OF_INVERSE_F64)
        + shader!("primitives/soft_f64")
        + shader!("primitives/math_f64")
}

fn normal_quantile(is_single: bool) -> String {
    if is_single {
        return constants! { QUANTILE_SPLIT = quantile::QUANTILE_SPLIT_F32, TAIL_CENTRE = quantile::QUANTILE_TAIL_CENTRE }
            + &polynomial("body_polynomial", &QUANTILE_BODY_F32)
            + &polynomial("tail_polynomial", &QUANTILE_TAIL_F32)
            + shader!("primitives/quantile_f32");
    }
    (constants! {
        QUANTILE_SPLIT = quantile::QUANTILE_SPLIT_F64, BODY_CENTRE = quantile::QUANTILE_SPLIT_F64 / 2.0,
        TAIL_CENTRE = f64::from(quantile::QUANTILE_TAIL_CENTRE),
    }) + &polynomial("body_polynomial", &QUANTILE_BODY_F64)
        + &polynomial("tail_polynomial", &QUANTILE_TAIL_F64)
        + shader!("primitives/quantile_f64")
}

fn exponential(is_single: bool) -> String {
    if is_single {
        return constants! {
            EXP_REACH = exp::EXP_REACH_F32, ROUNDER = exp::ROUNDER_F32, LN_2_REST = exp::LN_2_REST_F32,
            LOG2_E = std::f32::consts::LOG2_E,
        } + &polynomial("exp_polynomial", &EXP_F32)
            + shader!("primitives/exp_f32");
    }
    (constants! { EXP_REACH = exp::EXP_REACH_F64, LN_2_REST = exp::LN_2_REST_F64, LOG2_E = std::f64::consts::LOG2_E })
        + &polynomial("exp_polynomial", &EXP_F64)
        + shader!("primitives/exp_f64")
}
