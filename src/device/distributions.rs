//! The C functions of each distribution that has a recipe.

use std::any::TypeId;

use super::tape::Float;
use crate::distribution::Standard;
use crate::distribution::definition::{Preparation, Recipe};
use crate::distribution::formula::Method;
use crate::distribution::formula::tape::Slot;
use crate::distribution::inputs::Share;
use crate::generator::item::{lap_bits, sequence_offset};
use crate::{DType, DistributionInfo};

/// The fields of a `sequence`.
pub fn sequence(standard: Option<Standard>, tag: u64, share: Share) -> String {
    let (kind, words) = (standard.map_or(Standard::COUNT, |standard| standard as usize), share.words());
    format!(
        "{{{kind}, {:#X}UL, {words}, {}, {}}}",
        sequence_offset(tag, words),
        share.samples,
        lap_bits(words)
    )
}

#[derive(Default)]
pub struct Writer {
    /// What users do not call.
    pub inner: String,
    pub outer: String,
    /// The attempts that have been written, which distributions can share.
    attempts: Vec<TypeId>,
}

impl Writer {
    pub fn add(&mut self, info: &DistributionInfo, recipe: &Recipe) {
        self.outer += &format!("\n/* {}: {} */\n", info.name, info.summary);
        if recipe.methods[0].basis.has_single() {
            for float in [Float::DOUBLE, Float::SINGLE] {
                self.add_formula(recipe, float);
            }
            return;
        }
        let is_count = !info.dtypes.contains(&DType::F64);
        self.add_attempts(recipe, is_count);
        if !is_count {
            let wide: String = keys(recipe).map(|key| format!(", @widened({key})")).collect();
            self.outer += &format!(
                "{} {{\n    return @checked_f32(item, @narrowed(leapstream_{}_f64(item{wide})));\n}}\n",
                signature(recipe, Some(Float::SINGLE)),
                stem(recipe)
            );
        }
    }

    /// Statements that put the parameters in `own`, and return `refusal` unless they keep the rules and fit together.
    fn checks(&mut self, recipe: &Recipe, float: Float, refusal: &str) -> String {
        let (mut given, mut rules) = (Vec::new(), Vec::new());
        for (index, parameter) in recipe.parameters.iter().enumerate() {
            let [least, most] =
                parameter.rule.ends_held(float.is_single, float.is_single).map(|end| float.literal(end));
            given.push(format!(
                "@hidden_{float}({}{})",
                if parameter.is_whole { "(double)" } else { "" },
                parameter.keys[0]
            ));
            rules.push(format!("@is_within_{float}(own[{index}], {least}, {most})"));
        }
        let (kind, fit) = (float.name(), (recipe.record)(Preparation::Fit, float.style()));
        let mut text = format!("    const {kind} own[] = {{{}}};\n", given.join(", "));
        if !fit.steps.is_empty() {
            let name = format!("{}_fit_{float}", stem(recipe));
            self.inner += &float.function(&name, &fit);
            text += &format!("    {kind} fit = 0;\n    @{name}(own, own, &fit);\n");
            rules.push(format!("@is_finite_{float}(fit)"));
        }
        text + &format!("    if (!({})) {{\n        return {refusal};\n    }}\n", rules.join(" && "))
    }

