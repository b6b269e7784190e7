//! A distribution that exists only here, with more parameters and uniforms than any in the catalogue.

use super::{Definition, declare};
use crate::distribution::formula::{Attempt, Doubles, first};
use crate::distribution::law::Law;
use crate::error::Result;
use crate::simd::Kernel;
use crate::{Backend, Distribution, Generator, SimdLevel, Stream, Uniform};

declare! {
    /// A weighted sum of four uniforms, kept with a chance that a fifth decides.
    struct Sum {
        a: f64 = Finite;
        b: f64 = Finite;
        c: f64 = Finite;
        d: f64 = Finite;
        chance: f64 = Within(0.1, 1.0);
    }
    fn new;
    fn each;
    drawn by attempt Sum;
}

impl Attempt<5, 5> for Sum {
    fn attempt<F: Doubles>([a, b, c, d, chance]: [F; 5], [u, v, s, t, test]: [F; 5]) -> [F; 1] {
        [(chance - test).accept(a * u + b * v + c * s + d * t)]
    }
}

impl Definition for Sum {
    const NAME: &'static str = "sum";
    const SUMMARY: &'static str = "";
    const EXAMPLES: &'static [&'static str] = &["sum:a=1,b=2,c=3,d=4,chance=0.3"];

    fn reach(&self, _: f64) -> f64 {
        self.a.abs() + self.b.abs() + self.c.abs() + self.d.abs()
    }

    fn law(&self) -> Result<Law> {
        unreachable!("no battery sees it")
    }
}

crate::registry::distribution::for_items!(Sum, f64);

impl Distribution<f64> for Sum {
    fn sampler(&self) -> Result<&dyn Kernel<f64>> {
        Ok(self)
    }
}

#[test]
fn five_parameters_and_five_uniforms_serve_fills_elements_regions_and_items() {
    const COUNT: usize = 1500;
    let origin = Stream::new(Generator::PHILOX4X32, 43).unwrap();
    let on = |backend| origin.clone().with_backend(backend).unwrap();
    let (sum, chances): (_, Vec<f64>) = (
        Sum::new(1.0, 2.0, 3.0, 4.0, 0.5).unwrap(),
        on(Backend::Auto).take(Uniform::new(0.1, 1.0).unwrap(), COUNT).unwrap(),
    );
    let (mut one_by_one, mut filled) = (on(Backend::Reference), on(Backend::Reference));
    let own =
        |&chance: &f64| one_by_one.take(Sum::new(1.0, chance, 3.0, 4.0, chance).unwrap(), 1).unwrap()[0];
    let (elements, samples): (Vec<f64>, Vec<f64>) =
        (chances.iter().map(own).collect(), filled.take(sum, COUNT).unwrap());
    assert_eq!(filled.position(), 2 * 5 * COUNT as u128);
    for backend in SimdLevel::available().map(Backend::Simd) {
        let (mut stream, mut found) = (on(backend.clone()), vec![0.0; COUNT]);
        stream.fill_region(sum, &[500, 3], &[0..500, 1..2], &mut found[..500]).unwrap();
        assert!(found[..500].iter().eq(samples[1..].iter().step_by(3)));
        stream.fill_each(Sum::each(1.0, &chances, 3.0, 4.0, &chances), &mut found).unwrap();
        assert!(
            found == elements && stream == one_by_one && on(backend).take(sum, COUNT) == Ok(samples.clone())
        );
    }
    #[cfg(feature = "gpu")]
    for gpu in crate::gpu::tests::adapters::gpus(
        "five_parameters_and_five_uniforms_serve_fills_elements_regions_and_items",
    ) {
        let (mut stream, mut found) = (on(Backend::Gpu(gpu.clone())), vec![0.0; COUNT]);
        stream.fill_each(Sum::each(1.0, &chances, 3.0, 4.0, &chances), &mut found).unwrap();
        assert!(
            found == elements
                && stream == one_by_one
                && on(Backend::Gpu(gpu.clone())).take(sum, COUNT) == Ok(samples.clone())
        );
        // Each of these two is compared with the CPU before it is given.
        gpu.wgsl::<f64>(&origin, sum, "own").unwrap();
        let module = crate::ItemModule::new(origin.generator(), "own").unwrap();
        gpu.item_wgsl(&module.with_fixed::<f64>("sum", sum).unwrap()).unwrap();
    }
    // The mean is 5, and the variance 2.5.
    let mut item = origin.item(0, 0).unwrap();
    let total: f64 = (0..10_000).map(|_| item.sample(sum).unwrap()).sum();
    assert!((total / 1e4 - 5.0).abs() < 0.08);
}

/// Every list of so many of these values.
fn grid(parameters: usize) -> impl Iterator<Item = Vec<f64>> {
    const VALUES: [f64; 9] =
        [f64::NEG_INFINITY, -1.7e308, -3.0, 0.0, 1e-305, 0.5, 2.0, 1.7e308, f64::INFINITY];
    let digits = move |index: usize| {
        (0..parameters as u32).map(|place| VALUES[index / 9usize.pow(place) % 9]).collect()
    };
    (0..9usize.pow(parameters as u32)).map(digits)
}

#[test]
fn a_kernel_refuses_the_parameters_that_do_not_fit_together() {
    use super::parameter::{Argument, Parameter};
    use crate::distribution::formula::tape::Style;
    let keeps_rules = |parameters: &[Parameter], numbers: &[f64]| {
        let is_kept = |(parameter, number): (&Parameter, &f64)| {
            let [least, most] = parameter.rule.ends(false);
            (least..=most).contains(number) && !(parameter.is_whole && number.fract() != 0.0)
        };
        parameters.iter().zip(numbers).all(is_kept)
    };
    let arguments = |numbers: &[f64]| numbers.iter().copied().map(Argument::Real).collect::<Vec<_>>();
    type Fit = fn(&[f64]) -> f64;
    let fits: [(&str, Fit); 5] = [
        ("negative-binomial", |numbers| crate::NegativeBinomial::fit(first(numbers))),
        ("hypergeometric", |numbers| crate::Hypergeometric::fit(first(numbers))),
        ("uniform", |numbers| Uniform::fit(first(numbers))),
        ("triangular", |numbers| crate::Triangular::fit(first(numbers))),
        ("truncated-normal", |numbers| crate::TruncatedNormal::fit(first(numbers))),
    ];
    for info in crate::AnyDistribution::catalogue() {
        let Some(recipe) = info.recipe.map(|recipe| recipe()) else { continue };
        let fit = fits.iter().find(|(name, _)| *name == info.name).map(|&(_, fit)| fit);
        assert_eq!(
            fit.is_none(),
            (recipe.record)(super::Preparation::Fit, Style::default()).steps.is_empty()
        );
        for numbers in grid(recipe.parameters.len()).filter(|numbers| keeps_rules(recipe.parameters, numbers))
        {
            // The constructor leaves a width that overflows to the check of the reach.
            let is_too_wide = info.name == "triangular" && (numbers[2] - numbers[0]).is_infinite();
            let is_taken = (info.from_numbers)(&arguments(&numbers)).is_ok() && !is_too_wide;
            assert_eq!(
                fit.is_none_or(|fit| fit(&numbers).is_finite()),
                is_taken,
                "{} {numbers:?}",
                info.name
            );
        }
    }
}
