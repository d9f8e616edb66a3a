//! Words for a name that is not what it should be.

use crate::compile::library;
use crate::error::closest;

/// What may have been meant by `name`, which is followed by the text `after`.
pub fn undeclared<'a>(name: &str, after: &str, in_scope: impl Iterator<Item = &'a str>) -> String {
    // The library has no tapes or variables to offer.
    let may_be_imported: bool = after.starts_with(['(', '.', '[']) || name.starts_with(char::is_uppercase);
    let near = closest(name, in_scope.chain(["bit", "blank"])).map(|near| format!("did you mean `{near}`?"));
    let import = import_for(name).filter(|_| may_be_imported || (near.is_none() && !after.starts_with(" =")));
    import.or(near).unwrap_or_else(|| match name {
        "left" | "right" => format!("heads move in a step, as in `step {name}(x);`"),
        _ => format!("a new tape is declared with `scratch {name};`, and a variable with `var`"),
    })
}

/// How to import `name`, if the library has a module or a public item that is called so.
fn import_for(name: &str) -> Option<String> {
    let declares = |line: &str| -> bool {
        let mut words =
            line.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|&word| word != "inline");
        words.next() == Some("pub") && words.nth(1) == Some(name)
    };
    let whole =
        library::modules().map(|(module, _)| module).find(|module| module.ends_with(&format!(".{name}")));
    let part = library::modules()
        .find(|(_, text)| text.lines().any(declares))
        .map(|(module, _)| format!("{module}.{{{name}}}"));
    part.or(whole).filter(|_| name.len() > 2).map(|path| format!("the library has one: `use {path};`"))
}
