//! One module with a function for each of several distributions, which draw from an item's streams.

use super::arguments::{Arguments, int_accepts};
use super::fixed::Writer;
use super::forms::{ENABLE_F64, Forms};
use super::generators;
use super::library::{expect_name, linked, prefixed};
use super::method::{self, Table, draw_type};
use super::wgsl::{Float, Literal, constants, list, numbered, passed, shader};
use crate::Int;
use crate::distribution::definition::Recipe;
use crate::distribution::definition::parameter::Parameter;
use crate::distribution::formula::Basis;
use crate::distribution::inputs::{Input, Share};
use crate::distribution::sample::{DType, Sample};
use crate::distribution::{Named, Standard, Transform, fingerprint};
use crate::error::{Result, ensure};
use crate::generator::counter::CipherName;
use crate::generator::hashed_word;
use crate::generator::item::{lap_bits, sequence_offset};

/// An item counts the draws of each standard distribution, and then of all others together.
const KINDS: usize = Standard::COUNT + 1;

/// Tells a key of this generator from another's, and from a buffer that was never written.
pub fn key_mark(cipher: CipherName) -> u32 {
    0x6C65_6170 + cipher as u32
}

/// One of the user's functions.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub dtype: DType,
    /// The key and type of each argument.
    pub arguments: Vec<(&'static str, DType)>,
}

#[derive(Clone, Debug)]
pub struct ItemText {
    pub cipher: CipherName,
    pub functions: Vec<Function>,
    /// Its first word is a hash of the others, by which an item knows that it has the right table.
    table: Table,
    /// If not, a 64-bit number is its bits in a `vec2u`.
    pub has_wide_types: bool,
    /// Declares `drawK` for each function, from an item and the arguments' bits to the sample's.
    source: String,
    /// What the item remembers for them.
    fields: String,
    most_words: usize,
}

/// Which of an item's counts a draw adds to, and whose sequences it reads.
#[derive(Clone, Copy)]
struct Kind {
    standard: Option<Standard>,
    tag: u64,
}

impl ItemText {
    pub fn new(cipher: CipherName) -> Self {
        let (table, (functions, source, fields)) = (Table { words: vec![0] }, Default::default());
        Self { cipher, functions, table, has_wide_types: false, source, fields, most_words: 1 }
    }

    /// It is empty unless a function needs it.
    pub fn table(&self) -> &[u32] {
        if self.table.words.len() > 1 { &self.table.words } else { &[] }
    }

    pub fn add_fixed<T: Sample>(&mut self, name: &str, transform: &dyn Transform<T>) -> Result<()> {
        let (stem, share) = (self.stem(), transform.share());
        let kind = Kind { standard: transform.standard(), tag: transform.tag() };
        let draw = Writer { name: &stem, table: &mut self.table, spells_constants: true }.draw(transform)?;
        self.source += &draw.source;
        let body = self.made_once(kind, share, &format!("{stem}(0u)"), T::DTYPE);
        self.add(name, T::DTYPE, &[], &format!("{body}    let bits = made;\n"))
    }

    /// With arguments. `int` has no recipe.
    pub fn add_with_arguments(&mut self, name: &str, recipe: Option<&Recipe>, dtype: DType) -> Result<()> {
        let Some(recipe) = recipe else { return self.add_int(name, dtype) };
        // An f32 would not hold every whole number.
        let has_wholes = recipe.parameters.iter().any(|parameter| parameter.is_whole);
        let (stem, given) = (self.stem(), Float { is_single: dtype.size() == 4 && !has_wholes });
        let arguments = Arguments { name: &stem, recipe, dtype, given };
        self.source += &arguments.source();
        let (kind, first) = (Kind { standard: recipe.standard, tag: recipe.tag }, &recipe.methods[0]);
        let (parameters, float) = (passed(&arguments.parameters()), arguments.float());
        let mut body = String::new();
        for (index, parameter) in recipe.parameters.iter().enumerate() {
            let value = match (parameter.is_whole, dtype.size()) {
                (true, 4) => format!("exact_f64(vec2(a{index}, 0u), 0)"),
                (true, _) => format!("round64(Unrounded(0u, a{index}, 0))"),
                (false, 4) if !given.is_single => format!("widened(a{index})"),
                (false, _) => format!("a{index}"),
            };
            body += &format!("    let p{index} = {value};\n");
        }
        body += &refusal(&format!("{stem}_accepts({parameters})"), dtype);
        if first.basis.has_single() {
            let variates = method::variates(first.basis, float, &mut self.table);
            body += "    let i = 0u;\n";
            body += &self.made_once(kind, first.share(float.is_single), &variates, dtype);
            let each = match first.basis {
                Basis::Normal => vec!["made".into()],
                basis => (0..basis.variates()).map(|index| format!("made[{index}]")).collect(),
            };
            body += &format!("    let bits = {stem}_apply({parameters}{});\n", passed(&each));
        } else {
            body += &format!("    let regime = {stem}_regime({parameters});\n{}", count(kind));
            let shares = recipe.methods.iter().map(|method| method.share(false));
            for (regime, share) in
                shares.enumerate().take(if recipe.has_one_share() { 1 } else { usize::MAX })
            {
                let condition =
                    if recipe.has_one_share() { "true".into() } else { format!("regime == {regime}u") };
                body += &format!("    if {condition} {{\n    {}    }}\n", self.load(kind, share));
            }
            let drawn = format!("{stem}_draw({parameters}regime)");
            let bits = if first.samples == 2 { half_of("made", dtype) } else { "made".into() };
            body += &format!("    let made = {drawn};\n    let bits = {bits};\n");
        }
        self.add(name, dtype, recipe.parameters, &body)
    }

