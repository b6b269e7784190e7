//! Estimates whose integrand is WGSL.

use super::Simulation;
use super::ends::Ends;
use super::estimate::Estimate;
use super::estimates::Estimates;
use super::joint::Joint;
use super::moments::Moments;
use crate::distribution::sample::{DType, Sample};
use crate::error::{Result, ensure};
use crate::gpu::{Gpu, Integrand, IntegrandItems, Integration, PairTotals};
use crate::registry::distribution::Distribution;
use crate::{ItemKey, ItemModule, Stream};

/// WGSL for [`Simulation::estimate_many_on_gpu`], with the buffers and the items that it uses.
#[derive(Clone, Debug)]
pub struct GpuIntegrand {
    wgsl: String,
    buffers: Vec<(u32, wgpu::Buffer)>,
    items: Option<(ItemModule, ItemKey)>,
}

impl GpuIntegrand {
    /// The text defines `fn integrand(x: Point)`. That gives an `f32` or an `f64`, or a vector or an array of up to 16
    /// for several outputs.
    pub fn new(wgsl: impl Into<String>) -> Self {
        Self { wgsl: wgsl.into(), buffers: Vec::new(), items: None }
    }

    /// Binds a uniform or storage buffer, which the text declares with `@group(1) @binding(binding)`. Group 0 is
    /// leapstream's, and using it is an error. The integrand is called once for each point, so it can also keep tallies.
    pub fn with_buffer(mut self, binding: u32, buffer: &wgpu::Buffer) -> Self {
        self.buffers.push((binding, buffer.clone()));
        self
    }

    /// Gives each point an item of `stream`, for as many further draws as it likes. The function is then
    /// `fn integrand(x: Point, item: ptr<function, PREFIX_Item>)`, and can call the module's.
    ///
    /// The item's number is the point's index, and its step is 0, or for scrambled points the index of the scrambling. A draw
    /// that fails makes the estimate an error.
    pub fn with_items(self, module: &ItemModule, stream: &Stream) -> Result<Self> {
        let (own, given) = (&module.generator, stream.generator());
        ensure!(own == given, InvalidParameter, "the module is for {own}, but the stream is of {given}");
        Ok(Self { items: Some((module.clone(), stream.item_key()?)), ..self })
    }
}

impl<T: Sample, D: Distribution<T>> Simulation<T, D> {
    /// Like [`Simulation::estimate`], for WGSL that defines `fn integrand(x: Point) -> f32`.
    ///
    /// `Point` is an array of `DIMENSIONS` samples, at most 1,024. Samples stay on
    /// the device, and only totals are read back. A mistake in the WGSL is an error with its line.
    ///
    /// The samples are the CPU's, bit for bit. The integrand and the first stage of the sums are the
    /// adapter's own `f32` arithmetic, so the estimate's last digits can differ between adapters, and its
    /// standard error is never below what `f32` can resolve. On a device with the features `SHADER_F64` and
    /// `SHADER_INT64`, the samples can have 64 bits, and an integrand that gives an `f64` is summed in that type.
    ///
    /// ```no_run
    /// use leapstream::simulation::Simulation;
    /// use leapstream::{Generator, Gpu, Stream, Uniform};
    ///
    /// let darts = Simulation::<f32, _>::new(Stream::new(Generator::PHILOX4X32, 1)?, Uniform::standard(), 2, 1 << 24)?;
    /// let pi = darts.estimate_on_gpu(&Gpu::new()?, "
    ///     fn integrand(x: Point) -> f32 {
    ///         return select(0.0, 4.0, x[0] * x[0] + x[1] * x[1] < 1.0);
    ///     }")?;
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn estimate_on_gpu(&self, gpu: &Gpu, wgsl: &str) -> Result<Estimate> {
        Ok(self.estimate_integrand(gpu, &GpuIntegrand::new(wgsl), true)?[0])
    }

