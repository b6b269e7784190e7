//! The threads that work runs on. Where some cannot start, it is done by those that can.
//!
//! Inside a rayon pool, that pool serves. Outside one the global pool does, unless it cannot start, or belongs to the
//! parent of a forked process, or [`use_own`] was called. Then we have a pool of our own, whose threads start only
//! when they are asked for. To rayon, one that has not started looks busy.

use std::cell::Cell;
use std::error::Error;
use std::sync::{Mutex, OnceLock, PoisonError};

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use super::pages::has_address_space;

/// A thread takes 66 MiB of address space with glibc, for its stack and its heap. As much again is left for the work.
const BYTES_PER_THREAD: usize = 132 << 20;

static OWN_SIZE: OnceLock<usize> = OnceLock::new();
/// The process that chose, and its own pool if it has one. That is leaked, since a child cannot stop its threads.
static CHOICE: Mutex<Option<(u32, Option<&'static OwnPool>)>> = Mutex::new(None);

thread_local! {
    /// The pool of our own that this thread works for.
    static HOME: Cell<Option<&'static OwnPool>> = const { Cell::new(None) };
}

struct OwnPool {
    pool: ThreadPool,
    /// How many threads have started, and the others.
    threads: Mutex<(usize, Vec<ThreadBuilder>)>,
}

impl OwnPool {
    /// A size of 0 means rayon's default.
    fn new(size: usize) -> Self {
        let mut waiting = Vec::new();
        let builder = ThreadPoolBuilder::new().num_threads(size).spawn_handler(|thread| {
            waiting.push(thread);
            Ok(())
        });
        Self { pool: builder.build().expect("it starts no thread"), threads: Mutex::new((0, waiting)) }
    }

    /// Starts threads until there are as many as `wanted` or no more can start, and returns how many of those there are.
    fn start(&'static self, wanted: usize) -> usize {
        let (started, waiting) = &mut *self.threads.lock().unwrap_or_else(PoisonError::into_inner);
        let missing = wanted.saturating_sub(*started).min(waiting.len());
        let allowed = if missing > 0 { affordable(*started + missing) } else { 0 };
        while *started < allowed
            && let Some(thread) = waiting.pop()
        {
            let work = move || {
                HOME.set(Some(self));
                thread.run();
            };
            if std::thread::Builder::new().spawn(work).is_err() {
                break;
            }
            *started += 1;
        }
        wanted.min(*started)
    }
}

/// Under a limit on the address space, threads that start until they fail would leave none for anything else.
fn affordable(threads: usize) -> usize {
    let fewer =
        std::iter::successors(Some(threads), |&count| Some(count * 3 / 4)).take_while(|&count| count > 0);
    fewer.into_iter().find(|count| has_address_space(count.saturating_mul(BYTES_PER_THREAD))).unwrap_or(0)
}

/// Whether there is room for a thread outside any pool.
pub fn can_afford_one() -> bool {
    affordable(1) == 1
}

/// Starts the global pool unless the program has, and tells whether it runs.
fn has_global_pool() -> bool {
    let size = affordable(OwnPool::new(0).pool.current_num_threads()).max(1);
    match ThreadPoolBuilder::new().num_threads(size).build_global() {
        Ok(()) => true,
        // An error with no cause says that the pool was set up before. If that failed, rayon now panics.
        Err(error) => {
            error.source().is_none() && std::panic::catch_unwind(rayon::current_num_threads).is_ok()
        }
    }
}

/// Nothing, if rayon's current pool serves.
fn own_pool() -> Option<&'static OwnPool> {
    // WebAssembly has no processes, and rayon itself makes do with one thread there.
    if cfg!(target_family = "wasm") || rayon::current_thread_index().is_some() {
        return HOME.get();
    }
    let (process, mut choice) = (std::process::id(), CHOICE.lock().unwrap_or_else(PoisonError::into_inner));
    if choice.is_none_or(|(chooser, _)| chooser != process) {
        let is_own = choice.is_some() || OWN_SIZE.get().is_some() || !has_global_pool();
        let size = OWN_SIZE.get().copied().unwrap_or(0);
        *choice = Some((process, is_own.then(|| &*Box::leak(Box::new(OwnPool::new(size))))));
    }
    choice.and_then(|(_, own)| own)
}

/// Keeps this process off rayon's global pool, with at most this many threads or else rayon's default. It must come
/// before any work.
pub fn use_own(most: Option<usize>) {
    OWN_SIZE.get_or_init(|| most.unwrap_or(0));
}

/// This process's share of its cores, if a launcher has started other ranks on the same node. Ranks that are bound to cores
/// of their own cannot be told from those that are not, so they get fewer threads than they could use, unless Slurm says.
pub fn share_of_node() -> Option<usize> {
    const RANKS_ON_NODE: [&str; 4] = [
        "OMPI_COMM_WORLD_LOCAL_SIZE",
        "MPI_LOCALNRANKS",
        "MV2_COMM_WORLD_LOCAL_SIZE",
        "SLURM_STEP_TASKS_PER_NODE",
    ];
    // Slurm lists the nodes' counts, as in 4(x2),3, and the first is the largest by default.
    let number = |name| std::env::var(name).ok()?.split(['(', ',']).next()?.parse::<usize>().ok();
    let ranks = RANKS_ON_NODE.into_iter().find_map(number).filter(|&ranks| ranks > 1)?;
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    Some(number("SLURM_CPUS_PER_TASK").unwrap_or(cores / ranks).clamp(1, cores))
}

/// How many threads, up to `most`, can share some work. The calling thread is one of them.
pub fn available(most: usize) -> usize {
    if most < 2 {
        return 1;
    }
    match own_pool() {
        Some(own) => 1 + own.start(most.min(own.pool.current_num_threads()) - 1),
        None => most.min(rayon::current_num_threads()),
    }
}

/// Offers a job to one of the [`available`] threads.
pub(super) fn spawn(job: impl FnOnce() + Send + 'static) {
    match own_pool() {
        Some(own) => own.pool.spawn(job),
        None => rayon::spawn(job),
    }
}

/// Runs work that uses rayon directly, and starts at most `most` threads of our own for it.
pub fn install<R: Send>(most: usize, work: impl FnOnce() -> R + Send) -> R {
    match own_pool() {
        None => work(),
        Some(own) if own.start(most.max(1)) > 0 => own.pool.install(work),
        Some(_) => {
            // This thread becomes a pool of one, which rayon cannot undo.
            std::mem::forget(ThreadPoolBuilder::new().num_threads(1).use_current_thread().build());
            work()
        }
    }
}
