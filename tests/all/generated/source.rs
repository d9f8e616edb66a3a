//! Writes a generated program as source, with no parentheses that precedence makes needless.

use super::tree::*;

pub fn source(program: &Program) -> String {
    let mut text = "symbols letter = 'a' | 'b';\ninterface Pair(moving a, moving b);\n".to_owned();
    for (i, record) in program.records.iter().enumerate() {
        let size = if record.sized { "[N: 0..=2]" } else { "" };
        text += &format!("interface I{i} {{ {}; }}\n", header(&record.method));
        text += &format!("record R{i}{size}(re, im) is I{i} {{\npub {}}}\n", procedure(&record.method));
    }
    text.extend(program.procedures.iter().map(procedure));
    let ports = list(PORTS, |port| format!("{port}: word of bit | letter"));
    let body = statements(&program.body);
    text + &format!("machine main[N: 0..=2, P: Pair] {{\ninput {ports};\noutput {ports};\n{body}}}\n")
}

fn list<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(", ")
}

fn brackets(items: [Option<String>; 2]) -> String {
    let inside = list(items.into_iter().flatten(), |item| item);
    if inside.is_empty() { inside } else { format!("[{inside}]") }
}

fn procedure(it: &Procedure) -> String {
    format!("{}{} {}\n", if it.inline { "inline " } else { "" }, header(it), block(&it.body))
}

fn header(it: &Procedure) -> String {
    let generics =
        brackets([it.plugged.then(|| "P: Pair".to_owned()), it.number.map(|n| format!("N: 0..=2 = {n}"))]);
    let parameters = list(&it.parameters, |(name, kind)| match *kind {
        Parameter::Tape => format!("moving {name}"),
        Parameter::Finite(kind) => format!("{name}: {}", finite(kind)),
        Parameter::Record(i) => format!("{name}: R{i}"),
        Parameter::Interface(i) => format!("{name}: I{i}"),
        Parameter::Block(0) => format!("{name}: block"),
        Parameter::Block(tapes) => format!("{name}: block({})", list(0..tapes, |i| format!("u{i}"))),
    });
    let result = it.result.map_or(String::new(), |kind| format!(" -> {}", finite(kind)));
    format!("proc {}{generics}({parameters}){result}", it.name)
}

fn finite(kind: Type) -> String {
    match kind {
        Type::Bool => "bool".to_owned(),
        Type::Symbol => "symbol".to_owned(),
        Type::Range(least, most) => format!("{least}..={most}"),
    }
}

fn block(body: &[Statement]) -> String {
    format!("{{\n{}}}", statements(body))
}

fn statements(body: &[Statement]) -> String {
    body.iter().map(|it| statement(it) + "\n").collect()
}

