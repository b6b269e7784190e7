//! oneMKL's VSL, loaded at run time from the file that `MKL_RT` names or from the loader's path.

#![allow(unsafe_code, reason = "calls a C library")]

use std::ffi::c_void;
use std::sync::LazyLock;

use libloading::Library;

/// Generator and method numbers, from `mkl_vsl_defines.h`.
pub const MCG31: i32 = 1 << 20;
pub const MRG32K3A: i32 = 3 << 20;
pub const MT19937: i32 = 8 << 20;
pub const SFMT19937: i32 = 13 << 20;
pub const ARS5: i32 = 15 << 20;
pub const PHILOX: i32 = 16 << 20;

static LIBRARY: LazyLock<Option<Library>> = LazyLock::new(|| {
    // SAFETY: this runs on the main thread, before the benchmarks start any other.
    unsafe { std::env::set_var("MKL_THREADING_LAYER", "SEQUENTIAL") };
    #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
    load_vendor_shim();
    let named = std::env::var("MKL_RT").ok();
    let names = named.iter().map(String::as_str).chain(["libmkl_rt.so", "libmkl_rt.so.3", "libmkl_rt.so.2"]);
    // SAFETY: oneMKL's initialisers have no preconditions.
    let library = names.into_iter().find_map(|name| unsafe { Library::new(name) }.ok());
    if library.is_none() {
        eprintln!("oneMKL is skipped: set MKL_RT to its libmkl_rt (`pip install mkl` has one)");
    }
    library
});

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn load_vendor_shim() {
    use libloading::os::unix::{Library, RTLD_GLOBAL, RTLD_NOW};
    if std::fs::read_to_string("/proc/cpuinfo").is_ok_and(|info| info.contains("GenuineIntel")) {
        return;
    }
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/common/mkl_vendor_shim.rs");
    let shim = concat!(env!("CARGO_TARGET_TMPDIR"), "/libmkl_vendor_shim.so");
    let built = std::process::Command::new("rustc")
        .args(["--edition=2024", "--crate-type=cdylib", source, "-o", shim])
        .status();
    assert!(built.is_ok_and(|status| status.success()), "cannot compile {source}");
    // SAFETY: the shim has no initialisers.
    std::mem::forget(unsafe { Library::open(Some(shim), RTLD_NOW | RTLD_GLOBAL) }.expect("the shim loads"));
}

/// The kernel library that oneMKL chose, such as `libmkl_vml_avx512`.
pub fn kernels_in_use() -> Option<String> {
    let maps = std::fs::read_to_string("/proc/self/maps").ok()?;
    Some(maps[maps.find("libmkl_vml_")?..].split('.').next()?.to_owned())
}

pub struct Stream(*mut c_void);

/// Wraps a VSL function as a closure that fills a slice.
macro_rules! filler {
    ($name:ident, $symbol:literal, $type:ty $(, $parameter:ident: $parameter_type:ty)*) => {
        pub fn $name(self, method: i32 $(, $parameter: $parameter_type)*) -> impl FnMut(&mut [$type]) {
            type Signature = unsafe extern "C" fn(i32, *mut c_void, i32, *mut $type $(, $parameter_type)*) -> i32;
            // SAFETY: this is the function's signature in `mkl_vsl_functions.h`.
            let fill = unsafe { symbol::<Signature>($symbol) };
            move |out| {
                // SAFETY: the stream is never freed, and `out` holds the count that is passed.
                let status = unsafe { fill(method, self.0, out.len().try_into().unwrap(), out.as_mut_ptr() $(, $parameter)*) };
                assert_eq!(status, 0, $symbol);
            }
        }
    };
}

/// # Safety
/// `F` must be the type of the function.
unsafe fn symbol<F: Copy>(name: &str) -> F {
    // SAFETY: the caller vouches for the type, and the library is never unloaded.
    *unsafe { LIBRARY.as_ref().unwrap().get::<F>(name) }.unwrap()
}

impl Stream {
    pub fn new(generator: i32) -> Option<Self> {
        LIBRARY.as_ref()?;
        let mut handle = std::ptr::null_mut();
        // SAFETY: this is the function's signature, and it writes only the handle.
        let status = unsafe {
            symbol::<unsafe extern "C" fn(*mut *mut c_void, i32, u32) -> i32>("vslNewStream")(
                &mut handle,
                generator,
                43,
            )
        };
        assert_eq!(status, 0);
        Some(Self(handle))
    }

    pub fn jump(&mut self, distance: i64) {
        // SAFETY: this is the function's signature, and the stream is never freed.
        let status = unsafe {
            symbol::<unsafe extern "C" fn(*mut c_void, i64) -> i32>("vslSkipAheadStream")(self.0, distance)
        };
        assert_eq!(status, 0);
    }

    filler!(bits, "viRngUniformBits", u32);
    filler!(bits32, "viRngUniformBits32", u32);
    filler!(uniform_f32, "vsRngUniform", f32, low: f32, high: f32);
    filler!(uniform_f64, "vdRngUniform", f64, low: f64, high: f64);
    filler!(normal_f32, "vsRngGaussian", f32, mean: f32, sd: f32);
    filler!(normal_f64, "vdRngGaussian", f64, mean: f64, sd: f64);
    filler!(gamma_f64, "vdRngGamma", f64, shape: f64, offset: f64, scale: f64);
    filler!(gamma_f32, "vsRngGamma", f32, shape: f32, offset: f32, scale: f32);
    filler!(beta_f64, "vdRngBeta", f64, a: f64, b: f64, offset: f64, scale: f64);
    filler!(lognormal_f64, "vdRngLognormal", f64, mean: f64, sigma: f64, offset: f64, scale: f64);
    filler!(int, "viRngUniform", i32, low: i32, high: i32);
    filler!(bernoulli, "viRngBernoulli", i32, p: f64);
    filler!(poisson, "viRngPoisson", i32, lambda: f64);
    filler!(binomial, "viRngBinomial", i32, n: i32, p: f64);
    filler!(exponential_f64, "vdRngExponential", f64, offset: f64, scale: f64);
    filler!(exponential_f32, "vsRngExponential", f32, offset: f32, scale: f32);
}
