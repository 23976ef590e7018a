//! Compiles a core to a shared library. It calls the compiler itself, where Verilator's makefile
//! refuses folders with spaces and compiles the run-time library anew for every core.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread;

use super::cache::{self, Key};
use crate::cosim::error::{CosimError, cannot};
use crate::cosim::sources::Staged;
use crate::tool::{self, Tool, ToolError};

const VERILATOR: Tool = Tool {
    program: "verilator",
    install: "sudo apt-get install verilator",
};
const COMPILER: Tool = Tool {
    program: "c++",
    install: "sudo apt-get install g++",
};

const SHIM: &str = include_str!("shim.cpp");
/// Warnings are lint's business, and netlists and cell libraries are full of them.
const VERILATOR_FLAGS: &str = "--cc --top-module tripolar_pins --prefix Vpins --Mdir obj -O3 \
    --no-timing --x-assign fast --x-initial unique -Wno-fatal -Wno-lint -Wno-style \
    --default-language 1364-2005 --output-split 0 --output-split-cfuncs 2000";
const TRACE_FLAGS: [&str; 3] = ["--trace", "--trace-max-width", "65536"];
/// `VL_PRINTF` sends the Verilog's `$display` to standard error, away from our results.
const COMPILER_FLAGS: &str = "-std=c++17 -fPIC -fvisibility=hidden -pthread -w \
    -DVL_USER_FATAL -DVL_USER_FINISH -DVL_PRINTF(...)=fprintf(stderr,__VA_ARGS__)";
const FAST: &str = "-O1";
const RUN_ONCE: &str = "-O0";

pub(in crate::cosim) fn find_tools() -> Result<(), ToolError> {
    VERILATOR.locate().and_then(|_| COMPILER.locate()).map(drop)
}

/// The library for these sources, from the cache if it is there.
pub(super) fn library(staged: &Staged, traced: bool) -> Result<PathBuf, CosimError> {
    let build = Build::new(staged, traced)?;
    // The preprocessed text takes in macros and included files, and leaves out comments and paths.
    let text = tool::run(build.verilator()?.args(["-E", "-P"]))?.stdout;
    let key = build.toolchain.and(text).and(SHIM).and(VERILATOR_FLAGS);
    let name = key.and(FAST).and([u8::from(traced)]).file_name("so");
    cache::fetch(&name, build.folder(), || build.link())
}

struct Build<'a> {
    staged: &'a Staged,
    traced: bool,
    /// Verilator's headers and run-time sources.
    include: PathBuf,
    toolchain: Key,
}

impl<'a> Build<'a> {
    fn new(staged: &'a Staged, traced: bool) -> Result<Self, CosimError> {
        let ask = |tool: Tool, question: &[&str]| -> Result<String, CosimError> {
            let answer = tool::run(tool.command()?.args(question))?.stdout;
            Ok(String::from_utf8_lossy(&answer).trim().to_owned())
        };
        let version = ask(VERILATOR, &["--version"])?;
        if version.starts_with("Verilator 4.") {
            return Err(CosimError::Request(format!(
                "{version} is too old; install Verilator 5, or use Icarus or the native simulator"
            )));
        }
        Ok(Self {
            staged,
            traced,
            include: Path::new(&ask(VERILATOR, &["--getenv", "VERILATOR_ROOT"])?).join("include"),
            toolchain: Key::default()
                .and(version)
                .and(ask(COMPILER, &["--version"])?)
                .and(std::env::consts::ARCH)
                .and(COMPILER_FLAGS),
        })
    }

    fn folder(&self) -> &Path {
        self.staged.folder.path()
    }

    fn verilator(&self) -> Result<Command, CosimError> {
        let mut command = VERILATOR.command()?;
        tool::confine(&mut command, self.folder(), ".");
        command.args(&self.staged.arguments);
        Ok(command)
    }

    fn compiler(&self) -> Result<Command, CosimError> {
        let mut command = COMPILER.command()?;
        tool::confine(&mut command, self.folder(), ".");
        command.args(COMPILER_FLAGS.split_whitespace());
        command.arg("-I").arg(&self.include);
        command.arg("-I").arg(self.include.join("vltstd"));
        command.arg(format!("-DVM_TRACE={}", u8::from(self.traced)));
        Ok(command)
    }

    fn link(&self) -> Result<PathBuf, CosimError> {
        let _ = fs::remove_dir_all(self.folder().join("obj"));
        let mut verilate = self.verilator()?;
        verilate.args(VERILATOR_FLAGS.split_whitespace());
        tool::run(verilate.args(TRACE_FLAGS.iter().filter(|_| self.traced)))?;
        self.staged.write("obj/shim__Slow.cpp", SHIM.as_bytes())?;
        let (slow, fast): (Vec<_>, Vec<_>) = self
            .generated_files()?
            .into_iter()
            .partition(|file| file.contains("__Slow") || file.contains("__Trace"));
        // A thread of its own, as the caller may hold a lock that rayon's workers wait for.
        let (rest, fast) = thread::scope(|scope| {
            let rest = scope.spawn(|| [self.runtime(), self.compile("slow", &slow, RUN_ONCE)]);
            let fast = self.compile("fast", &fast, FAST);
            (rest.join().expect("compiling does not panic"), fast)
        });
        let [runtime, slow] = rest;
        let mut link = self.compiler()?;
        let library = if self.traced { "traced.so" } else { "core.so" };
        link.args(["-shared", "-o", library]);
        tool::run(link.args([fast?, slow?, runtime?]))?;
        Ok(self.folder().join(library))
    }

    fn generated_files(&self) -> Result<Vec<String>, CosimError> {
        let entries = fs::read_dir(self.folder().join("obj"));
        let mut files: Vec<String> = entries
            .map_err(cannot("list Verilator's output"))?
            .flatten()
            .map(|entry| format!("obj/{}", entry.file_name().display()))
            .filter(|name| name.ends_with(".cpp"))
            .collect();
        files.sort();
        Ok(files)
    }

    /// Verilator's run-time library, which all cores share.
    fn runtime(&self) -> Result<PathBuf, CosimError> {
        let files = [
            "verilated.cpp",
            "verilated_threads.cpp",
            "verilated_vcd_c.cpp",
        ];
        cache::fetch(&self.toolchain.file_name("o"), self.folder(), || {
            self.compile("runtime", &files.map(String::from), FAST)
        })
    }

    /// Compiles `files` as one unit: most of the time for a small file goes on its headers.
    fn compile(&self, unit: &str, files: &[String], level: &str) -> Result<PathBuf, CosimError> {
        let (source, object) = (format!("{unit}.cpp"), format!("{unit}.o"));
        let lines = files.iter().map(|file| format!("#include \"{file}\"\n"));
        let text: String = lines.collect();
        self.staged.write(&source, text.as_bytes())?;
        tool::run(self.compiler()?.args([level, "-c", &source, "-o", &object]))?;
        Ok(self.folder().join(object))
    }
}
