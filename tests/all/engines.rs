//! The engines on real programs, and on tapes that outgrow the memory.

use tmc::{Arguments, Engine, Limit, RunOptions, Status};

use crate::common::bundled;

#[test]
fn the_engines_agree_in_the_middle_of_long_runs() {
    let matrix = Arguments::new().set("n1", 6).set("n2", 5).set("b", 7).set("a", "random");
    let numbers =
        Arguments::new().set("x", format!("0x{}", "9e3779b97f".repeat(90))).set("y", "7".repeat(1000));
    for (program, choice, arguments, oracles) in [
        ("transpose_via_mul", "schoolbook", &matrix, &[][..]),
        ("transpose_via_mul", "schoolbook", &matrix, &["M", "M_small"]),
        ("multiply", "karatsuba", &numbers, &[]),
        ("multiply", "schonhage_strassen", &numbers, &[]),
    ] {
        let machine = bundled(program, &[("M", choice)]);
        let binding = arguments.bind(&machine).unwrap();
        for steps in [100_003, 2_000_011] {
            let mut options = RunOptions::default();
            options.oracles = oracles.iter().map(|name| name.to_string()).collect();
            options.max_steps = Some(steps);
            // Generate code as a far longer run would.
            options.tuning.hot = 20;
            let fast = binding.run(&options).unwrap();
            options.engine = Engine::Plain;
            assert_eq!((fast.status, fast.steps), (Status::Limit(Limit::Steps), steps), "{choice}");
            assert!(fast == binding.run(&options).unwrap(), "{program} with {choice} at step {steps}");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_tape_that_the_system_will_not_grow_is_a_limit() {
    let folder =
        crate::common::Folder::with(&[("away.tm", "machine away { output x: nat; loop { step left(x); } }")]);
    let output = std::process::Command::new("sh")
        .args(["-c", r#"ulimit -v 400000 && exec "$0" run "$1" --json"#, env!("CARGO_BIN_EXE_tmc")])
        .arg(folder.path("away.tm"))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(3), "{}", String::from_utf8_lossy(&output.stderr));
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(report["status"], "limit");
    assert!((10_000_000..400_000 * 1024).contains(&report["cells"].as_u64().unwrap()));
}
