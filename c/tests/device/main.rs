//! The device header against Rust's items, under each compiler. c/tests/run says what must be installed.

mod cases;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

use cases::{LISTS, Script};
use leapstream::AnyDistribution;

const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/device");
const WARNINGS: &str = "-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wdouble-promotion -Werror";

static SCRIPT: LazyLock<Script> = LazyLock::new(Script::new);
static EXPECTED: LazyLock<Vec<[u64; 2]>> = LazyLock::new(|| SCRIPT.expected());

/// The folder in which commands run.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("device");
    fs::create_dir_all(&folder).unwrap();
    let write = |name: &str, bytes: &[u8]| fs::write(folder.join(name), bytes).unwrap();
    write("leapstream_device.h", leapstream::internal::device_header().as_bytes());
    write("cases.h", SCRIPT.switch_cases().as_bytes());
    write("calls", bytemuck::cast_slice(&SCRIPT.encoded()));
    write("lists", bytemuck::cast_slice(&LISTS));
    for name in ["calls.h", "run.c", "cost.cu"] {
        fs::copy(Path::new(SOURCES).join(name), folder.join(name)).unwrap();
    }
    folder
});

fn attempt(command: &str) -> Output {
    Command::new("sh").args(["-c", command]).current_dir(&*FOLDER).output().unwrap()
}

