//! Small fills allocate nothing. This has a binary of its own because it replaces the allocator.

#![allow(unsafe_code, reason = "an allocator's interface is unsafe")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use leapstream::{
    AnyDistribution, Bernoulli, Binomial, Exponential, Generator, Poisson, Stream, with_sample_type,
};

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: both calls go to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller keeps the contract of `alloc`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of `dealloc`.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Starting rayon's pool would allocate, so this also shows that small fills leave it alone.
#[test]
fn small_fills_allocate_nothing() {
    for generator in Generator::catalogue().iter().flat_map(|info| info.examples()) {
        for distribution in AnyDistribution::catalogue().iter().flat_map(|info| info.examples()) {
            for dtype in distribution.dtypes(&generator).unwrap_or_default() {
                let mut stream = Stream::new(generator.clone(), 43).unwrap();
                let before = ALLOCATIONS.get();
                assert!(before > 0, "the counter works");
                for count in [16, 1, 16, 4099] {
                    with_sample_type!(dtype, T => stream.fill(&distribution, &mut [T::default(); 4099][..count]).unwrap());
                }
                assert_eq!(ALLOCATIONS.get(), before, "{generator} {distribution} {dtype}");
            }
        }
    }
}

#[test]
fn items_allocate_nothing_even_with_new_parameters() {
    for stream in
        [Generator::PHILOX4X32, Generator::ARS5].map(|generator| Stream::new(generator, 43).unwrap())
    {
        let before = ALLOCATIONS.get();
        for number in 0..50 {
            let mut item = stream.item(number, 0).unwrap();
            let mean: f64 = item.sample(Exponential::with_scale(9.0).unwrap()).unwrap();
            let trials: u64 = item.sample(Poisson::new(mean).unwrap()).unwrap();
            item.sample::<u32>(Binomial::new(trials, 0.5).unwrap()).unwrap();
            item.sample::<u32>(Bernoulli::new(0.5).unwrap()).unwrap();
        }
        assert_eq!(ALLOCATIONS.get(), before);
    }
}
