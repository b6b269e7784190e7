//! Buffers that are reused from fill to fill.

use wgpu::{Buffer, BufferUsages as Usage};

use super::job::Job;

pub struct Scratch {
    pub job: Buffer,
    pub table: Buffer,
    /// The count of finished workgroups, and then the twisters' states.
    pub work: Buffer,
    pub samples: Buffer,
    /// The same count, and then the samples to read back.
    pub staging: [Buffer; 2],
    /// Stand-ins for `quads` and `edge` where a dispatch has none.
    pub unused: [Buffer; 2],
}

/// The room that the count takes.
pub const COUNT_BYTES: u64 = 16;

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
        let storage = || buffer(device, 2 * COUNT_BYTES, Usage::STORAGE | Usage::COPY_DST | Usage::COPY_SRC);
        let staging = || buffer(device, COUNT_BYTES, Usage::MAP_READ | Usage::COPY_DST);
        Self {
            job: buffer(device, size_of::<Job>() as u64, Usage::UNIFORM | Usage::COPY_DST),
            table: storage(),
            work: storage(),
            samples: storage(),
            staging: [staging(), staging()],
            unused: [storage(), storage()],
        }
    }
}
