//! Stands for the application's own GPU code.
#![allow(dead_code, reason = "each example uses a part")]

use leapstream::{Gpu, wgpu};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub fn storage_buffer(gpu: &Gpu, floats: usize) -> wgpu::Buffer {
    let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC;
    gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 4 * floats as u64,
        usage,
        mapped_at_creation: false,
    })
}

pub fn compile(gpu: &Gpu, source: &str) -> wgpu::ComputePipeline {
    let source = wgpu::ShaderSource::Wgsl(source.into());
    let module = &gpu.device().create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    gpu.device().create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module,
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    })
}

/// Group 0, with the buffers numbered from 0.
pub fn bind(gpu: &Gpu, pipeline: &wgpu::ComputePipeline, buffers: &[&wgpu::Buffer]) -> wgpu::BindGroup {
    let entries = (0..)
        .zip(buffers)
        .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() });
    let (layout, entries) = (&pipeline.get_bind_group_layout(0), &entries.collect::<Vec<_>>());
    gpu.device().create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
}

/// A pass of workgroups of 64.
pub fn record(
    encoder: &mut wgpu::CommandEncoder,
    pipeline: &wgpu::ComputePipeline,
    group: &wgpu::BindGroup,
    invocations: u32,
) {
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, group, &[]);
    pass.dispatch_workgroups(invocations.div_ceil(64), 1, 1);
}

pub fn read<T: bytemuck::Pod + Send>(gpu: &Gpu, buffer: &wgpu::Buffer) -> Result<Vec<T>> {
    let (sender, receiver) = std::sync::mpsc::channel();
    wgpu::util::DownloadBuffer::read_buffer(gpu.device(), gpu.queue(), &buffer.slice(..), move |bytes| {
        let _ = sender.send(bytes.map(|bytes| bytemuck::pod_collect_to_vec(&bytes)));
    });
    gpu.device().poll(wgpu::PollType::wait_indefinitely())?;
    Ok(receiver.recv()??)
}

/// Runs a shader once for each f32 of the buffer at binding 0, and returns them.
pub fn run_shader(gpu: &Gpu, source: &str, buffer: &wgpu::Buffer) -> Result<Vec<f32>> {
    let (pipeline, mut encoder) =
        (compile(gpu, source), gpu.device().create_command_encoder(&Default::default()));
    record(&mut encoder, &pipeline, &bind(gpu, &pipeline, &[buffer]), buffer.size() as u32 / 4);
    gpu.queue().submit([encoder.finish()]);
    read(gpu, buffer)
}
