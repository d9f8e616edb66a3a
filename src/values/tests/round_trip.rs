//! Whatever is saved reads back as the same value.

use fastrand::Rng;
use num_bigint::BigInt;

use crate::values::{FileKind, binary_as_text};
use crate::{Arguments, CompileOptions, Program, Value, compile};

/// Numbers that tempt a reader: counts, digits that could be bits, groups of thousands, and long ones.
fn numbers(rng: &mut Rng, count: usize, width: usize) -> Vec<BigInt> {
    let (style, first) = (rng.u8(..8), rng.usize(..2));
    let mut number = |index: usize| match style {
        0 => BigInt::from(rng.u8(..2)),
        1 if index < width => (first + index).into(),
        2 if index.is_multiple_of(width) => (first + index / width).into(),
        3 => [10, 11, 101, 110, 1, 0][rng.usize(..6)].into(),
        4 if index.is_multiple_of(width) => rng.u8(1..20).into(),
        4 => rng.u16(100..1000).into(),
        5 => BigInt::from(rng.u64(..)) << rng.u8(..70),
        6 => rng.u16(..).into(),
        _ => rng.u8(..).into(),
    };
    (0..count).map(&mut number).collect()
}

fn random_value(rng: &mut Rng, kind: &str, lengths: &[usize]) -> Value {
    if kind.starts_with("word") {
        let symbols = (0..rng.usize(..5)).map(|_| b"01\"'=-,"[rng.usize(..7)] as char);
        return Value::Word(symbols.collect());
    }
    let mut numbers = numbers(rng, lengths.iter().product(), lengths.last().map_or(1, |&width| width.max(1)));
    if kind.contains("int") || kind.contains("complex") {
        numbers.iter_mut().filter(|_| rng.u8(..4) == 0).for_each(|number| *number = -number.clone());
    }
    Value::nested(lengths, &mut numbers.into_iter())
}

#[test]
fn every_type_comes_back_from_every_kind_of_file() {
    let mut rng = Rng::with_seed(16);
    let mut read_back = [0; 5];
    // `None` is an axis of any length.
    let types: [(&str, &[Option<usize>]); 10] = [
        ("nat", &[]),
        ("int", &[]),
        ("complex(200)", &[Some(2)]),
        ("list of int", &[None]),
        ("list of complex(200)", &[None, Some(2)]),
        ("[n1] of nat", &[None]),
        ("[n1, n2] of bits(200)", &[None, None]),
        ("[n1, n2] of int", &[None, None]),
        ("[n1, n2] of complex(200)", &[None, None, Some(2)]),
        ("word of bit | '\"' | ''' | '=' | '-' | ','", &[]),
    ];
    for (kind, axes) in types {
        let sizes: Vec<&str> = ["n1", "n2"].into_iter().filter(|size| kind.contains(size)).collect();
        let inputs: String = sizes.iter().map(|size| format!("{size}: nat, ")).collect();
        let source = format!("machine echo {{ input {inputs} v: {kind}; output v: {kind}; }}");
        let machine = compile(&Program::from_source(&source).unwrap(), &CompileOptions::default()).unwrap();
        for _ in 0..150 {
            let lengths: Vec<usize> =
                axes.iter().map(|axis| axis.unwrap_or_else(|| rng.usize(..5))).collect();
            let value = random_value(&mut rng, kind, &lengths);
            let sized = sizes
                .iter()
                .zip(&lengths)
                .fold(Arguments::new(), |all, (name, length)| all.set(name, length));
            let binding = sized
                .clone()
                .set("v", &value)
                .bind(&machine)
                .unwrap_or_else(|error| panic!("{value}: {error}"));
            // A value without entries does not show all of its sizes.
            let given = if lengths.contains(&0) || rng.bool() { sized } else { Arguments::new() };
            for (index, (extension, file_kind)) in FileKind::BY_EXTENSION.into_iter().enumerate() {
                let Ok(bytes) = binding.saver("v", file_kind).and_then(|saver| saver.bytes(&value)) else {
                    assert!(extension.starts_with('p') || lengths.len() > 2, "{value} as {extension}");
                    continue;
                };
                let file = format!("v.{extension}");
                let text = binary_as_text(&file, &bytes)
                    .unwrap()
                    .unwrap_or_else(|| String::from_utf8(bytes).unwrap());
                let back = given.clone().set_file("v", &file, text.as_str()).bind(&machine);
                let back = back.unwrap_or_else(|error| panic!("{kind} as {text:?}: {error}"));
                assert_eq!(back.input("v"), Some(&value), "{kind} as {text:?}");
                read_back[index] += 1;
            }
        }
    }
    assert!(read_back.iter().all(|&count| count >= 10), "{read_back:?}");
}
