//! One matrix as many programs save it, and the ways in which a file can be wrong.

use super::read_named;
use crate::error::Result;
use crate::values::read::{file, inline};

fn read(text: &str) -> Result<(Vec<usize>, Vec<i64>, usize)> {
    read_named("m.csv", text)
}

#[test]
fn ordinary_files_give_the_same_matrix() {
    for (text, notes) in [
        ("7,20,3\n4,5,600\n", 0),
        ("7;20;3;\r\n\r\n;;;\r\n4;5;600;", 0),
        ("7\t20\t3\n4\t5\t600", 0),
        ("7,\t20,\t3\n4,\t5,\t600", 0),
        ("  7  20    3\n  4   5  600\n\n", 0),
        ("\u{feff}\"7\",\"20\", \"3\"\n\"4\",\"5\",\"600\"\n", 0),
        (",7,20,3\n,4,5,600\n", 0),
        ("7,0;20,0;3,0\n4,0;5,0;600,0\n", 0),
        ("7.000 20.000 3.000\n4.000 5.000 600.000\n", 0),
        ("7.000000000000000000e+00 2.0e+01 3.0e+00\n4.0e+00 5.0e+00 6.000e+02\n", 0),
        ("0x7,0x14,0b11\n+4,5,0x258\n", 0),
        ("[[7, 20, 3],\n [4, 5, 600]]\n", 0),
        ("[[  7.  20.   3.]\n [  4.   5. 600.]]", 0),
        ("array([[7, 20, 3],\n       [4, 5, 600]], dtype=uint16)\n", 0),
        ("[7,20,3]\n[4,5,600]\n", 0),
        ("[[np.int64(7), 20, np.float64(3.0)], [4, 5, np.uint16(600)]]", 0),
        ("7\t20  3\n4 5\t600\n", 0),
        ("My matrix\n---------\n7 20 3\n4 5 600\n", 1),
        (r#"{"n": {"a": 1}, "a": [["7",20,3],[4,5,600]], "b": "x"}"#, 0),
        ("a,b,c\n7,20,3\n4,5,600\n", 1),
        ("sep=;\nMatrix 1, final\n\nx1;x2;x3\n7;20;3\n4;5;600\n", 3),
        ("# saved 2 rows, 3 columns\n7 20 3\n4 5 600\n", 1),
        ("Matrix number 1 of 2\n7 20 3\n4 5 600\n", 1),
        ("| a | b | c |\n|---|---|---|\n| 7 | 20 | 3 |\n| 4 | 5 | 600 |\n", 1),
        ("The matrix:\n[[7 20 3]\n [4 5 600]]", 1),
        ("t = [[7, 20, 3],\n     [4, 5, 600]]\n", 0),
        ("a = np.array([[7, 20, 3], [4, 5, 600]])\n", 0),
        ("[7 20 3; 4 5 600]", 0),
        ("A = [7, 20, 3;\r\n     4, 5, 600;];\r\n", 0),
        ("\nA =\n\n     7    20     3\n     4     5   600\n", 1),
        ("2×3 Matrix{Int64}:\n 7  20    3\n 4   5  600\n", 1),
        ("{{7, 20, 3},\n {4, 5, 600}}\n", 0),
        ("     [,1] [,2] [,3]\n[1,]    7   20    3\n[2,]    4    5  600\n", 0),
        ("> m\n     a  b   c\n[1,] 7 20   3\n[2,] 4  5 600\n", 1),
    ] {
        assert_eq!(read(text).unwrap(), (vec![2, 3], vec![7, 20, 3, 4, 5, 600], notes), "{text}");
    }
}

#[test]
fn wrong_files_are_refused_at_their_place() {
    for (text, message) in [
        ("1,2,3\n\n4,5\n", "row 3, column 3 of m.csv: the matrix is ragged"),
        ("1,2,3\r\n\r\n4,,6\r\n", "row 3, column 2 of m.csv: the cell is empty"),
        ("1,2,\n4,5,6\n", "row 1, column 3 of m.csv: the cell is empty"),
        (",2,3\n4,5,6\n", "row 1, column 1 of m.csv: the cell is empty"),
        ("1\t2\t3\n4\t\t6\n", "row 2, column 2 of m.csv: the cell is empty"),
        ("a,b,c\n1,2,\n4,5,\n", "row 2, column 3 of m.csv: the cell is empty"),
        ("1,2.5\n3,4\n", "row 1, column 2 of m.csv: `2.5` is not a whole number"),
        ("1;2,5\n3;4\n", "row 1, column 2 of m.csv: `2,5` is not a whole number"),
        ("1,2x,3\n4,5,6\n", "row 1, column 2 of m.csv: `2x` is not a number"),
        ("one,2,3\n4,5,6\n", "row 1, column 1 of m.csv: `one` is not a number"),
        ("l0\n4\n", "row 1, column 1 of m.csv: `l0` is not a number"),
        ("NaN,NaN\n4,5\n", "row 1, column 1 of m.csv: `NaN` is not a number"),
        ("#REF!,2\n4,5\n", "row 1, column 1 of m.csv: `#REF!` is not a number"),
        (",0,1\n0,5,6\n1,7,8\n", "row 1, column 1 of m.csv: this column looks like an index"),
        (
            "\"\",\"V1\",\"V2\"\n\"1\",5,6\n\"2\",7,8\n",
            "row 1, column 1 of m.csv: this column looks like an index",
        ),
        ("V1 V2\n1 5 6\n2 7 8\n", "row 1, column 1 of m.csv: this column looks like an index"),
        (
            "\"V1\" \"V2\"\n\"2\" 5 6\n\"4\" 7 8\n",
            "row 1, column 1 of m.csv: this column looks like an index",
        ),
        ("age\tsize\n2\t5\t6\n4\t7\t8\n", "row 1, column 1 of m.csv: this column looks like an index"),
        (
            "   age size\n0    5    6\n2    7    8\n",
            "row 1, column 1 of m.csv: this column looks like an index",
        ),
        ("   0  1\n0  5  6\n1  7  8\n", "row 2, column 1 of m.csv: this column looks like an index"),
        ("12 7 # first row\n4 5\n", "row 1, column 3 of m.csv: `#` is not a number"),
        ("12,7,checked\n4,5\n", "row 1, column 3 of m.csv: `checked` is not a number"),
        ("12,seven\n4,5,6\n", "row 1, column 2 of m.csv: `seven` is not a number"),
        ("1 200\t2 300\n3 400\t4 500\n", "row 1, column 1 of m.csv: `1 200`"),
        ("-1 200\t-2 300\n-3 400\t-4 500\n", "row 1, column 1 of m.csv: `-1 200`"),
        ("[1 2; 3]", "ragged: row 2 has 1 entry, but the first has 2"),
        ("{{1, 2}, {3, x}}", "row 2, column 2 of m.csv: `x` is not a number"),
        ("     [,1] [,2]\n[1,]    1   NA\n", "row 2, column 2 of m.csv: `NA` is not a number"),
        ("     [,1]\n[1,]    1\n     [,2]\n[1,]    2\n", "row 3 of m.csv is not `[2,]`"),
        ("     [,1]\n[1,]    1\n [ reached max.print ]\n", "row 3 of m.csv is not `[2,]`"),
        ("A =\n\n   1.0e+03 *\n\n   1.0000   2.0000\n", "row 3, column 2 of m.csv: `*` is not a number"),
        ("1,2\n---,---\n3,4\n", "row 2, column 1 of m.csv: `---` is not a number"),
        ("id,a:,b:\n10,5,6\n20,7,8\n", "row 1, column 1 of m.csv: this column looks like an index"),
        (",a:,b:\n10,5,6\n20,7,8\n", "row 1, column 1 of m.csv: this column looks like an index"),
        ("id a: b:\n10 5 6\n20 7 8\n", "row 1, column 1 of m.csv: this column looks like an index"),
        ("id,x\n10,5\n20,7\n", "row 1, column 1 of m.csv: this column looks like an index"),
        ("\"1,000\",2\n", "row 1, column 1 of m.csv: `1,000` could have a thousands separator"),
        ("5;1.000\n", "row 1, column 2 of m.csv: `1.000` could have a thousands separator"),
        ("1.23457E+11,2\n", "may have been rounded"),
        ("1.844674407370955162e+19 2\n", "may have been rounded"),
        ("[[1,2],[3]]", "ragged: row 2 has 1 entry, but the first has 2"),
        ("[[1,2],3]", "entry 2 of m.csv: there is a number"),
        ("[1,[2]]", "entry 2 of m.csv: there is a list"),
        ("[[1,,2]]", "row 1, column 2 of m.csv: the entry is empty"),
        ("[1,000 2,000]", "a comma is missing"),
        ("[[1 2 ... 9]]", "`...` stands for entries"),
        ("true,false\n5,6\n", "row 2, column 1 of m.csv: this column mixes"),
        ("{\"a\": [1,\n 2],\n}", "trailing comma at line 2, column 4"),
        ("{\"é\": [1, 2, ]}", "trailing comma at line 1, column 12"),
        ("{\"a\" [1]}", "expected `:` at line 1, column 6"),
        ("[[1,2]", "never closed"),
        ("[1]]", "out of place"),
        ("a,b\n", "no row of numbers"),
        ("", "no row of numbers"),
    ] {
        let error = read(text).unwrap_err().to_string();
        assert!(error.contains(message), "{text:?} gave {error}");
    }
}

#[test]
fn plain_numbers_are_data_and_whatever_could_be_labels_is_noted() {
    for (text, noted) in [
        ("0,5\n1,7\n2,9\n", "column"),
        ("a,b\n1,17\n2,9\n", "column"),
        ("0,1,2\n5,7,9\n", "row"),
        ("1,2,3\n4,5,6\n", "row"),
        ("0\n1\n0\n1\n", "row"),
        ("1,1,1\n2,4,8\n3,9,27\n", "column"),
        ("1,2,3\n2,4,6\n3,6,9\n", "row column"),
        ("1,2,3\n", ""),
        ("1\n2\n3\n", ""),
        ("a,b\n0,1\n7,7\n", ""),
        ("5,7\n1,2\n", ""),
    ] {
        let mut notes = Vec::new();
        let grid = file("a", "m.csv", text, &mut notes).unwrap();
        assert_eq!(
            grid.numbers.len(),
            text.split([',', '\n']).filter(|cell| cell.parse::<u8>().is_ok()).count()
        );
        let hints = notes.iter().flat_map(|note| &note.hints);
        let drops = hints.filter_map(|hint| hint.split_once(":drop-")?.1.split('`').next());
        assert_eq!(drops.collect::<Vec<_>>().join(" "), noted, "{text}");
    }
}

#[test]
fn labels_are_dropped_on_request() {
    for (text, suffix) in [
        ("0,1\n5,6\n7,8\n", ":drop-row"),
        ("a,b\n5,6\n7,8\n", ":drop-row"),
        ("My table of data\n0 1\n5 6\n7 8\n", ":drop-row"),
        ("true,false\n5,6\n7,8\n", ":drop-row"),
        ("0,5,6\n1,7,8\n", ":drop-column"),
        ("id;a;b\n10;5;6\n20;7;8\n", ":drop-column"),
        ("name\tx\ty\nalice\t5\t6\nbob\t7\t8\n", ":drop-column"),
        ("V1 V2\n1 5 6\n2 7 8\n", ":drop-column"),
        (",0,1\n0,5,6\n1,7,8\n", ":drop-row:drop-column"),
        ("   0  1\n0  5  6\n1  7  8\n", ":drop-column:drop-row"),
        ("\"\",\"V1\",\"V2\"\n\"1\",5,6\n\"2\",7,8\n", ":drop-row:drop-column"),
    ] {
        let (lengths, numbers, _) = read_named(&format!("m.csv{suffix}"), text).unwrap();
        assert_eq!((lengths, numbers), (vec![2, 2], vec![5, 6, 7, 8]), "{text}");
    }
    for (text, message) in [("[[1, 2]]", "no labels to drop"), ("1\n2\n", "no row of numbers")] {
        assert!(read_named("m.csv:drop-column", text).unwrap_err().to_string().contains(message));
    }
}

#[test]
fn cells_with_a_second_reading_are_noted() {
    for (text, notes) in [
        ("5,200\n13,400\n", 1),
        ("700,050\n", 1),
        ("5,200\n13,40\n", 0),
        ("105,200\n130,400\n", 0),
        ("11 01\n10 10\n", 1),
    ] {
        assert_eq!(read(text).unwrap().2, notes, "{text}");
    }
}

#[test]
fn a_number_may_be_written_with_powers() {
    assert_eq!(inline("x", "2^61 - 1").unwrap().numbers, [((1i64 << 61) - 1).into()]);
    assert_eq!(inline("x", "-3*10^2").unwrap().numbers, [(-300).into()]);
    assert_eq!(inline("x", "9^9^9").unwrap_err().kind(), crate::ErrorKind::Limit);
    for text in ["2^3/3", "2^-1", "2^", "12-3"] {
        assert_eq!(inline("x", text).unwrap_err().kind(), crate::ErrorKind::Invalid, "{text}");
    }
}

#[test]
fn long_numbers_are_exact_and_limits_are_limits() {
    let power = num_bigint::BigInt::from(7).pow(9000);
    assert_eq!(inline("x", &power.to_string()).unwrap().numbers, [power]);
    for text in ["[".repeat(100_000), "1e999999".to_owned(), "9".repeat(1_000_001)] {
        assert_eq!(inline("x", &text).unwrap_err().kind(), crate::ErrorKind::Limit);
    }
}
