//! Reads the examples of a Markdown page, and compares output with what it shows.

pub struct Block {
    pub line: usize,
    pub language: String,
    /// The paragraph just above it.
    pub lead: String,
    pub text: String,
}

pub fn blocks(page: &str) -> Vec<Block> {
    let (mut blocks, mut lead, mut ended) = (Vec::new(), String::new(), false);
    let mut lines = page.lines().zip(1..);
    while let Some((text, line)) = lines.next() {
        if let Some((indent, language)) =
            text.split_once("```").filter(|(indent, _)| indent.trim().is_empty())
        {
            let inside = lines.by_ref().map(|(text, _)| text).take_while(|text| text.trim() != "```");
            let text =
                inside.map(|text| format!("{}\n", text.strip_prefix(indent).unwrap_or(text))).collect();
            blocks.push(Block { line, language: language.to_owned(), lead: std::mem::take(&mut lead), text });
        } else if text.trim().is_empty() {
            ended = true;
        } else {
            if std::mem::take(&mut ended) {
                lead.clear();
            }
            lead += &format!("{text} ");
        }
    }
    blocks
}

impl Block {
    /// The file whose name ends the paragraph above, as in "Save this as `a.tm`:".
    pub fn named_file(&self) -> Option<&str> {
        let (_, name) = self.lead.trim_end().strip_suffix("`:")?.rsplit_once('`')?;
        let (_, extension) = name.rsplit_once('.')?;
        (!name.contains(' ') && extension.chars().all(char::is_alphanumeric)).then_some(name)
    }

    /// Each `$` line of a console block, and the lines shown below it.
    pub fn commands(&self) -> Vec<(String, Vec<String>)> {
        let mut commands: Vec<(String, Vec<String>)> = Vec::new();
        for line in self.text.replace("\\\n", " ").lines() {
            match (line.strip_prefix("$ "), commands.last_mut()) {
                (Some(command), _) => commands.push((command.to_owned(), Vec::new())),
                (None, Some((_, shown))) => shown.push(line.trim_end().to_owned()),
                (None, None) => {}
            }
        }
        commands
    }

    /// The text of a diff block before its change, and after.
    pub fn sides(&self) -> [String; 2] {
        ['+', '-'].map(|other| {
            let own = self.text.lines().filter(|line| !line.starts_with(other));
            own.map(|line| format!("{}\n", line.get(1..).unwrap_or(""))).collect()
        })
    }
}

/// A line of `...` stands for any lines, and `...` within a line for any text in it.
pub fn shows(shown: &[String], output: &str) -> bool {
    let output: Vec<&str> = output.trim_end().lines().map(str::trim_end).collect();
    let shown = &shown[..shown.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1)];
    let runs: Vec<&[String]> = shown.split(|line| line.trim() == "...").collect();
    fits(&runs, &output, &|shown, line| {
        let runs: Vec<&[u8]> = shown.split("...").map(str::as_bytes).collect();
        fits(&runs, line.as_bytes(), &|a, b| a == b)
    })
}

/// Whether `whole` is these runs in order, with anything between one and the next.
fn fits<A, B>(runs: &[&[A]], whole: &[B], same: &dyn Fn(&A, &B) -> bool) -> bool {
    let (first, later) = runs.split_first().unwrap();
    let Some((start, rest)) = whole.split_at_checked(first.len()) else { return false };
    first.iter().zip(start).all(|(a, b)| same(a, b))
        && match later {
            [] => rest.is_empty(),
            _ => (0..=rest.len()).any(|skipped| fits(later, &rest[skipped..], same)),
        }
}

#[test]
fn only_dots_elide() {
    let shown =
        |text: &str| shows(&text.lines().map(String::from).collect::<Vec<_>>(), "one\ntwo 22\nthree\n");
    assert!(
        ["one\ntwo 22\nthree", "...\ntwo ...\n...", "one\n...", "o...e\n...\nthree\n..."]
            .into_iter()
            .all(shown)
    );
    assert!(
        !["one\ntwo 22", "two 22\nthree", "...\ntwo 2\n...", "one...three", "three\n...\none"]
            .into_iter()
            .any(shown)
    );
}
