//! Items inside the user's own shaders.

use std::fmt;

use super::item_check::{Example, examples_of};
use crate::Generator;
use crate::distribution::sample::Sample;
use crate::error::{Result, ensure};
use crate::generator::counter::FORMAT;
use crate::gpu::{Forms, Gpu, ItemText, expect_name, key_mark};
use crate::registry::distribution::Distribution;
use crate::registry::distribution_catalogue::DistributionInfo;
use crate::stream::Stream;

/// WGSL with which the user's own shader draws what [`Stream::item`] does on the CPU, from several distributions.
///
/// The text holds no seed, so one pipeline serves every stream of its generator. Each distribution reads random numbers
/// of its own, so draws are independent however they are mixed. Put the text before your own declarations, since it starts
/// with a directive where it uses `f64`.
///
/// ```
/// use leapstream::{Generator, ItemModule, Stream};
///
/// let module = ItemModule::new(&Generator::PHILOX4X32, "rng")?.with::<f32>("normal")?.with::<u32>("poisson")?;
/// let shader = module.wgsl() + "
///     @group(0) @binding(0) var<uniform> key: rng_Key;
///     @group(0) @binding(1) var<storage, read_write> out: array<f32>;
///
///     @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
///         var item = rng_item(key, vec2(id.x, 0u), 0u);
///         out[id.x] = rng_normal_f32(&item, 0.0, 2.0) * f32(rng_poisson_u32(&item, 3.5));
///     }";
/// let key = Stream::new(Generator::PHILOX4X32, 42)?.item_key()?; // goes into the buffer for `key`
/// # assert_eq!(key.as_bytes().len(), 16);
/// # Ok::<(), leapstream::Error>(())
/// ```
///
/// | WGSL | what it is |
/// |---|---|
/// | `PREFIX_Key` | the type of an [`ItemKey`], in any buffer or struct |
/// | `PREFIX_item(key, number: vec2u, step: u32)` | a new `PREFIX_Item`; the number has its low word first |
/// | `PREFIX_NAME_TYPE(&item, parameters…)` | the item's next sample, for each call of [`ItemModule::with`] |
/// | `PREFIX_NAME(&item)` | the same for each call of [`ItemModule::with_fixed`] |
/// | `PREFIX_failed()` | whether any draw of this invocation has failed |
///
/// A shader cannot return an error. So a draw *fails* if its parameters break their rules, its sample does not fit the
/// type, it runs out of retries, the item has made 2^31 of its kind, the key is not one of this generator, or the
/// [table](ItemModule::table) is not this module's. That draw and all the invocation's later ones have all their bits set,
/// which in a float is NaN. Store `PREFIX_failed()` where the host will see it.
#[derive(Clone)]
pub struct ItemModule {
    pub(crate) generator: Generator,
    pub(crate) prefix: String,
    pub(crate) text: ItemText,
    /// For each function.
    pub(super) examples: Vec<Vec<Example>>,
}

/// What a shader needs to draw a stream's items: the 16 bytes of an [`ItemModule`]'s `PREFIX_Key`.
///
/// It is `Pod`, so it can be a field of the struct that a buffer is written from. What the bytes mean is not promised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct ItemKey(pub(crate) [u32; 4]);

impl ItemKey {
    /// For a buffer. In a WGSL struct they are aligned to 16 bytes.
    pub fn as_bytes(&self) -> &[u8] {
        bytemuck::bytes_of(self)
    }
}

impl Stream {
    /// The key with which an [`ItemModule`] draws this stream's items. It needs `philox4x32` or `ars5`.
    pub fn item_key(&self) -> Result<ItemKey> {
        let item = self.any_item(0, 0)?;
        Ok(ItemKey([item.key as u32, (item.key >> 32) as u32, key_mark(item.cipher), 0]))
    }
}

