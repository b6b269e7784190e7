//! Buffers that are reused from fill to fill.

use wgpu::{Buffer, BufferUsages as Usage};

use super::job::Job;
use super::status::STATUS_BYTES;

pub struct Scratch {
    pub job: Buffer,
    pub table: Buffer,
    /// The status, and then the twisters' states.
    pub work: Buffer,
    pub samples: Buffer,
    /// What a second stage reads.
    pub staged: Buffer,
    /// The same status, and then the samples to read back.
    pub read_back: [Buffer; 2],
    /// Stand-ins for `quads` and `edge` where a dispatch has none.
    pub unused: [Buffer; 2],
}

pub fn buffer(device: &wgpu::Device, size: u64, usage: Usage) -> Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("leapstream"),
        size,
        usage,
        mapped_at_creation: false,
    })
}

/// Growing a buffer drops what it held.
pub fn grow(device: &wgpu::Device, existing: &mut Buffer, size: u64) {
    if existing.size() < size {
        *existing = buffer(device, size.next_multiple_of(16), existing.usage());
    }
}

impl Scratch {
    pub fn new(device: &wgpu::Device) -> Self {
        let storage = || buffer(device, 2 * STATUS_BYTES, Usage::STORAGE | Usage::COPY_DST | Usage::COPY_SRC);
        let mappable = || buffer(device, STATUS_BYTES, Usage::MAP_READ | Usage::COPY_DST);
        Self {
            job: buffer(device, size_of::<Job>() as u64, Usage::UNIFORM | Usage::COPY_DST),
            table: storage(),
            work: storage(),
            samples: storage(),
            staged: storage(),
            read_back: [mappable(), mappable()],
            unused: [storage(), storage()],
        }
    }
}