    fn add_int(&mut self, name: &str, dtype: DType) -> Result<()> {
        let (kind, is_signed) =
            (Kind { standard: None, tag: fingerprint(Int::NAME, &[]) }, dtype.wholes().start < 0);
        let mut body = String::new();
        for index in 0..2 {
            let bound = match dtype.size() {
                4 => format!("vec2(a{index}, select(0u, 0xFFFFFFFFu, {is_signed} && a{index} >= SIGN))"),
                _ => format!("a{index}"),
            };
            body += &format!("    let p{index} = {bound};\n");
        }
        let [narrow, wide] = [1, 2].map(|words| self.load(kind, Share::single(Input::Words, words)));
        body += &format!(
            "{}{}    if takes_two_words(sub64(p1, p0)) {{\n    {wide}    }} else {{\n    {narrow}    }}
    let bits = whole_number_from(p0, sub64(p1, p0)){};\n",
            refusal(&int_accepts(dtype, is_signed, u64::MAX), dtype),
            count(kind),
            if dtype.size() == 4 { ".x" } else { "" }
        );
        self.add(name, dtype, Int::PARAMETERS, &body)
    }

    /// The start of the next function's own names.
    fn stem(&self) -> String {
        format!("function{}", self.functions.len())
    }

    /// Loads the share of sample `index`. A sequence takes another key after a lap, which no invocation lives to see.
    fn load(&mut self, kind: Kind, share: Share) -> String {
        let (words, block) = (share.words(), self.field("Block"));
        self.most_words = self.most_words.max(words);
        format!(
            "    holds(index < {}, TOO_MANY_DRAWS);
    {block} = load_share(add64((*own).key, {}), (*own).numbers, mul32(index / {}u, {words}u), {words}u, {block});\n",
            (1u32 << lap_bits(words)).literal(),
            sequence_offset(kind.tag, words).literal(),
            share.samples
        )
    }

    /// A new field of the item.
    fn field(&mut self, of_type: &str) -> String {
        let name = format!("kept{}", self.fields.len());
        self.fields += &format!("    {name}: {of_type},\n");
        format!("(*own).{name}")
    }

