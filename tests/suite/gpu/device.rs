//! Lost devices, unfit buffers, and the callbacks of a device's owner.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::channel;

use super::*;

#[test]
fn a_destroyed_device_is_an_error_that_moves_nothing() {
    for gpu in gpus("a_destroyed_device_is_an_error_that_moves_nothing").iter().map(adopted) {
        let (mut stream, buffer) =
            (on(&seeded(&Generator::PHILOX4X32), &backend(&gpu)), storage(&gpu, &[0; 64]));
        stream.take::<f32>(Normal::standard(), 101).unwrap();
        let before = stream.clone();
        gpu.device().destroy();
        for _ in 0..2 {
            let error = stream.take::<f32>(Normal::standard(), 100).unwrap_err();
            assert!(matches!(&error, Error::Gpu(message) if message.contains("use the CPU")), "{error}");
            assert!(matches!(gpu.fill_buffer::<u32>(&mut stream, Bits, &buffer), Err(Error::Gpu(_))));
        }
        assert_eq!(stream, before);
    }
}

#[test]
fn unfit_requests_and_buffers_are_refused() {
    for gpu in one_gpu("unfit_requests_and_buffers_are_refused") {
        let mut stream: Stream = on(&seeded(&Generator::PHILOX4X32), &backend(gpu));
        let sequential =
            Draw::of("bits u32").try_bytes(&mut on(&seeded(&"knuth-b".parse().unwrap()), &backend(gpu)), 1);
        assert!(
            matches!(sequential, Err(Error::Unsupported(message)) if message.contains("cannot run this generator"))
        );
        let buffer = storage(gpu, &[0; 12]);
        let uniform = gpu.device().create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 16,
            usage: Usage::UNIFORM,
            mapped_at_creation: false,
        });
        assert!(gpu.fill_buffer::<u64>(&mut stream, Bits, &buffer).is_err());
        assert!(gpu.fill_buffer_range::<u32>(&mut stream, Bits, &buffer, 8..16).is_err());
        assert!(gpu.fill_buffer::<u32>(&mut stream, Bits, &uniform).is_err());
        assert!(stream.wgsl::<u32>(Bits, "1 x").is_err());
        assert_eq!(stream, seeded(&Generator::PHILOX4X32));
        assert_eq!(stream.take::<u32>(Bits, 1).unwrap(), [528199404]);
    }
}

fn create(gpu: &Gpu, usage: Usage, mapped_at_creation: bool) -> wgpu::Buffer {
    gpu.device().create_buffer(&wgpu::BufferDescriptor { label: None, size: 64, usage, mapped_at_creation })
}

#[test]
fn a_mapped_destroyed_or_foreign_buffer_is_blamed_and_not_the_device() {
    for gpu in gpus("a_mapped_destroyed_or_foreign_buffer_is_blamed_and_not_the_device") {
        let mut stream = seeded(&Generator::PHILOX4X32);
        let (mapped, destroyed) = (create(gpu, Usage::STORAGE, true), create(gpu, Usage::STORAGE, false));
        let foreign = create(&adopted(gpu), Usage::STORAGE, false);
        destroyed.destroy();
        for (buffer, cause) in
            [(&mapped, "is mapped"), (&destroyed, "destroyed"), (&foreign, "doesn't match Device")]
        {
            let error = gpu.fill_buffer::<u32>(&mut stream, Bits, buffer).unwrap_err();
            assert!(matches!(&error, Error::InvalidParameter(message) if message.contains(cause)), "{error}");
        }
        assert_eq!(stream, seeded(&Generator::PHILOX4X32));
        mapped.unmap();
        gpu.fill_buffer::<u32>(&mut stream, Bits, &mapped).unwrap();
    }
}

#[test]
fn a_buffer_that_waits_to_be_mapped_is_blamed_too() {
    for gpu in one_gpu("a_buffer_that_waits_to_be_mapped_is_blamed_too") {
        let gpu = adopted_with(gpu, wgpu::Features::MAPPABLE_PRIMARY_BUFFERS);
        let (mut stream, buffer) =
            (seeded(&Generator::PHILOX4X32), create(&gpu, Usage::STORAGE | Usage::MAP_READ, false));
        gpu.fill_buffer::<u32>(&mut stream, Bits, &buffer).unwrap();
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        let error = gpu.fill_buffer::<u32>(&mut stream, Bits, &buffer).unwrap_err();
        assert!(
            matches!(&error, Error::InvalidParameter(message) if message.contains("still mapped")),
            "{error}"
        );
    }
}

/// Leaves a callback for the next submission or poll, which will be a fill's.
fn on_next_poll(gpu: &Gpu, callback: impl FnOnce() + Send + 'static) -> wgpu::Buffer {
    let buffer = create(gpu, Usage::MAP_READ, false);
    buffer.map_async(wgpu::MapMode::Read, .., |_| callback());
    buffer
}

#[test]
fn the_owners_callbacks_may_fill_and_keep_their_own_errors_and_panics() {
    for gpu in
        one_gpu("the_owners_callbacks_may_fill_and_keep_their_own_errors_and_panics").iter().map(adopted)
    {
        let origin = seeded(&Generator::PHILOX4X32);
        let expected = Draw::of("bits u32").bytes(&mut origin.clone(), 1000);
        let (outer, inner) = (storage(&gpu, &[0; 4000]), storage(&gpu, &[0; 4000]));
        let fill = |gpu: &Gpu, buffer: &wgpu::Buffer| {
            gpu.fill_buffer::<u32>(&mut seeded(&Generator::PHILOX4X32), Bits, buffer)
        };

        let (sender, receiver) = channel();
        let (own, buffer) = (gpu.clone(), inner.clone());
        let _waiting = on_next_poll(&gpu, move || sender.send(fill(&own, &buffer)).unwrap());
        fill(&gpu, &outer).unwrap();
        assert_eq!(receiver.try_recv(), Ok(Ok(())));
        assert!(read(&gpu, &outer) == expected && read(&gpu, &inner) == expected);

        let (own, scope) = (gpu.clone(), gpu.device().push_error_scope(wgpu::ErrorFilter::Validation));
        let _waiting = on_next_poll(&gpu, move || drop(create(&own, Usage::empty(), false)));
        fill(&gpu, &outer).unwrap();
        assert!(pollster::block_on(scope.pop()).is_some());

        let (mut stream, _waiting) = (origin.clone(), on_next_poll(&gpu, || panic!("the owner's")));
        let panic =
            catch_unwind(AssertUnwindSafe(|| gpu.fill_buffer::<u32>(&mut stream, Bits, &outer))).unwrap_err();
        assert_eq!((panic.downcast_ref::<&str>(), &stream), (Some(&"the owner's"), &origin));
        fill(&gpu, &outer).unwrap();
    }
}
