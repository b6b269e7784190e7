//! The adapters that GPU tests run on.

use std::io::Write;
use std::sync::LazyLock;

use super::{Gpu, wgpu};
use crate::sweep::is_exhaustive;

/// Real GPUs come last, and before them the software with most in hardware.
static GPUS: LazyLock<Vec<Gpu>> = LazyLock::new(|| {
    let mut gpus: Vec<Gpu> =
        (0..Gpu::adapters().len()).map(|index| Gpu::with_adapter(&index.to_string()).unwrap()).collect();
    gpus.sort_by_key(|gpu| (!gpu.adapter().software, gpu.admitted_forms().len()));
    gpus
});

/// All that the machine has in an exhaustive run, and otherwise the last.
///
/// With none, the test says that it is skipped. `LEAPSTREAM_REQUIRE_ADAPTERS`, a list of parts of
/// names or drivers separated by commas, makes a missing adapter a failure.
pub fn gpus(test: &str) -> &'static [Gpu] {
    for name in std::env::var("LEAPSTREAM_REQUIRE_ADAPTERS").iter().flat_map(|names| names.split(',')) {
        let is_it = |gpu: &Gpu| gpu.adapter().name.contains(name) || gpu.adapter().driver.contains(name);
        assert!(GPUS.iter().any(is_it), "the adapter {name} is missing");
    }
    if GPUS.is_empty() {
        // Unlike `eprintln!`, this is not captured by the test harness.
        let _ = writeln!(std::io::stderr(), "SKIPPED {test}: there is no GPU adapter");
    }
    if is_exhaustive() { &GPUS } else { last_gpu_of(&GPUS) }
}

/// For a test of the host's own logic, and for long sweeps of shaders that older drivers take minutes to compile.
pub fn one_gpu(test: &str) -> &'static [Gpu] {
    last_gpu_of(gpus(test))
}

fn last_gpu_of(gpus: &[Gpu]) -> &[Gpu] {
    &gpus[gpus.len().saturating_sub(1)..]
}

/// What opens its adapter again.
pub fn index_of(gpu: &Gpu) -> String {
    Gpu::adapters().iter().position(|adapter| adapter == gpu.adapter()).unwrap().to_string()
}

/// The contents of a buffer that has the usage `COPY_SRC`.
pub fn read(gpu: &Gpu, buffer: &wgpu::Buffer) -> Vec<u8> {
    let (sender, receiver) = std::sync::mpsc::channel();
    wgpu::util::DownloadBuffer::read_buffer(gpu.device(), gpu.queue(), &buffer.slice(..), move |bytes| {
        sender.send(bytes.unwrap().to_vec()).unwrap()
    });
    gpu.device().poll(wgpu::PollType::wait_indefinitely()).unwrap();
    receiver.recv().unwrap()
}