    fn add_formula(&mut self, recipe: &Recipe, float: Float) {
        let (name, kind, method) = (stem(recipe), float.name(), &recipe.methods[0]);
        let mut body = self.checks(recipe, float, &format!("@refused_{float}(item)"));
        let prepare = (recipe.record)(Preparation::Constants(0), Float::DOUBLE.style());
        let (wide, narrow) = if float.is_single { ("@widened", "@narrowed") } else { ("", "") };
        if !prepare.steps.is_empty() {
            if !float.is_single {
                self.inner += &Float::DOUBLE.function(&format!("{name}_prepare"), &prepare);
            }
            let given: Vec<String> =
                (0..recipe.parameters.len()).map(|index| format!("{wide}(own[{index}])")).collect();
            body += &format!(
                "    const double wide[] = {{{}}};\n    double prepared[{}];\n    @{name}_prepare(wide, wide, prepared);\n",
                given.join(", "),
                prepare.results.len()
            );
        }
        let constant = |(index, slot): (usize, &Slot)| match *slot {
            Slot::Constant(given) => format!("own[{given}]"),
            Slot::Literal(literal) => float.literal(prepare.literals[usize::from(literal)]),
            _ => format!("{narrow}(prepared[{index}])"),
        };
        let constants: Vec<String> = prepare.results.iter().enumerate().map(constant).collect();
        self.inner += &float.function(&format!("{name}_formula_{float}"), &(method.record)(float.style()));
        self.outer += &format!(
            "{} {{
{body}    const {kind} c[] = {{{}}};
    const @sequence sequence = {};
    {kind} v[3];
    {kind} sample = 0;
    @{}_variates_{float}(item, sequence, v);
    @{name}_formula_{float}(c, v, &sample);
    return @checked_{float}(item, sample);
}}\n",
            signature(recipe, Some(float)),
            constants.join(", "),
            sequence(recipe.standard, recipe.tag, method.share(float.is_single)),
            format!("{:?}", method.basis).to_lowercase(),
        );
    }

    fn add_attempts(&mut self, recipe: &Recipe, is_count: bool) {
        let (name, float, finish) =
            (stem(recipe), Float::DOUBLE, if is_count { "@count" } else { "@checked_f64" });
        let mut body =
            self.checks(recipe, float, if is_count { "@count(item, -1.0)" } else { "@refused_f64(item)" });
        let methods = if recipe.first_serves_all { &recipe.methods[..1] } else { recipe.methods };
        if methods.len() > 1 {
            self.inner += &float
                .function(&format!("{name}_regime"), &(recipe.record)(Preparation::Regime, float.style()));
            body += &format!("    double regime = 0;\n    @{name}_regime(own, own, &regime);\n");
        }
        for (regime, method) in methods.iter().enumerate() {
            let prepare = (recipe.record)(Preparation::Constants(regime), float.style());
            self.inner += &float.function(&format!("{name}_prepare{regime}"), &prepare);
            body += &format!(
                "    {}{{
        const @sequence sequence = {};
        double c[{}];
        @{name}_prepare{regime}(own, own, c);
        return {finish}(item, @accepted{}(item, sequence, c));
    }}\n",
                if regime + 1 < methods.len() { format!("if (regime < {regime}.5) ") } else { String::new() },
                sequence(None, recipe.tag, method.share(false)),
                prepare.results.len(),
                self.number_of(method),
            );
        }
        self.outer += &format!("{} {{\n{body}}}\n", signature(recipe, (!is_count).then_some(float)));
    }

    /// The number in the name of the function that gives an attempt's first accepted sample, once that is written.
    fn number_of(&mut self, method: &Method) -> usize {
        if let Some(known) = self.attempts.iter().position(|&id| id == method.id()) {
            return known;
        }
        let (number, count) = (self.attempts.len(), method.basis.variates());
        self.attempts.push(method.id());
        self.inner +=
            &Float::DOUBLE.function(&format!("attempt{number}"), &(method.record)(Float::DOUBLE.style()));
        self.inner += &format!(
            "LEAPSTREAM_INNER_FOLDED double @accepted{number}(leapstream_item *item, const @sequence sequence, const double *c) {{
    double v[{count}];
    double out[2] = {{0, 0}};
    const @retries retries = @first_attempt(item, sequence, v);
    for (leapstream_u32 retry = 0; retry < LEAPSTREAM_INNER_MOST_RETRIES; retry++) {{
        @attempt{number}(c, v, out);
        if ({}) {{
            return retries.half_of_pair ? out[1] : out[0];
        }}
        @next_attempt(retries, retry, {count}, v);
    }}
    return out[0];
}}\n",
            if method.rejects { "!@is_nan_f64(out[0])" } else { "retry == 0" }
        );
        number
    }
}

fn stem(recipe: &Recipe) -> String {
    recipe.name.replace('-', "_")
}

fn keys(recipe: &Recipe) -> impl Iterator<Item = &'static str> {
    recipe.parameters.iter().map(|parameter| parameter.keys[0])
}

/// For samples of this type, or else for counts.
fn signature(recipe: &Recipe, float: Option<Float>) -> String {
    let (real, end) = float.map_or(("double", String::new()), |float| (float.name(), format!("_{float}")));
    let kinds =
        recipe.parameters.iter().map(|parameter| if parameter.is_whole { "leapstream_i64" } else { real });
    let parameters: String = kinds.zip(keys(recipe)).map(|(kind, key)| format!(", {kind} {key}")).collect();
    let result = float.map_or("leapstream_i64", Float::name);
    // An item that stays in registers needs its draws inlined, which is cheap for a formula.
    let qualifier = if recipe.standard.is_some() { "LEAPSTREAM_INNER_FOLDED" } else { "LEAPSTREAM_FUNCTION" };
    format!("{qualifier} {result} leapstream_{}{end}(leapstream_item *item{parameters})", stem(recipe))
}
