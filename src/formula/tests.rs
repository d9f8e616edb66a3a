//! Formulas against values worked out by hand.

use super::*;

const KNOWN: [&str; 5] = ["n", "m", "len(n)", "len(m)", "calls(M)"];

fn exact(text: &str) -> Result<i64, EvalError> {
    let value = |name: &str| match name {
        "n" => Some(7.into()),
        "m" => Some(65537.into()),
        "len(n)" => Some(3.into()),
        "calls(M)" => Some(40.into()),
        _ => None,
    };
    Formula::parse(text, &KNOWN).unwrap().exact(value).map(|value| value.try_into().unwrap())
}

#[test]
fn exact_values() {
    for (text, expected) in [
        ("2*n-1", 13),
        ("20 - n - 3", 10),
        ("2^3^2", 512),
        ("-2^2", -4),
        ("n/2 + n%4", 6),
        ("-n/2", -4),
        ("ceil(n/2) + ceil(sqrt(n)) + ceil(log2(n))", 4 + 3 + 3),
        ("ceil(floor(n/2)/2)", 2),
        ("sqrt(n) + log2(n)", 4),
        ("lg(0) + lg(1) + lg(2) + lg(3) + lg(4) + lg(5)", 1 + 1 + 1 + 2 + 2 + 3),
        ("lg(m, 0) - m + lg(m) * 100 + lg(m, 2) * 10 + lg(m, 10^30)", 1751),
        ("lgstar(m) * 100 + lgstar(2) * 10 + lgstar(1)", 510),
        ("min(n, 3, 5) + max(n, 9) + abs(1 - n)", 18),
        ("1 <= n < 7", 0),
        ("not n == 6 and (n > 9 or n != 8)", 1),
        ("n == 7 or 1/0", 1),
        ("0xff + 0b101 + 1_000 + 2.5e3", 3760),
        ("len(n) * calls( M )", 120),
        ("(-1)^(10^30 + 1) + 0^0", 0),
    ] {
        assert_eq!(exact(text), Ok(expected), "{text}");
    }
}

#[test]
fn undefined_and_huge_values_are_refused() {
    for text in ["n/0", "n%0", "sqrt(-1)", "log2(0)", "2^-1", "n*1.5"] {
        assert!(matches!(exact(text), Err(EvalError::Undefined(_))), "{text}");
    }
    assert_eq!(exact("9^9^9"), Err(EvalError::TooLarge));
    assert_eq!(exact("len(m)"), Err(EvalError::Unknown("len(m)".to_owned())));
}

#[test]
fn real_values_do_not_round() {
    let real = |text| Formula::parse(text, &KNOWN).unwrap().real(|name| (name == "n").then_some(9.0));
    assert_eq!(real("n/2 + n^0.5 + lg(n) + lg(n, 2) + lgstar(n)"), 4.5 + 3.0 + 4.0 + 2.0 + 3.0);
    assert!(real("max(m, 1)").is_nan() && real("lg(sqrt(-n))").is_nan());
}

#[test]
fn small_values_agree_or_decline() {
    let formula = Formula::parse("n*m + n^2 - m/3", &KNOWN).unwrap();
    assert_eq!(formula.exact_small(|index| [5, 10][index]), Some(72));
    assert_eq!(formula.exact_small(|_| 1 << 64), None);
    assert_eq!(formula.as_product(), None);
    assert_eq!(Formula::parse("(m*n)", &KNOWN).unwrap().as_product(), Some(("m", "n")));
    assert_eq!(Formula::parse("n^2", &KNOWN).unwrap().as_product(), Some(("n", "n")));
}

#[test]
fn errors_point_at_the_fault() {
    for (text, at, message) in [
        ("2n", "n", "expected an operator"),
        ("m*log(m)", "log", "no function `log`"),
        ("n + k", "k", "`k` is not a name"),
        ("calls(N)", "calls(N)", "`calls(N)` is not a name"),
        ("n × m", "×", "no meaning"),
        ("lg(n, 1, 2)", "lg", "one or two arguments"),
        ("(n", "", "the end of the formula"),
        ("", "", "the end of the formula"),
    ] {
        let error = Formula::parse(text, &KNOWN).unwrap_err();
        assert_eq!(&text[error.range], at);
        assert!(error.message.contains(message), "{}", error.message);
    }
    for (text, message) in
        [("(".repeat(200), "nest"), ("-".repeat(200), "nest"), ("n+".repeat(999), "tokens")]
    {
        assert!(Formula::parse(&text, &KNOWN).unwrap_err().message.contains(message));
    }
}