    /// Counts a draw, and has `made` be what `expression` makes of its share. A pair is made once for both its halves.
    fn made_once(&mut self, kind: Kind, share: Share, expression: &str, dtype: DType) -> String {
        let (count, load) = (count(kind), self.load(kind, share));
        if share.samples == 1 {
            return format!("{count}{load}    let made = {expression};\n");
        }
        let (pair, number) = (self.field(draw_type(2 * dtype.size())), self.field("u32"));
        format!(
            "{count}    if {number} != index / 2u + 1u {{
    {load}        {pair} = {expression};
        {number} = index / 2u + 1u;
    }}
    let made = {};\n",
            half_of(&pair, dtype)
        )
    }

    /// `body` makes the sample's `bits` from those of the arguments `a0`, `a1` and so on.
    fn add(&mut self, name: &str, dtype: DType, parameters: &[Parameter], body: &str) -> Result<()> {
        expect_name(name)?;
        let is_ours =
            ["item", "failed", "table", "Item", "Key"].contains(&name) || name.starts_with("inner_");
        let is_taken = is_ours || self.functions.iter().any(|function| function.name == name);
        ensure!(!is_taken, InvalidParameter, "the module already has a function named '{name}'");
        let type_of = |parameter: &Parameter| match (
            parameter.is_whole,
            parameter.rule.ends(false)[0] < 0.0,
            dtype.size(),
        ) {
            (true, true, _) => dtype,
            (true, false, 4) => DType::U32,
            (true, false, _) => DType::U64,
            (false, _, 4) => DType::F32,
            (false, ..) => DType::F64,
        };
        let arguments = parameters.iter().map(|parameter| (parameter.keys[0], type_of(parameter))).collect();
        let bits = Float { is_single: dtype.size() == 4 };
        self.source += &format!(
            "fn draw{}(own: ptr<function, Item>, {}) -> {} {{\n    hide_zero((*own).key, (*own).numbers);\n{body}    return select(bits, {}, failed());\n}}\n",
            self.functions.len(),
            bits.declared(&numbered("a", parameters.len())),
            bits.bits(),
            failure_mark(dtype)
        );
        let hash = self.table.words[1..].iter().fold(0, |hash, &word| hashed_word(hash, word.into()));
        self.table.words[0] = hash as u32 | 1;
        self.functions.push(Function { name: name.into(), dtype, arguments });
        Ok(())
    }

    /// The WGSL type of a number.
    pub fn type_name(&self, dtype: DType) -> &'static str {
        if dtype.size() == 8 && !self.has_wide_types { "vec2u" } else { dtype.name() }
    }

    /// A number from its bits. `inner` is the prefix of the module's own names.
    pub fn typed(&self, bits: &str, dtype: DType, inner: &str) -> String {
        match self.type_name(dtype) {
            "vec2u" => bits.into(),
            name if dtype.size() == 8 => format!("bitcast<{name}>({inner}_joined64({bits}))"),
            name => format!("bitcast<{name}>({bits})"),
        }
    }

    /// The reverse.
    pub fn untyped(&self, value: &str, dtype: DType, inner: &str) -> String {
        match self.type_name(dtype) {
            "vec2u" => value.into(),
            _ if dtype.size() == 8 => format!("{inner}_halves_of(bitcast<u64>({value}))"),
            _ => format!("bitcast<u32>({value})"),
        }
    }

    /// The whole module. What the user calls comes first.
    pub fn source(&self, forms: Forms, prefix: &str) -> String {
        let inner = format!("{prefix}_inner");
        let mut face = format!(
            "alias {prefix}_Key = {inner}_Key;
alias {prefix}_Item = {inner}_Item;
fn {prefix}_item(key: {prefix}_Key, number: vec2u, step_number: u32) -> {prefix}_Item {{ return {inner}_item(key, number, step_number); }}
fn {prefix}_failed() -> bool {{ return {inner}_failed(); }}\n"
        );
        for (index, Function { name, dtype, arguments }) in self.functions.iter().enumerate() {
            let declared: String = arguments
                .iter()
                .map(|&(key, dtype)| format!(", its_{key}: {}", self.type_name(dtype)))
                .collect();
            let given: String = arguments
                .iter()
                .map(|&(key, dtype)| format!(", {}", self.untyped(&format!("its_{key}"), dtype, &inner)))
                .collect();
            face += &format!(
                "fn {prefix}_{name}(own: ptr<function, {prefix}_Item>{declared}) -> {} {{ return {}; }}\n",
                self.type_name(*dtype),
                self.typed(&format!("{inner}_draw{index}(own{given})"), *dtype, &inner)
            );
        }
        let rest = linked(forms, &self.inner_source());
        let has_doubles = self.has_wide_types || rest.contains("bitcast<f64>");
        let rest = prefixed(&rest, &inner).replace("USERS_TABLE", &format!("{prefix}_table"));
        [if has_doubles { ENABLE_F64 } else { "" }, &face, &rest].join("\n")
    }

    fn inner_source(&self) -> String {
        let (cipher, words) = generators::cipher(self.cipher);
        let mut source = constants! { KEY_MARK = key_mark(self.cipher), MOST_WORDS = self.most_words as u32, POWERS_AT = 0u32 };
        source += &format!(
            "struct Item {{\n    key: vec2u,\n    numbers: vec3u,\n    draws: array<u32, {KINDS}>,\n{}}}\n",
            self.fields
        );
        if !words.is_empty() {
            source += &format!("var<private> table_words = array({});\n", list(&words));
            source += "fn table(i: u32) -> u32 { return table_words[i]; }\n";
        }
        let is_right = self.table().first().map(|hash| format!("parameter(0u) == {}", hash.literal()));
        if is_right.is_some() {
            source += "fn parameter(i: u32) -> u32 { return USERS_TABLE[i]; }\n";
        }
        source +=
            &format!("fn has_its_table() -> bool {{ return {}; }}\n", is_right.as_deref().unwrap_or("true"));
        if self.has_wide_types {
            source += "fn uses_wide_types() { _ = halves_of(joined64(vec2(0u))); }\n";
        }
        source + &cipher + shader!("kernel/items") + &self.source
    }
}

/// Counts a draw, and has `index` be the number of earlier ones of its kind.
fn count(kind: Kind) -> String {
    let draws = format!("(*own).draws[{}]", kind.standard.map_or(KINDS - 1, |standard| standard as usize));
    format!("    let index = {draws};\n    {draws} = index + 1u;\n")
}

/// The half of a pair that sample `index` is.
fn half_of(pair: &str, dtype: DType) -> String {
    let (first, second) = if dtype.size() == 4 { ("x", "y") } else { ("xy", "zw") };
    format!("select({pair}.{first}, {pair}.{second}, index % 2u == 1u)")
}

/// NaN, or all ones.
fn failure_mark(dtype: DType) -> &'static str {
    if dtype.size() == 4 { "0xFFFFFFFFu" } else { "vec2(0xFFFFFFFFu)" }
}

/// As on the CPU, bad parameters draw nothing.
fn refusal(accepts: &str, dtype: DType) -> String {
    format!("    if !({accepts}) {{\n        return {};\n    }}\n", failure_mark(dtype))
}
