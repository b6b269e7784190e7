//! Calls of the device header, and what Rust's items give for them.

use std::collections::BTreeSet;

use leapstream::internal::{Argument, Entry, Gap};
use leapstream::{AnyDistribution, DType, Generator, Int, ItemStream, Stream, with_sample_type};

/// As in calls.h.
const CALLS_OF_ITEM: usize = 16;
const WEIGHTS: [f64; 4] = [1.0, 0.0, 2.5, 7.0];
const VALUES: [f64; 4] = [-3.0, 1e-9, 1e-9, 50.0];
const CDF: [f64; 4] = [0.0, 0.3, 0.45, 1.0];
pub const LISTS: [[f64; 4]; 3] = [WEIGHTS, VALUES, CDF];

#[derive(Clone, Debug)]
pub struct Case {
    /// A C expression for the bits of the result.
    expression: String,
    given: Vec<u64>,
    /// There is none if the parameters are bad.
    distribution: Option<AnyDistribution>,
    dtype: DType,
    /// What the expression adds to the sample.
    addend: Option<f64>,
}

impl Case {
    fn new(
        name: &str,
        dtype: DType,
        arguments: &str,
        given: Vec<u64>,
        distribution: Option<AnyDistribution>,
    ) -> Self {
        let (kind, end) = match dtype {
            DType::F32 => ("F32", "_f32".into()),
            DType::F64 => ("F64", "_f64".into()),
            _ => ("WHOLE", if name == "bits" { format!("_{dtype}") } else { String::new() }),
        };
        let expression = format!("OF_{kind}(leapstream_{}{end}(item{arguments}))", name.replace('-', "_"));
        Self { expression, given, distribution, dtype, addend: None }
    }

    /// An f32 function takes f32 parameters, and a count is always an i64.
    fn of_numbers(entry: Entry, dtype: DType, numbers: &[Argument]) -> Self {
        let dtype = if entry.0.dtypes.contains(&DType::F64) { dtype } else { DType::I64 };
        let (mut arguments, mut given, mut text) = (String::new(), Vec::new(), Vec::new());
        for (index, (parameter, number)) in entry.parameters().iter().zip(numbers).enumerate() {
            let real = if dtype == DType::F32 { f64::from(number.real() as f32) } else { number.real() };
            let (kind, bits, value) = match number.whole() {
                Ok(whole) if parameter.is_whole => ("WHOLE", whole as u64, whole.to_string()),
                _ => (if dtype == DType::F32 { "F32" } else { "F64" }, real.to_bits(), format!("{real:e}")),
            };
            arguments += &format!(", {kind}({index})");
            given.push(bits);
            text.push(format!("{}={value}", parameter.keys[0]));
        }
        Self::new(
            entry.0.name,
            dtype,
            &arguments,
            given,
            format!("{}:{}", entry.0.name, text.join(",")).parse().ok(),
        )
    }

    /// The bits of the result, and whether it fails.
    fn expected(&self, item: &mut ItemStream) -> [u64; 2] {
        let Some(distribution) = &self.distribution else {
            return match self.dtype {
                DType::F32 => [0x7FC0_0000, 1],
                DType::F64 => [0x7FF8 << 48, 1],
                _ => [u64::MAX, 1],
            };
        };
        let mut bits = [0; 8];
        with_sample_type!(self.dtype, T => {
            let sample = item.sample::<T>(distribution).unwrap_or_else(|error| panic!("{self:?}: {error}"));
            bits[..size_of::<T>()].copy_from_slice(&sample.to_le_bytes())
        });
        [
            self.addend
                .map_or(u64::from_le_bytes(bits), |addend| (f64::from_le_bytes(bits) + addend).to_bits()),
            0,
        ]
    }
}

fn good_cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for line in include_str!("../../../tests/data/regimes.txt").lines().skip(1) {
        let (text, dtype) = line.split_once(' ').unwrap();
        // The header takes an exponential's scale only.
        let text = text.replace("rate=", "scale=");
        if let Ok((entry, gaps)) = Entry::with_gaps(&text) {
            let number = |gap| if let Gap::Filled(number) = gap { number } else { unreachable!() };
            let numbers: Vec<Argument> = gaps.into_iter().map(number).collect();
            cases.push(Case::of_numbers(entry, dtype.parse().unwrap(), &numbers));
        }
    }
    for (entry, dtype, numbers) in examples() {
        cases.push(Case::of_numbers(entry, dtype, &numbers));
    }
    let spelled = |list: [f64; 4]| list.map(|number| format!("{number:e}")).join("/");
    let categorical = format!("categorical:weights={}", spelled(WEIGHTS)).parse().ok();
    let tabulated = format!("tabulated:values={},cdf={}", spelled(VALUES), spelled(CDF)).parse().ok();
    cases.push(Case::new("categorical", DType::I64, ", LIST(0), LENGTH(1)", vec![0, 4], categorical));
    for dtype in [DType::F32, DType::F64] {
        cases.push(Case::new(
            "tabulated",
            dtype,
            ", LIST(0), LIST(1), LENGTH(2)",
            vec![4, 8, 4],
            tabulated.clone(),
        ));
    }
    cases.extend(
        [DType::U32, DType::U64].map(|dtype| Case::new("bits", dtype, "", vec![], "bits".parse().ok())),
    );
    cases.extend(beside_the_users_arithmetic());
    assert!(cases.iter().all(|case| case.distribution.is_some()));
    cases
}

