//! The adapters that GPU tests run on: all that the machine has.

use std::io::Write;
use std::sync::LazyLock;

use super::{Gpu, wgpu};

static GPUS: LazyLock<Vec<Gpu>> = LazyLock::new(|| {
    (0..Gpu::adapters().len()).map(|index| Gpu::with_adapter(&index.to_string()).unwrap()).collect()
});

/// With none, the test says that it is skipped. `LEAPSTREAM_REQUIRE_ADAPTERS`, a list of parts of
/// names separated by commas, makes a missing adapter a failure.
pub fn gpus(test: &str) -> &'static [Gpu] {
    for name in std::env::var("LEAPSTREAM_REQUIRE_ADAPTERS").iter().flat_map(|names| names.split(',')) {
        assert!(GPUS.iter().any(|gpu| gpu.adapter().name.contains(name)), "the adapter {name} is missing");
    }
    if GPUS.is_empty() {
        // Unlike `eprintln!`, this is not captured by the test harness.
        let _ = writeln!(std::io::stderr(), "SKIPPED {test}: there is no GPU adapter");
    }
    &GPUS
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
