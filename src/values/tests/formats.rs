//! The formats that are known by their marks, with the matrices worked out by hand.

use super::read_named;
use crate::error::{ErrorKind, Result};
use crate::values::binary_as_text;

fn read(bytes: impl AsRef<[u8]>) -> Result<(Vec<usize>, Vec<i64>)> {
    let text = binary_as_text("m", bytes.as_ref())?;
    let text = text.unwrap_or_else(|| String::from_utf8(bytes.as_ref().to_vec()).unwrap());
    read_named("m", &text).map(|(lengths, numbers, _)| (lengths, numbers))
}

fn market(banner: &str, rest: &str) -> Vec<u8> {
    format!("%%MatrixMarket matrix {banner}\n% a remark\n{rest}\n").into_bytes()
}

fn npy(kind: &str, order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': {shape}, }}  \n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

#[test]
fn each_format_gives_the_same_numbers() {
    let floats: Vec<u8> = [7.0, 0.0, 3.0, 4.0, 10.0, 200.0].into_iter().flat_map(f64::to_le_bytes).collect();
    for bytes in [
        market("array integer general", "2 3\n7\n4\n0\n10\n3\n200"),
        market("COORDINATE real General", "2 3 5\n2 3 2.0e+02\n1 1 7\n\n2 1 4\n1 3 3\n2 2 10"),
        [b"Exported on Monday\n".to_vec(), market("array real general", "2 3\n7\n4\n0\n10\n3\n200")].concat(),
        b"P2\n# by hand\n3 2 255\n7 0 3 4 # a row may end anywhere\n10\n200".to_vec(),
        b"P5 3 2 200\n\x07\x00\x03\x04\n\xc8".to_vec(),
        b"P5 3 2 256#wide\n\0\x07\0\0\0\x03\0\x04\0\n\0\xc8\n".to_vec(),
        npy("|u1", "False", "(2, 3)", &[7, 0, 3, 4, 10, 200]),
        npy(">i2", "True", "(2L, 3L)", &[0, 7, 0, 4, 0, 0, 0, 10, 0, 3, 0, 200]),
        npy("<f8", "False", "(2, 3)", &floats),
        br"\[ A = \begin{bmatrix*}[r] 7 & 0 & 3 \\[2pt] 4 & {10} & 200 \\ \end{bmatrix*}. \]".to_vec(),
        b"\\left(\\begin{array}{*{2}{c}|c}\n7&0&3\\\\% 1&2\n\\hline\n4&10&200\n\\end{array}\\right)".to_vec(),
        br"\begin{tabular}{rrr}\toprule a & b & c \\ \midrule $7$ & 0 & 3 \\ 4 & 10 & 200 \\ \bottomrule\end{tabular}".to_vec(),
        br"7 & 0 & 3 \\ 4 & 10 & 200".to_vec(),
    ] {
        let shown = String::from_utf8_lossy(&bytes).into_owned();
        assert_eq!(read(&bytes).unwrap(), (vec![2, 3], vec![7, 0, 3, 4, 10, 200]), "{shown}");
    }
}

#[test]
fn each_format_gives_the_same_bits() {
    for bytes in [
        market("coordinate pattern general", "2 3 3\n1 1\n1 2\n2 3"),
        b"P1 3 2\n110\n0 0 1\n".to_vec(),
        b"P4\n3 2\n\xdf\x20".to_vec(),
        npy("|b1", "False", "(2, 3)", &[1, 1, 0, 0, 0, 1]),
        b"x;y;z\nTRUE;TRUE;FALSE\nFALSE;FALSE;TRUE".to_vec(),
        b"true true false\nfalse false true".to_vec(),
        b"1,True,0\n0,False,1".to_vec(),
        b"[[ True  True False]\n [False False  True]]".to_vec(),
        b"[True, np.True_, False]\n[false, false, true]".to_vec(),
        b"{{True, True, False}, {False, False, True}}".to_vec(),
    ] {
        let shown = String::from_utf8_lossy(&bytes).into_owned();
        assert_eq!(read(&bytes).unwrap(), (vec![2, 3], vec![1, 1, 0, 0, 0, 1]), "{shown}");
    }
}

#[test]
fn symmetry_signs_and_further_axes() {
    assert_eq!(read(market("array integer symmetric", "2 2\n1\n5\n9")).unwrap().1, [1, 5, 5, 9]);
    assert_eq!(read(market("array integer skew-symmetric", "2 2\n5")).unwrap().1, [0, -5, 5, 0]);
    assert_eq!(read(market("coordinate pattern symmetric", "2 2 2\n2 1\n2 2")).unwrap().1, [0, 1, 1, 1]);
    assert_eq!(
        read(npy("<i2", "False", "(2,)", &[0xfe, 0xff, 0, 0x80])).unwrap(),
        (vec![2], vec![-2, -32768])
    );
    assert_eq!(
        read(npy("|i1", "True", "(2, 1, 2)", &[1, 2, 3, 4])).unwrap(),
        (vec![2, 1, 2], vec![1, 3, 2, 4])
    );
    assert_eq!(
        binary_as_text("m", &npy("<u8", "False", "()", &[0xff; 8])).unwrap(),
        Some(u64::MAX.to_string())
    );
}

#[test]
fn a_mark_is_not_taken_for_a_name_nor_a_factor_lost_in_silence() {
    assert_eq!(read_named("m.csv", "P1\n5\n6\n").unwrap(), (vec![2, 1], vec![5, 6], 1));
    assert_eq!(read_named("m.txt", "P1 P2\n5 6\n").unwrap(), (vec![1, 2], vec![5, 6], 1));
    assert_eq!(read_named("m", r"$M = \begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}$").unwrap().2, 0);
    assert_eq!(read_named("m", r"2 \begin{pmatrix} 5 & 6 \end{pmatrix}^T").unwrap().2, 2);
    assert!(read_named("m.mtx", "2 2 1\n1 1 5\n").unwrap_err().to_string().contains("lacks the first line"));
}

#[test]
fn a_damaged_file_is_refused_with_its_cause() {
    for (bytes, message) in [
        (market("coordinate integer general", "2 2 2\n1 1 5"), "ends after 1 entry, but should have 2"),
        (market("array integer general", "1 1\n5\n6"), "line 5 of m: the file should end after 1 entry"),
        (market("coordinate integer general", "2 2 1\n0 1 5"), "line 4 of m: there is no row `0`"),
        (
            market("coordinate integer symmetric", "2 2 2\n1 2 5\n2 1 6"),
            "row 2, column 1 has a value already",
        ),
        (market("coordinate real general", "1 1 1\n1 1 0.5"), "line 4 of m: `0.5` is not a whole number"),
        (market("coordinate integer general", "1 1 1\n1 1"), "expected `row column value`"),
        (market("coordinate complex general", "1 1 0"), "a matrix that is `complex`"),
        (market("array integer symmetric", "2 3"), "must be square"),
        (b"P1 2 2 1 0 1".to_vec(), "ends after 3 of its 2×2 pixels"),
        (b"P1 2 1 1 0 1".to_vec(), "more than the 2×1 pixels"),
        (b"P2 2 2 9 1 2 3 10".to_vec(), "row 2, column 2 of m: `10` is not a pixel from 0 to 9"),
        (b"P5 2 1 255\r\n\x01\n".to_vec(), "3 bytes of pixels, but 2×1 of them take 2"),
        (b"P6 1 1 255\nabc".to_vec(), "in colour"),
        (b"P3 1 1 255 1 2 3".to_vec(), "in colour"),
        (npy("<i4", "False", "(2,)", &[0; 7]), "7 bytes of data, but its shape takes 8"),
        (npy("|O", "False", "(1,)", &[0; 8]), "the type `|O`"),
        (npy("<f4", "False", "(1,)", &0.5_f32.to_le_bytes()), "entry 1 of m: `0.5` is not a whole number"),
        (npy("<f4", "False", "(1,)", &2e7_f32.to_le_bytes()), "may have been rounded"),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff{".to_vec(), "not that of a NumPy array"),
        (br"\begin{matrix} 1 & 2 \\ 3 \end{matrix}".to_vec(), "row 2, column 2 of m: the matrix is ragged"),
        (br"\begin{matrix} a & b \\ 3 & 4 \end{matrix}".to_vec(), "`a` is not a number"),
        (br"\begin{matrix} 1 & \cdots \end{matrix}".to_vec(), r"`\cdots` is not a number"),
        (br"\begin{matrix}1\end{matrix}\begin{matrix}2\end{matrix}".to_vec(), "more than one matrix"),
        (br"\begin{matrix} 1 & 2".to_vec(), r"no `\end{matrix}`"),
    ] {
        let error = read(&bytes).unwrap_err().to_string();
        assert!(error.contains(message), "{} gave {error}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_header_that_claims_too_much_is_refused_before_any_room_is_made() {
    for (a, b) in [
        ("100000", "100000"),
        ("4294967296", "4294967296"),
        ("99999999999999999999999", "0"),
        ("0", "5000000"),
    ] {
        for bytes in [
            market("coordinate pattern general", &format!("{a} {b} 0")),
            market("array integer general", &format!("{a} {b}")),
            format!("P1 {a} {b} 0").into_bytes(),
            format!("P5 {a} {b} 255 0").into_bytes(),
            npy("<i8", "False", &format!("({a}, {b})"), &[]),
        ] {
            assert_eq!(
                read(&bytes).unwrap_err().kind(),
                ErrorKind::Limit,
                "{}",
                String::from_utf8_lossy(&bytes)
            );
        }
    }
}
