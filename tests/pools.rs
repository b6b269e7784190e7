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

/// The test runs itself again under each limit. No thread can have so large a stack.
#[cfg(target_os = "linux")]
#[test]
fn work_gets_done_where_threads_and_memory_are_short() {
    if std::env::var_os("IS_LIMITED").is_some() {
        large_calls();
        large_calls();
        let mut battery = leapstream::quality::Battery::default();
        battery.samples = Some(10_000);
        assert!(
            battery
                .run(leapstream::quality::Samples::of_streams(&seeded(), 2, None).unwrap())
                .unwrap()
                .passed
        );
        // The first of its lists would fit.
        assert!(seeded().choose(1 << 40, 1 << 25).unwrap_err().is_out_of_memory());
        return;
    }
    for limit in ["RAYON_NUM_THREADS=256", "RUST_MIN_STACK=1000000000000"] {
        let script = format!("ulimit -v 500000; {limit} IS_LIMITED=1 exec \"$0\" --test-threads=1 are_short");
        let output = std::process::Command::new("sh")
            .args(["-c", &script])
            .arg(std::env::current_exe().unwrap())
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{limit}: {output:?}");
    }
}