impl ItemModule {
    /// A module with no distributions yet, for `philox4x32` or `ars5`. All its names will start with `prefix_`.
    pub fn new(generator: &Generator, prefix: &str) -> Result<Self> {
        let cipher = Stream::new(generator.clone(), 1)?.any_item(0, 0)?.cipher;
        expect_name(prefix)?;
        Ok(Self {
            generator: generator.clone(),
            prefix: prefix.into(),
            text: ItemText::new(cipher),
            examples: Vec::new(),
        })
    }

    /// Adds a distribution by its name alone, such as `"normal-ziggurat"`. Its function, here `PREFIX_normal_ziggurat_f32`
    /// for `f32` samples, takes all the parameters in the order of the Rust constructor.
    ///
    /// Arguments are as wide as the sample. For a 32-bit one they are `f32`, with a `u32` for a number of trials, and the
    /// bounds of `int` have the sample's type. A 64-bit number is its bits in a `vec2u`, unless the module has
    /// [those types](ItemModule::with_64_bit_types).
    pub fn with<T: Sample>(mut self, distribution: &str) -> Result<Self> {
        ensure!(
            !distribution.contains(':'),
            InvalidParameter,
            "name '{distribution}' without its parameters, which the shader gives; or use `with_fixed`"
        );
        let info = DistributionInfo::named(distribution)?;
        info.expect_dtype(T::DTYPE)?;
        let name = format!("{}_{}", info.name.replace('-', "_"), T::DTYPE);
        if info.parameters.is_empty() {
            return self.with_fixed::<T>(&name, (info.from_numbers)(&[])?);
        }
        ensure!(
            info.has_arguments(),
            Unsupported,
            "{} takes a list, which a shader cannot give; use `with_fixed`",
            info.name
        );
        self.text.add_with_arguments(&name, info.recipe.map(|recipe| recipe()), T::DTYPE)?;
        self.examples.push(examples_of::<T>(info)?);
        Ok(self)
    }

    /// Adds a distribution with its parameters, as `PREFIX_NAME(&item)`. This is the way for `categorical`, and is
    /// quicker where the parameters never change.
    pub fn with_fixed<T: Sample>(
        mut self,
        name: &str,
        distribution: impl Distribution<T> + Send + 'static,
    ) -> Result<Self> {
        distribution.sampler()?.check(&FORMAT)?;
        self.text.add_fixed::<T>(name, distribution.sampler()?)?;
        self.examples.push(vec![Example::new::<T>(Vec::new(), distribution)]);
        Ok(self)
    }

    /// Has its functions take and give `f64`, `u64` and `i64` themselves. The device then needs the features `SHADER_F64`
    /// and `SHADER_INT64`.
    pub fn with_64_bit_types(mut self) -> Self {
        self.text.has_wide_types = true;
        self
    }

    /// The text, which gives the CPU's bits on any adapter and can be stored. It computes floats in integers;
    /// [`Gpu::item_wgsl`] gives much faster text for one device.
    pub fn wgsl(&self) -> String {
        self.text.source(Forms::INTEGER, &self.prefix)
    }

    /// Words that are too many for WGSL text: a ziggurat's layers, and the thresholds of a fixed count or `categorical`.
    /// Unless this is empty, put them in a buffer, and declare that as `var<storage, read> PREFIX_table: array<u32>`.
    pub fn table(&self) -> &[u32] {
        self.text.table()
    }
}

impl Gpu {
    /// Like [`ItemModule::wgsl`], in the forms that this device has admitted, which are many times faster.
    ///
    /// Each function is run here and compared with the CPU before the text is returned. **It is for this device
    /// alone**, so do not store it.
    pub fn item_wgsl(&self, module: &ItemModule) -> Result<String> {
        ensure!(
            !module.examples.is_empty(),
            InvalidParameter,
            "the module has no distributions; add some with `with`"
        );
        let forms = module.trial(self, &Stream::new(module.generator.clone(), 43)?)?.passed(self)?;
        Ok(module.text.source(forms, &module.prefix))
    }
}

impl fmt::Debug for ItemModule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.text.functions.iter().map(|function| &function.name).collect();
        f.debug_struct("ItemModule")
            .field("generator", &self.generator)
            .field("prefix", &self.prefix)
            .field("functions", &names)
            .finish()
    }
}
