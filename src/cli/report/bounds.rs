//! How much of each cost bound a checked run has used.

use serde_json::{Value as Json, json};

use crate::inspect::Share;
use crate::measure::layout::{Table, grouped, share};
use crate::run::spec::Use;
use crate::values::json_integer;

pub fn bounds(shares: &[Share]) -> String {
    if shares.is_empty() {
        return "No procedure with a cost bound was called.\n".to_owned();
    }
    let mut table = Table::new(&[
        "<procedure",
        "calls",
        "most",
        "used",
        "allowed",
        "at largest",
        "used",
        "allowed",
        "<bound",
    ]);
    let cells = |call: &Use| [share(call.used, call.allowed), grouped(call.used), grouped(call.allowed)];
    for each in shares {
        let mut row = vec![each.procedure.clone(), grouped(each.calls)];
        row.extend(cells(&each.most).into_iter().chain(cells(&each.at_largest)));
        row.push(each.clause.formula.text().to_owned());
        table.push(row);
    }
    format!("Cost bounds, and the largest share of each that a call used\n{}", table.render("  "))
}

pub fn bounds_json(shares: &[Share]) -> Json {
    let call = |call: &Use| json!({"used": json_integer(call.used), "allowed": json_integer(call.allowed), "at": call.measures});
    let row = |each: &Share| {
        json!({
            "procedure": each.procedure,
            "bound": each.clause.formula.text(),
            "calls": json_integer(each.calls),
            "most": call(&each.most),
            "at_largest": call(&each.at_largest),
        })
    };
    shares.iter().map(row).collect()
}
