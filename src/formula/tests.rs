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
    assert_eq!(formula.small(&[0, 1]).value(&[5, 10]), Some(72));
    assert_eq!(formula.small(&[0, 0]).value(&[1 << 64]), None);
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

/// `a` is [[1, 2, 3], [4, 5, 6]], `w` is the word `10?`, `z` is 2 - 3i and `n` is 3.
fn typed(text: &str) -> Result<(Formula, Vec<Datum>), FormulaError> {
    let array = |shape: Vec<usize>, entries: Vec<u32>| {
        Datum::Array(Array { shape, bits: 8, entry: Box::new(move |at| entries[at].into()) }.into())
    };
    let values = [
        ("a", Sort::array(2, Sort::Number), array(vec![2, 3], vec![1, 2, 3, 4, 5, 6])),
        ("b", Sort::array(2, Sort::Number), array(vec![2, 3], vec![1, 2, 3, 4, 0, 6])),
        ("w", Sort::word(), array(vec![3], vec![1, 0, '?'.into()])),
        ("output(w)", Sort::word(), array(vec![1], vec![1])),
        ("z", Sort::Complex, Datum::Complex(2.into(), (-3).into())),
        ("n", Sort::Number, 3.into()),
        ("sum", Sort::Number, 10.into()),
        ("len(output(w))", Sort::Number, 1.into()),
    ];
    let mut scope = Scope::default();
    values.iter().for_each(|(name, sort, _)| scope.add(*name, sort.clone()));
    let formula = Formula::parse_in(text, &scope)?;
    let datum = |name: &String| values.iter().find(|(known, ..)| known == name).unwrap().2.clone();
    let data = formula.names().iter().map(datum).collect();
    Ok((formula, data))
}

#[test]
fn entries_quantifiers_and_complex_numbers() {
    for (text, expected) in [
        ("a[1, 0] * 10 + a[0, n - 1]", 43),
        ("sum(i < 2, j < n: a[i, j] * j)", 2 + 6 + 5 + 12),
        ("sum + sum(i < n: sum(j < i: 1))", 13),
        ("all(j < n: a[0, j] < a[1, j]) + 2 * any(j < n: w[j] == '?') + 4 * any(j < 0: 1)", 3),
        ("all(j < -1: 0) + sum(j < -1: 5)", 1),
        ("if n > 5 { 1 / 0 } else if w[0] == '1' { 7 } else { 8 } + 1", 8),
        ("re(z * z + 1) * 100 + im(-z * complex(0, 1))", -400 - 2),
        ("abs(complex(3, -4)) + 10 * abs(complex(1, 1)) + 100 * ceil(abs(complex(1, 1)))", 5 + 10 + 200),
        ("(a == a) + 2 * (a != b) + 4 * (z == 2) + 8 * (z + complex(0, 3) == 2)", 11),
        ("output(w)[len(output(w)) - 1] + true + false", 2),
        ("re(z^3) * 100 + im(z^3) + re(z^0)", -4600 - 9 + 1),
        ("any(i < 10^30: i == 5)", 1),
    ] {
        let (formula, data) = typed(text).unwrap();
        assert_eq!(formula.number(&data), Ok(expected.into()), "{text}");
    }
}

#[test]
fn a_false_condition_says_where() {
    for (text, why) in [
        ("n > 0 and 1 <= n < 3", "3 < 3"),
        ("all(i < 2, j < n: a[i, j] == b[i, j])", "5 == 0, at i = 1, j = 1"),
        ("a == b", "5 == 0, at [1, 1]"),
        ("w == output(w)", "length 3 == length 1"),
        ("all(i < n: w[i])", "false, at i = 1"),
        ("any(i < n: w[i] == 5)", ""),
    ] {
        let (formula, data) = typed(text).unwrap();
        assert_eq!(formula.refutation(&data), Ok(Some(why.to_owned())), "{text}");
    }
    let (formula, data) = typed("1 <= n < 5 and 9 >= sum").unwrap();
    assert_eq!(
        formula.bounds(&data),
        [(1, 3), (3, 5), (10, 9)].map(|(used, allowed)| (used.into(), allowed.into()))
    );
}

#[test]
fn sorts_are_checked_and_work_is_bounded() {
    for (text, at, message) in [
        ("a[1] + 1", "a[1]", "takes 2 indices"),
        ("n[0]", "n[0]", "no entries"),
        ("w + 1", "w", "a word or list, but a number"),
        ("z < 1", "z", "a complex number"),
        ("a == w", "w", "an array with 2 axes is needed"),
        ("all(n < 2: 1)", "n", "already has a meaning"),
        ("all(i < n: 1) + i", "i", "`i` is not a name"),
        ("if n { 1 }", "", "`else`"),
        ("a", "a", "but a number"),
    ] {
        let error = typed(text).err().unwrap();
        assert_eq!(&text[error.range], at);
        assert!(error.message.contains(message), "{}", error.message);
    }
    let value = |text: &str| typed(text).map(|(formula, data)| formula.number(&data)).unwrap();
    assert_eq!(
        value("a[0, n]"),
        Err(EvalError::Outside("the index 3 is outside the shape [2, 3]".to_owned()))
    );
    assert_eq!(value("sum(i < 10^12: i)"), Err(EvalError::TooMuchWork));
    assert_eq!(value("all(i < 10^12: a[0, 0] * 2^20000 > i)").err(), Some(EvalError::TooMuchWork));
}

#[test]
fn dotted_names_and_prefixes() {
    let known = ["p", "len(p)", "len", "calls(T.M)", "outside(A)", "outside(T.M)"];
    let formula = Formula::parse("calls(T.M) + outside(A,T.M)", &known).unwrap();
    assert_eq!(formula.names(), ["calls(T.M)", "outside(A, T.M)"]);
    let prefixed = Formula::parse("max(p, len (p)) + len", &known).unwrap().prefixed("ring.");
    assert_eq!(
        prefixed,
        Formula::parse("max(ring.p, len (ring.p)) + ring.len", &["ring.p", "len(ring.p)", "ring.len"])
            .unwrap()
    );
}

#[test]
fn the_small_reading_agrees_with_the_exact_one() {
    for text in [
        "2 * max(n, m) - 3 * (min(n, m) - 7) + n * m * 5",
        "ceil(n / 3) + ceil(floor(m / 2) / 2) + n % 4 - m / 5",
        "lg(n) + lg(m + 1) + abs(n - m) + sqrt(m^2) + log2(n^2 + 1)",
        "if n < m <= 8 or not n { -n } else { m and n }",
    ] {
        let formula = Formula::parse(text, &["n", "m"]).unwrap();
        for (n, m) in (-4..=9).flat_map(|n| (-4..=9).map(move |m| (n, m))) {
            let exact = formula.exact(|name| Some(if name == "n" { n } else { m }.into())).unwrap();
            assert_eq!(
                formula.small(&[0, 1]).value(&[n, m]).map(BigInt::from),
                Some(exact),
                "{text} at {n}, {m}"
            );
        }
        assert_eq!(formula.small(&[0, 1]).value(&[Small::UNKNOWN, 1]), None);
    }
}
