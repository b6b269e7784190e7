//! A call on the geometric average of a Brownian path, and its delta, against their closed forms (Kemna and
//! Vorst, 1990). With paths built by the bridge, Sobol points have a small part of Philox's error.

use leapstream::multivariate::BrownianPath;
use leapstream::simulation::Simulation;
use leapstream::{Generator, NormalIcdf, Stream};
use statrs::function::erf::erfc;

const SPOT: f64 = 100.0;
const STRIKE: f64 = 100.0;
const RATE: f64 = 0.05;
const VOLATILITY: f64 = 0.2;
/// The price is read this many times in one year.
const STEPS: usize = 52;
const PATHS: u64 = 1 << 20;

fn main() -> leapstream::Result<()> {
    let (steps, discount) = (STEPS as f64, (-RATE).exp());
    let mean_time = (steps + 1.0) / (2.0 * steps);
    let drift = (RATE - VOLATILITY * VOLATILITY / 2.0) * mean_time;
    let brownian = BrownianPath::new(&std::array::from_fn::<_, STEPS, _>(|step| (step + 1) as f64 / steps))?;
    let price_and_delta = |normals: &[f64]| {
        let mut path = [0.0; STEPS];
        brownian.transform(normals, &mut path).expect("a point has a normal for each step");
        let average = SPOT * (drift + VOLATILITY * path.iter().sum::<f64>() / steps).exp();
        let payoff = discount * (average - STRIKE).max(0.0);
        // A higher spot acts like a higher first normal, which gives the delta by a likelihood ratio. The
        // payoff's own slope would jump at the strike, and quasi-random points gain much less on a jump.
        [payoff, payoff * normals[0] / (SPOT * VOLATILITY * mean_time)]
    };
    let run = |generator, points| {
        Simulation::new(Stream::new(generator, 1)?, NormalIcdf::standard(), STEPS, points)?
            .estimate_many(price_and_delta)
    };
    // Sobol points are taken in 16 scramblings, so both runs have as many paths.
    let (philox, sobol) = (run(Generator::PHILOX4X32, PATHS)?, run(Generator::sobol(STEPS)?, PATHS / 16)?);

    // The logarithm of the average is normal.
    let (mean, sd) = (
        (SPOT / STRIKE).ln() + drift,
        VOLATILITY * ((steps + 1.0) * (2.0 * steps + 1.0) / 6.0).sqrt() / steps,
    );
    let cdf = |z: f64| erfc(-z / 2f64.sqrt()) / 2.0;
    let delta = discount * (drift + sd * sd / 2.0).exp() * cdf(mean / sd + sd);
    for (output, (name, exact)) in
        [("price", SPOT * delta - discount * STRIKE * cdf(mean / sd)), ("delta", delta)]
            .into_iter()
            .enumerate()
    {
        println!("{name}: exact {exact:.6}");
        for (generator, estimate) in [("Philox", philox[output]), ("Sobol", sobol[output])] {
            println!("  {generator:6} {:.6} ± {:.6}", estimate.mean, estimate.standard_error);
            assert!((estimate.mean - exact).abs() < 4.0 * estimate.standard_error);
        }
        assert!(sobol[output].standard_error <= philox[output].standard_error / 10.0);
    }
    Ok(())
}
