//! Randompack, whose wheel has no C interface to its samplers. A Python process times each of its turns
//! while this one waits; a call's overhead there is under a microsecond.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::sync::{LazyLock, Mutex};

use serde_json::{Value, json};

use super::timing::Timer;

pub const ENGINES: [&str; 2] = ["x256++simd", "sfc64simd"];

struct Server {
    version: String,
    pipes: Mutex<(ChildStdin, Lines<BufReader<ChildStdout>>)>,
}

static SERVER: LazyLock<Option<Server>> = LazyLock::new(|| {
    let server = start();
    if server.is_none() {
        eprintln!("Randompack is skipped: set BENCH_PYTHON to a Python with `pip install randompack`");
    }
    server
});

#[allow(clippy::zombie_processes, reason = "it ends with this process, when its input closes")]
fn start() -> Option<Server> {
    let mut command = Command::new(std::env::var_os("BENCH_PYTHON").unwrap_or("python3".into()));
    command.args(["-c", include_str!("randompack_timer.py")]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let child = command.stderr(Stdio::null()).spawn().ok()?;
    let mut replies = BufReader::new(child.stdout?).lines();
    Some(Server { version: replies.next()?.ok()?, pipes: Mutex::new((child.stdin?, replies)) })
}

pub fn version() -> Option<&'static str> {
    Some(&SERVER.as_ref()?.version)
}

/// Times a method of `Rng` with these keyword arguments, on an array of NumPy's `dtype` and `size` bytes.
pub fn timer(
    engine: &str,
    method: &str,
    arguments: &Value,
    dtype: &str,
    size: usize,
) -> Option<Timer<'static>> {
    let server = SERVER.as_ref()?;
    let mut request =
        json!({"engine": engine, "method": method, "arguments": arguments, "dtype": dtype, "size": size});
    Some(Box::new(move |repeats| {
        let (requests, replies) = &mut *server.pipes.lock().unwrap();
        request["repeats"] = repeats.into();
        writeln!(requests, "{request}").unwrap();
        replies.next().unwrap_or_else(|| panic!("Randompack failed on {request}")).unwrap().parse().unwrap()
    }))
}
