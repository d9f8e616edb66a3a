//! What the integration tests share: the binary in a scratch folder, and runs through the library.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tmc::{Arguments, CompileOptions, Machine, Outcome, Program, RunOptions, Status, Value};

/// An empty folder to run `tmc` in, removed at the end of the test.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// A folder with these files in it.
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder::new();
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// A folder with a copy of programs/ in it.
    pub fn with_programs() -> Folder {
        let (folder, root) = (Folder::new(), Path::new(env!("CARGO_MANIFEST_DIR")));
        for file in files_below(&root.join("programs")) {
            folder.write(file.strip_prefix(root).unwrap().to_str().unwrap(), std::fs::read(&file).unwrap());
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary with these arguments, which are split as a shell would split them.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tmc"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn tmc(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }

    pub fn tmc_with_input(&self, arguments: &str, input: &str) -> Ran {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        child.wait_with_output().unwrap().into()
    }
}

pub fn files_below(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }).collect()
}

/// Runs the binary in an empty folder.
pub fn tmc(arguments: &str) -> Ran {
    Folder::new().tmc(arguments)
}

#[derive(Debug)]
pub struct Ran {
    /// -1 if a signal ended it.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Ran {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code().unwrap_or(-1),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, status: i32) -> Ran {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn ok(self) -> Ran {
        self.exits(0)
    }

    /// Asserts that standard error has this in it.
    #[track_caller]
    pub fn says(self, text: &str) -> Ran {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    /// Asserts that standard output has this in it.
    #[track_caller]
    pub fn prints(self, text: &str) -> Ran {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }
}

/// Compiles a bundled program.
pub fn bundled(name: &str, with: &[(&str, &str)]) -> Machine {
    compiled(Program::bundled(name), with)
}

/// Compiles a source text.
pub fn machine(source: &str) -> Machine {
    compiled(Program::from_source(source), &[])
}

fn compiled(program: Result<Program, tmc::Error>, with: &[(&str, &str)]) -> Machine {
    let mut options = CompileOptions::default();
    options.with = with.iter().map(|(name, choice)| (name.to_string(), choice.to_string())).collect();
    program.and_then(|program| tmc::compile(&program, &options)).unwrap_or_else(|error| panic!("{error}"))
}

/// Runs a machine until it accepts, and gives its outputs in order.
#[track_caller]
pub fn run(machine: &Machine, arguments: Arguments, oracles: &[&str]) -> (Vec<Value>, Outcome) {
    let mut options = RunOptions::default();
    options.oracles = oracles.iter().map(|name| name.to_string()).collect();
    let binding = arguments.bind(machine).unwrap_or_else(|error| panic!("{error}"));
    let outcome = binding.run(&options).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(outcome.status, Status::Halted, "in state {} on {arguments:?}", outcome.state);
    let outputs = binding.outputs(&outcome).unwrap_or_else(|error| panic!("{error}"));
    (outputs.into_iter().map(|(_, value)| value).collect(), outcome)
}

/// Presses Ctrl-C once the process is ready to catch it.
#[cfg(target_os = "linux")]
pub fn interrupt(mut child: std::process::Child) -> Ran {
    let catches = |id: u32| {
        let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    while child.try_wait().unwrap().is_none() {
        if catches(child.id()) {
            Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
            break;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    child.wait_with_output().unwrap().into()
}