fn run(command: &str) -> Vec<u8> {
    let output = attempt(command);
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn assert_gives_rusts_bits(name: &str, compiler: &str) {
    let libraries = if compiler.contains("-DOPTIONS") { "-lOpenCL" } else { "" };
    let runner = if compiler.starts_with("aarch64") { "qemu-aarch64" } else { "" };
    let found =
        run(&format!("{compiler} {WARNINGS} -I. run.c -o {name} -lm {libraries} && {runner} ./{name}"));
    let found: Vec<[u64; 2]> = bytemuck::pod_collect_to_vec(&found);
    assert_eq!(found.len(), EXPECTED.len());
    for (index, (found, expected)) in found.iter().zip(&*EXPECTED).enumerate() {
        assert!(
            found == expected,
            "{compiler}: call {index}, {:?}, gives {found:x?}, not {expected:x?}",
            SCRIPT.calls[index]
        );
    }
}

macro_rules! compilers {
    ($($name:ident: $compiler:literal,)*) => {$(
        #[test]
        fn $name() {
            assert_gives_rusts_bits(stringify!($name), $compiler);
        }
    )*};
}
// GCC fuses across statements unless it is held to ISO C, and Clang within one unless it is told more.
compilers! {
    gcc_with_sanitizers: "gcc -std=c99 -O0 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all",
    gcc_without_fma: "gcc -O2",
    gcc_with_fma: "g++ -x c++ -std=gnu++11 -O3 -mavx2 -mfma",
    gcc_with_fma_on_a_processor_that_the_header_does_not_know: "gcc -O2 -mfma -U__SSE2__",
    gcc_on_aarch64: "aarch64-linux-gnu-gcc -O2 -static",
    clang_without_fma: "clang -std=c99 -O1",
    clang_with_fma: "clang++ -x c++ -std=c++17 -O3 -mavx2 -mfma -ffp-contract=fast",
    clang_with_loose_arithmetic_that_has_no_macro: "clang -O2 -mavx2 -mfma -fassociative-math -freciprocal-math -fno-signed-zeros -fno-honor-nans",
    opencl: r#"gcc -DOPTIONS='"-I. -cl-std=CL1.2 -Werror"'"#,
    opencl_with_loose_arithmetic_that_has_no_macro: r#"gcc -DOPTIONS='"-I. -cl-unsafe-math-optimizations"'"#,
}

#[test]
fn every_distribution_has_its_functions() {
    let called = SCRIPT.switch_cases();
    for info in AnyDistribution::catalogue().iter().filter(|info| info.name != "raw") {
        let stem = format!("leapstream_{}", info.name.replace('-', "_"));
        assert!(["(", "_f64(", "_u64("].iter().any(|end| called.contains(&format!("{stem}{end}"))), "{stem}");
    }
}

#[test]
fn fast_math_does_not_compile() {
    let gcc =
        ["-Ofast", "-funsafe-math-optimizations", "-freciprocal-math", "-ffinite-math-only", "-mfpmath=387"];
    let others = ["clang -ffast-math", "clang -x cl -cl-fast-relaxed-math"].map(String::from);
    for compiler in gcc.map(|flag| format!("gcc {flag}")).into_iter().chain(others) {
        let output = attempt(&format!("{compiler} -E leapstream_device.h"));
        assert!(
            String::from_utf8_lossy(&output.stderr).contains("would change leapstream's samples"),
            "{compiler}"
        );
    }
}

/// The instructions of each kernel, by its name, up to the padding at its end.
fn machine_code(source: &str, flags: &str) -> Vec<(String, Vec<String>)> {
    let cubin = format!("{source}{flags}.cubin");
    let compile =
        format!("nvcc -x cu -arch=sm_80 -cubin -Werror all-warnings {flags} -I. {source} -o {cubin}");
    let listing = String::from_utf8(run(&format!("{compile} && cuobjdump -sass {cubin}"))).unwrap();
    let kernel = |text: &str| {
        let instruction = |line: &str| Some(line.split_once("*/")?.1.split_once(';')?.0.trim().to_owned());
        let instructions = text.lines().filter_map(instruction).filter(|instruction| instruction != "NOP");
        (text.lines().next().unwrap().trim().to_owned(), instructions.collect())
    };
    listing.split("Function :").skip(1).map(kernel).collect()
}

#[test]
fn cuda_compiles_and_its_fast_math_changes_no_rounding() {
    let ptx = |flags| {
        run(&format!("nvcc -x cu -arch=sm_80 -ptx -Werror all-warnings {flags} -I. calls.h -o /dev/stdout"))
    };
    let (plain, fast) =
        (String::from_utf8(ptx("")).unwrap(), String::from_utf8(ptx("--use_fast_math")).unwrap());
    let differing: Vec<_> = plain.lines().zip(fast.lines()).filter(|(plain, fast)| plain != fast).collect();
    assert!(differing.is_empty(), "{differing:#?}");
    assert!(machine_code("calls.h", "")[0].1.len() > 1000);
}

#[test]
fn hip_compiles_and_may_fuse_nothing() {
    let flags =
        "--offload-arch=gfx90a --cuda-device-only -O1 -include hip/hip_runtime.h -Werror -Qunused-arguments";
    let code =
        String::from_utf8(run(&format!("hipcc -x hip {flags} -I. calls.h -S -emit-llvm -o -"))).unwrap();
    assert!(code.contains("= fmul double") && code.contains("= fadd double"));
    // The cases have one product and two sums of a user's own. Nothing else may fuse.
    let count = |words: &str| code.matches(words).count();
    assert_eq!(["fmuladd", "= fmul contract", "= fsub contract", "= fadd contract"].map(count), [0, 1, 0, 2]);
}

#[test]
fn cuda_costs_little_more_than_curand() {
    let kernels = machine_code("cost.cu", "");
    for dtype in ["f32", "f64"] {
        let [own, curand] = ["own", "curand"].map(|owner| {
            let (name, code) = kernels.iter().find(|(name, _)| *name == format!("{owner}_{dtype}")).unwrap();
            let is_wide =
                |instruction: &&String| instruction.split(' ').take(2).any(|word| word.starts_with('D'));
            println!(
                "{name}: {} instructions, {} of them f64",
                code.len(),
                code.iter().filter(is_wide).count()
            );
            code.len()
        });
        assert!(4 * own <= 5 * curand, "{dtype}: {own} instructions, against {curand}");
    }
}