/// Numbers that each distribution takes, for each of its functions.
fn examples() -> impl Iterator<Item = (Entry, DType, Vec<Argument>)> {
    let entries =
        AnyDistribution::catalogue().iter().map(Entry).filter(|entry| !entry.parameters().is_empty());
    entries.flat_map(|entry| {
        let numbers: Vec<_> = entry.example().unwrap().into_iter().map(Argument::Real).collect();
        [DType::F64, DType::F32].map(|dtype| (entry, dtype, numbers.clone()))
    })
}

/// A compiler would like to fuse the user's product with our sum, and our product with the user's sum. With constant parameters
/// it also works out all that it can while it compiles.
fn beside_the_users_arithmetic() -> [Case; 3] {
    let (a, b) = (1.0f64 / 3.0, 0.7f64);
    let case = |expression: &str, text: String, addend| Case {
        expression: format!("OF_F64({expression})"),
        given: vec![a.to_bits(), b.to_bits()],
        distribution: text.parse().ok(),
        dtype: DType::F64,
        addend,
    };
    [
        case("leapstream_normal_f64(item, F64(0) * F64(1), 1)", format!("normal:mean={}", a * b), None),
        case("leapstream_exponential_f64(item, F64(0)) + F64(1)", format!("exponential:scale={a}"), Some(b)),
        case("leapstream_gamma_f64(item, 2.5, 0.1) + F64(1)", "gamma:shape=2.5,scale=0.1".into(), Some(b)),
    ]
}

/// Each parameter in turn, with values that most refuse. Those that Rust takes must give its bits.
fn doubtful_cases() -> Vec<Case> {
    let mut cases = vec![
        Case::new("categorical", DType::I64, ", LIST(0), LENGTH(1)", vec![4, 4], None),
        Case::new("categorical", DType::I64, ", LIST(0), LENGTH(1)", vec![0, 0], None),
        Case::new("tabulated", DType::F64, ", LIST(0), LIST(1), LENGTH(2)", vec![4, 0, 4], None),
    ];
    for (entry, dtype, example) in examples() {
        for (index, parameter) in entry.parameters().iter().enumerate() {
            let reals = [f64::NAN, -f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -1.0, 0.0, -0.0, 1.0];
            for value in if parameter.is_whole { vec![-1.0, 0.0, 9e18] } else { reals.into() } {
                let mut numbers = example.clone();
                numbers[index] = Argument::Real(value);
                cases.push(Case::of_numbers(entry, dtype, &numbers));
            }
        }
    }
    cases
}

pub struct Script {
    pub calls: Vec<Case>,
    expressions: Vec<String>,
}

impl Script {
    /// Some items repeat each good case, and the others mix them, with doubtful ones between.
    pub fn new() -> Self {
        let (good, doubtful) = (good_cases(), doubtful_cases());
        let mut calls: Vec<Case> =
            good.iter().flat_map(|case| vec![case.clone(); 32 * CALLS_OF_ITEM]).collect();
        let mut choices = Stream::new(Generator::MT19937, 1).unwrap();
        let mut some_of = |cases: &[Case], count| {
            let indices = choices.take::<u32>(Int::new(0, cases.len() as i128).unwrap(), count).unwrap();
            indices.into_iter().map(|index| cases[index as usize].clone()).collect::<Vec<_>>()
        };
        for case in &doubtful {
            // Few kinds in an item make it likely that pairs and blocks are left half used, and taken up again.
            let kinds = [some_of(&good, 3), vec![case.clone()], some_of(&good[..5], 2)].concat();
            calls.push(case.clone());
            calls.extend(some_of(&kinds, CALLS_OF_ITEM - 1));
        }
        let expressions: BTreeSet<String> = calls.iter().map(|case| case.expression.clone()).collect();
        Self { calls, expressions: expressions.into_iter().collect() }
    }

    /// The text of cases.h.
    pub fn switch_cases(&self) -> String {
        let case = |(number, expression)| format!("    case {number}:\n        return {expression};\n");
        self.expressions.iter().enumerate().map(case).collect()
    }

    /// An array of `Call`.
    pub fn encoded(&self) -> Vec<u64> {
        let encoded = |case: &Case| {
            let function = self.expressions.binary_search(&case.expression).unwrap() as u64;
            [function].into_iter().chain(case.given.clone()).chain([0; 4]).take(5)
        };
        self.calls.iter().flat_map(encoded).collect()
    }

    pub fn expected(&self) -> Vec<[u64; 2]> {
        let of_item = |(index, calls): (u64, &[Case])| {
            let mixed = index.wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let stream = Stream::new(Generator::PHILOX4X32, !mixed).unwrap().split(mixed >> 7).unwrap();
            let mut item = stream.item(mixed, (mixed >> 20) as u32).unwrap();
            calls.iter().map(|case| case.expected(&mut item)).collect::<Vec<_>>()
        };
        (0..).zip(self.calls.chunks(CALLS_OF_ITEM)).flat_map(of_item).collect()
    }
}