    /// Like [`Simulation::estimate_on_gpu`], for an integrand with several outputs, buffers of its own, or items.
    ///
    /// ```no_run
    /// use leapstream::simulation::{GpuIntegrand, Simulation};
    /// use leapstream::{Generator, Gpu, ItemModule, Stream, Uniform};
    ///
    /// // A photon enters a slab at a random angle. Does it get through, and how often is it scattered?
    /// let stream = Stream::new(Generator::PHILOX4X32, 1)?;
    /// let module = ItemModule::new(stream.generator(), "rng")?.with::<f32>("exponential")?.with::<f32>("uniform")?;
    /// let photon = GpuIntegrand::new("
    ///     fn integrand(x: Point, item: ptr<function, rng_Item>) -> vec2f {
    ///         var depth = sqrt(x[0]) * rng_exponential_f32(item, 1.0);
    ///         var events = 0.0;
    ///         for (; depth >= 0.0 && depth < 2.0; events += 1.0) {
    ///             depth += rng_uniform_f32(item, -1.0, 1.0) * rng_exponential_f32(item, 1.0);
    ///         }
    ///         return vec2(f32(depth >= 2.0), events);
    ///     }").with_items(&module, &stream)?;
    /// let both = Simulation::<f32, _>::new(stream, Uniform::standard(), 1, 1 << 24)?.estimate_many_on_gpu(&Gpu::new()?, &photon)?;
    /// println!("{} get through, after {} scatterings on average", both[0].mean, both[1].mean);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn estimate_many_on_gpu(&self, gpu: &Gpu, integrand: &GpuIntegrand) -> Result<Estimates> {
        self.estimate_integrand(gpu, integrand, false)
    }

    fn estimate_integrand(&self, gpu: &Gpu, given: &GpuIntegrand, wants_one: bool) -> Result<Estimates> {
        self.expect_no_target()?;
        let items = match &given.items {
            Some((module, key)) => {
                Some(IntegrandItems { source: gpu.item_wgsl(module)?, prefix: &module.prefix, key: key.0 })
            }
            None => None,
        };
        let integrand = Integrand::new(gpu, &given.wgsl, T::DTYPE, self.dimensions, items)?;
        let outputs = integrand.output_count();
        ensure!(
            outputs == 1 || !wants_one,
            InvalidParameter,
            "the integrand has {outputs} outputs; use `estimate_many_on_gpu`"
        );
        let integration = Integration::new(gpu, &integrand, &given.buffers)?;
        let capacity = self.stream.with_task(&self.distribution, |task| Ok(integration.capacity(task)))?;
        let (mut streams, progress) = (self.replicates()?, self.progress(self.points));
        let mut replicates: Vec<Option<Joint>> = vec![None; streams.len()];
        for first in (0..self.points).step_by(capacity as usize) {
            let points = capacity.min(self.points - first);
            for ((stream, total), step) in streams.iter_mut().zip(&mut replicates).zip(0..) {
                let store = |buffer: &_, bytes| {
                    gpu.fill_buffer_range::<T>(&mut stream.clone(), &self.distribution, buffer, 0..bytes)
                };
                let totals = stream.with_task(&self.distribution, |task| {
                    integration.totals(task, first..first + points, step, &store)
                })?;
                stream.skip(&self.distribution, u128::from(points) * self.dimensions as u128)?;
                let joints =
                    totals.chunks((1..=outputs).sum()).map(|pairs| joint_of(pairs, outputs, integrand.real));
                *total = total.take().into_iter().chain(joints).reduce(|all, joint| all.merged(&joint));
            }
            progress.report(points)?;
        }
        let has_singles = T::DTYPE == DType::F32 || integrand.real == DType::F32;
        let replicates = replicates.into_iter().flatten().collect();
        Ok(Estimates::new(replicates, self.sampling(self.points)?, has_singles.then_some(self.dimensions)))
    }
}

/// From one workgroup's totals.
fn joint_of(mut pairs: &[PairTotals], outputs: usize, real: DType) -> Joint {
    let (mut moments, mut products) = (Vec::new(), Vec::new());
    for output in 0..outputs {
        let (earlier, own) = (&pairs[..output], pairs[output]);
        products.extend(earlier.iter().map(|pair| pair.reals(real)[1]));
        let [mean, squares, least, greatest] = own.reals(real);
        let moments_of_own = Moments {
            count: own.count.into(),
            mean,
            squares,
            exponent: own.units[0],
            ends: Some(Ends { least, greatest }),
        };
        // Merging with nothing gives an unbounded mean its plain form.
        moments.push(if mean.is_finite() {
            moments_of_own
        } else {
            Moments::default().merged(moments_of_own)
        });
        pairs = &pairs[output + 1..];
    }
    Joint::from_sums(moments, products)
}
