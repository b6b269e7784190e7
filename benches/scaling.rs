//! Threads, tiny fills and the command, each as a ratio to its baseline in the same run.

mod common;

use std::hint::black_box;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

use common::timing::{interleave, median, speed_ratio};
use leapstream::{AnyDistribution, Backend, Generator, Sample, Stream};

const FAMILIES: [Generator; 5] =
    [Generator::ARS5, Generator::PHILOX4X32, Generator::MT19937, Generator::MRG32K3A, Generator::MINSTD];
const LARGE: usize = 100_000_000;

/// Fills the start of a buffer of 32-bit samples: words for `bits`, and otherwise f32.
fn filler(stream: Stream, distribution: &str) -> impl FnMut(&mut [u32]) + use<> {
    fn fill<T: Sample>(stream: &mut Stream, distribution: &AnyDistribution, out: &mut [u32]) {
        stream.fill::<T>(distribution, bytemuck::cast_slice_mut(black_box(out))).unwrap();
    }
    let fill = if distribution == "bits" { fill::<u32> } else { fill::<f32> };
    let (mut stream, distribution) = (stream, distribution.parse().unwrap());
    move |out| fill(&mut stream, &distribution, out)
}

fn seeded(generator: &Generator) -> Stream {
    Stream::new(generator.clone(), 43).unwrap()
}

/// Times both on the same buffer, and returns how many times as fast the first is.
fn ratio_on(
    buffer: &mut [u32],
    mut own: impl FnMut(&mut [u32]),
    mut baseline: impl FnMut(&mut [u32]),
) -> f64 {
    let buffer = std::cell::RefCell::new(buffer);
    let seconds =
        interleave(&mut [&mut || own(&mut buffer.borrow_mut()), &mut || baseline(&mut buffer.borrow_mut())]);
    speed_ratio(&seconds[0], &seconds[1])
}

/// In a child process: one single-thread fill for each line of input.
fn serve() {
    let mut buffer = vec![0; LARGE];
    for request in std::io::stdin().lines().map(Result::unwrap) {
        let (generator, distribution) = request.split_once(' ').unwrap();
        filler(seeded(&generator.parse().unwrap()).with_max_threads(1), distribution)(&mut buffer);
        println!();
    }
}

fn two_threads_against_two_processes(generator: &Generator, distribution: &str) -> f64 {
    let spawn = || {
        Command::new(std::env::current_exe().unwrap())
            .arg("serve")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
    };
    let mut children = [spawn().unwrap(), spawn().unwrap()];
    let mut pipes = children
        .each_mut()
        .map(|child| (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap())));
    let ratio = ratio_on(
        &mut vec![0; LARGE],
        filler(seeded(generator).with_max_threads(2), distribution),
        move |_| {
            pipes.iter_mut().for_each(|(input, _)| writeln!(input, "{generator} {distribution}").unwrap());
            pipes
                .iter_mut()
                .for_each(|(_, output)| assert_eq!(output.read_line(&mut String::new()).unwrap(), 1));
        },
    );
    children.iter_mut().for_each(|child| assert!(child.wait().unwrap().success()));
    // The two processes made twice the samples.
    ratio / 2.0
}

/// The lowest ratio over the sizes at which threads begin to be used, and the size at which it falls.
/// With one thread on both sides, it shows how low noise alone takes such a minimum.
fn threads_against_none(
    generator: &Generator,
    distribution: &str,
    threads: usize,
    buffer: &mut [u32],
) -> String {
    let sizes = (19..=25).flat_map(|power| [1 << power, 3 << (power - 1)]);
    let ratios = sizes.map(|size| {
        let [threaded, single] = [threads, 1].map(|threads| seeded(generator).with_max_threads(threads));
        (ratio_on(&mut buffer[..size], filler(threaded, distribution), filler(single, distribution)), size)
    });
    let (ratio, size) = ratios.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    format!("{ratio:.2} at {size}")
}

fn sixteen_against_reference(generator: &Generator, distribution: &str) -> f64 {
    let reference = seeded(generator).with_backend(Backend::Reference).unwrap();
    ratio_on(&mut [0; 16], filler(seeded(generator), distribution), filler(reference, distribution))
}

/// Reads what the command writes to a pipe, and drops it.
fn drain(command: &mut Command) {
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let (mut pipe, mut bytes) = (child.stdout.take().unwrap(), vec![0; 1 << 20]);
    while pipe.read(&mut bytes).unwrap() > 0 {}
    assert!(child.wait().unwrap().success());
}

/// To the null device against the library, and to a pipe against the library and against `dd`.
///
/// The library's rate is the better of fills that stay in cache, on every thread, and one large fill.
fn command_ratios(generator: &Generator, distribution: &str, buffer: &mut [u32]) -> [f64; 3] {
    let (count, threads) = (buffer.len(), rayon::current_num_threads());
    let dtype = if distribution == "bits" { "u32" } else { "f32" };
    let arguments =
        format!("gen -g {generator} --seed 43 -d {distribution} --dtype {dtype} -n {count} --format raw");
    let command = || {
        let mut command = Command::new(env!("CARGO_BIN_EXE_leapstream"));
        command.args(arguments.split(' ')).stderr(Stdio::null());
        command
    };
    let in_cache = |_: rayon::BroadcastContext<'_>| {
        let (mut fill, mut block) = (filler(seeded(generator), distribution), vec![0; common::FILL]);
        (0..count / threads / common::FILL).for_each(|_| fill(&mut block));
    };
    let mut large = filler(seeded(generator), distribution);
    let megabytes = format!("count={}", 4 * count / 1_000_000);
    let seconds = interleave(&mut [
        &mut || assert!(command().stdout(Stdio::null()).status().unwrap().success()),
        &mut || drain(&mut command()),
        &mut || drain(Command::new("dd").args(["if=/dev/zero", "bs=1000000", &megabytes])),
        &mut || drop(rayon::broadcast(in_cache)),
        &mut || large(buffer),
    ]);
    let library =
        seconds[3..].iter().min_by(|a, b| median(a.iter().copied()).total_cmp(&median(b.iter().copied())));
    [(0, library.unwrap()), (1, library.unwrap()), (1, &seconds[2])]
        .map(|(own, other)| speed_ratio(&seconds[own], other))
}

fn main() {
    if std::env::args().any(|argument| argument == "serve") {
        return serve();
    }
    println!(
        "| work | 2 threads / 2 processes | threads / none, lowest | none / none, lowest | 16 samples / reference \
         | `gen` to null / library | `gen` to a pipe / library | `gen` to a pipe / `dd` |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    let mut buffer = vec![0; 1_000_000_000];
    for (generator, distribution) in
        FAMILIES.iter().flat_map(|generator| [(generator, "bits"), (generator, "normal")])
    {
        if common::is_selected(&format!("{distribution}, {generator}")) {
            println!(
                "| {distribution}, {generator} | {:.2} | {} | {} | {:.1} | {} |",
                two_threads_against_two_processes(generator, distribution),
                threads_against_none(generator, distribution, usize::MAX, &mut buffer),
                threads_against_none(generator, distribution, 1, &mut buffer),
                sixteen_against_reference(generator, distribution),
                command_ratios(generator, distribution, &mut buffer)
                    .map(|ratio| format!("{ratio:.2}"))
                    .join(" | "),
            );
        }
    }
}
