//! Guesses the name that a user meant.

/// The candidate nearest to `name`, if it is near enough to be a typo.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed: usize = name.chars().count().div_ceil(3);
    let lower: String = name.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= allowed && candidate.len() <= 200)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed && distance < name.len())
        .min()
        .map(|(_, candidate)| candidate)
}

/// A hint that offers the nearest candidate, or else lists them all.
pub fn did_you_mean<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let candidates: Vec<&str> = candidates.into_iter().collect();
    let listed: String = candidates.iter().map(|c| format!("`{c}`")).collect::<Vec<String>>().join(", ");
    match closest(name, candidates.iter().copied()) {
        _ if candidates.is_empty() => "there are none to choose from".to_owned(),
        Some(near) if candidates.len() == 1 => format!("did you mean `{near}`?"),
        Some(near) => format!("did you mean `{near}`? The choices are {listed}"),
        None => format!("the choices are {listed}"),
    }
}
