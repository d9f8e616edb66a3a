//! Typed tapes in traces and views, and scratch tapes in profiles.

use super::on;
use crate::common::Folder;

const SOURCE: &str = "use std.{ruler, word};
    proc look(n: nat, z: complex, xs: list of int, a: [2, n] of bits(2), size: ruler, w: word, out y: nat, _other) {
        word.copy(n, y);
        step z <- z, xs <- xs, a <- a, size <- size, w <- w;
    }
    machine m {
        input n: nat, z: complex(3), xs: list of int, a: [2, n] of bits(2), w: word of bit, other: nat;
        output y: nat;
        scratch length: ruler;
        ruler.from_nat(n, length);
        look(n, z, xs, a, length, w, y, other);
    }";
const INPUTS: &str = "z=[-2,3] xs=[1,-2] a=[[0,1,2],[3,2,1]] w=1011 other=13";

#[test]
fn a_trace_gives_values_and_guesses_only_without_a_type() {
    on(SOURCE, &format!("trace p.tm --depth 1 {INPUTS}"))
        .ok()
        .prints("look(n = 3, z = -2+3i, xs = [1, -2], a = [[0, 1, 2], [3, 2, 1]], size = 3 ones, w = 1011, y = blank, _other = 1011 (13))")
        .prints(" steps: y = 3\n");
}

#[test]
fn a_page_has_the_values() {
    let folder = Folder::with(&[("p.tm", SOURCE)]);
    folder.tmc(&format!("view p.tm -o p.html {INPUTS}")).ok();
    let page = folder.read("p.html");
    for value in ["\"-2+3i\"]", "\"[[0, 1, 2], [3, 2, 1]]\"]", "\"3 ones\"]"] {
        assert!(page.contains(value), "{value}");
    }
}

#[test]
fn a_profile_names_scratch_tapes_as_the_source_does() {
    on(SOURCE, &format!("profile p.tm {INPUTS}")).ok().prints("  length in m\n");
}
