//! Fills within and beside the user's own rayon work. This has a binary of its own because it blocks
//! the global pool.

use std::cell::Cell;
use std::sync::Barrier;
use std::sync::mpsc::channel;
use std::time::Duration;

use leapstream::simulation::Simulation;
use leapstream::{Generator, Normal, Stream, Uniform};
use rayon::ThreadPoolBuilder;

fn seeded() -> Stream {
    Stream::new(Generator::PHILOX4X32, 43).unwrap()
}

/// Every kind of call that shares its work among threads.
fn large_calls() {
    let mut stream = seeded();
    stream.take::<f32>(Normal::standard(), 2_000_000).unwrap();
    stream.fill_by_inversion(f64::sqrt, &mut vec![0.0; 100_000]).unwrap();
    stream.fill_by_rejection(|x| x, 0.0..1.0, 1.0, &mut vec![0.0; 100_000]).unwrap();
    Simulation::new(stream, Uniform::standard(), 1, 1_000_000).unwrap().estimate(|x: &[f64]| x[0]).unwrap();
}

#[test]
fn a_fill_runs_none_of_the_pools_other_tasks() {
    thread_local!(static IS_FILLING: Cell<bool> = const { Cell::new(false) });
    ThreadPoolBuilder::new().num_threads(3).build().unwrap().scope(|scope| {
        for _ in 0..40 {
            scope.spawn(|_| {
                assert!(!IS_FILLING.replace(true), "a task started within a fill");
                large_calls();
                IS_FILLING.set(false);
            });
        }
    });
}

#[test]
fn a_fill_does_not_wait_for_a_busy_pool() {
    ThreadPoolBuilder::new().num_threads(2).build_global().unwrap();
    static MEETING: Barrier = Barrier::new(3);
    rayon::spawn_broadcast(|_| (0..2).for_each(|_| _ = MEETING.wait()));
    MEETING.wait();
    let (report, outcome) = channel();
    std::thread::spawn(move || {
        large_calls();
        report.send(())
    });
    let has_ended = outcome.recv_timeout(Duration::from_secs(60)).is_ok();
    MEETING.wait();
    assert!(has_ended);
}

#[test]
fn a_panic_on_a_helping_thread_reaches_the_caller() {
    let pool = ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let meeting = Barrier::new(2);
    thread_local!(static HAS_MET: Cell<bool> = const { Cell::new(false) });
    let fill = || {
        let caller = std::thread::current().id();
        let quantile = |u| {
            if !HAS_MET.replace(true) {
                meeting.wait();
            }
            assert!(std::thread::current().id() == caller, "on a helper");
            u
        };
        seeded().fill_by_inversion(quantile, &mut vec![0.0; 100_000])
    };
    let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| pool.install(fill))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"on a helper"));
}