fn statement(it: &Statement) -> String {
    let otherwise = |word: &str, body: &Option<Vec<Statement>>| {
        body.as_ref().map_or(String::new(), |body| format!(" {word} {}", block(body)))
    };
    match it {
        Statement::Step(writes, moves) => {
            // Moves come first here, since their place in the text should not matter.
            let moves =
                moves.iter().map(|(t, by)| format!("{}({t})", if *by < 0 { "left" } else { "right" }));
            let writes = writes.iter().map(|(tape, value)| format!("{tape} <- {}", expr(value)));
            format!("step {};", list(moves.chain(writes), |action| action))
        }
        Statement::Var(name, kind, value) => format!("var {name}: {} = {};", finite(*kind), expr(value)),
        Statement::Let(name, value) => format!("let {name} = {};", expr(value)),
        Statement::Assign(name, value) => format!("{name} = {};", expr(value)),
        Statement::Scratch(name, None) => format!("scratch {name};"),
        Statement::Scratch(name, Some(i)) => format!("scratch {name}: R{i};"),
        Statement::Build(name, i, size, tapes) => {
            format!("let {name} = R{i}{}({});", brackets([size.as_ref().map(expr), None]), tapes.join(", "))
        }
        Statement::Assert(test) => format!("assert {};", expr(test)),
        Statement::If(branches, last) => {
            let branches = branches.iter().map(|(test, body)| format!("if {} {}", expr(test), block(body)));
            branches.collect::<Vec<_>>().join(" else ") + &otherwise("else", last)
        }
        Statement::Match(subject, arms, last) => {
            let arms: String =
                arms.iter().map(|(it, body)| format!("{} => {}\n", pattern(it), block(body))).collect();
            format!("match {} {{\n{arms}{}}}", expr(subject), otherwise("else =>", last))
        }
        Statement::Loop(None, body) => format!("loop {}", block(body)),
        Statement::Loop(Some(test), body) => format!("while {} {}", expr(test), block(body)),
        Statement::Block(body) => block(body),
        Statement::Call(it) => match &it.block {
            None => format!("{};", call(it)),
            Some((tapes, body)) if tapes.is_empty() => format!("{} {}", call(it), block(body)),
            Some((tapes, body)) => format!("{} |{}| {}", call(it), tapes.join(", "), block(body)),
        },
        Statement::Return(value) => format!("return {};", value.as_ref().map_or(String::new(), expr)),
        Statement::Break => "break;".to_owned(),
        Statement::Continue => "continue;".to_owned(),
        Statement::Accept => "accept;".to_owned(),
        Statement::Reject => "reject;".to_owned(),
    }
}

fn call(it: &Call) -> String {
    let statics = brackets([it.plug.clone(), it.number.as_deref().map(expr)]);
    format!("{}{statics}({})", it.callee, list(&it.arguments, expr))
}

fn pattern(alternatives: &[Pattern]) -> String {
    let texts = alternatives.iter().map(|it| match *it {
        Pattern::One(Value::Symbol(bit @ ('0' | '1'))) => bit.to_string(),
        Pattern::One(value) => expr(&Expr::Literal(value)),
        Pattern::Bit => "bit".to_owned(),
        Pattern::Letter => "letter".to_owned(),
    });
    texts.collect::<Vec<_>>().join(" | ")
}

fn level(it: &Expr) -> u8 {
    match it {
        Expr::Binary("or", ..) => 1,
        Expr::Binary("and", ..) => 2,
        Expr::Not(_) => 3,
        Expr::Binary("+" | "-", ..) => 5,
        Expr::Binary("*" | "/" | "%", ..) => 6,
        Expr::Negate(_) => 7,
        Expr::Binary("^", ..) => 8,
        Expr::Binary(..) | Expr::Is(..) => 4,
        _ => 9,
    }
}

fn expr(it: &Expr) -> String {
    let above = |floor: u8, part| if level(part) > floor { expr(part) } else { format!("({})", expr(part)) };
    let own = level(it);
    match it {
        Expr::Literal(Value::Bool(truth)) => truth.to_string(),
        Expr::Literal(Value::Number(number)) => number.to_string(),
        Expr::Literal(Value::Symbol(BLANK)) => "blank".to_owned(),
        Expr::Literal(Value::Symbol(symbol)) => format!("'{symbol}'"),
        Expr::Name(name) => name.clone(),
        Expr::Bit(inner) => format!("bit({})", expr(inner)),
        Expr::Not(inner) => format!("not {}", above(own, inner)),
        Expr::Negate(inner) => format!("-{}", above(own, inner)),
        Expr::Binary(operator, left, right) => {
            let chains = own != 4 && own != 8;
            format!("{} {operator} {}", above(own - u8::from(chains), left), above(own, right))
        }
        Expr::Is(subject, wanted, it) => {
            format!("{} is {}{}", above(own, subject), if *wanted { "" } else { "not " }, pattern(it))
        }
        Expr::If(test, yes, no) => format!("if {} {{ {} }} else {{ {} }}", expr(test), expr(yes), expr(no)),
        Expr::Call(it) => call(it),
    }
}
