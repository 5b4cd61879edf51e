//! The little that the list of sessions says about a `User-Agent`.

/// A browser names those that it descends from too, so the more particular mark comes first.
const SYSTEMS: &[(&str, &[&str])] = &[
    ("Android", &["Android"]),
    ("iOS", &["iPhone", "iPad", "iPod"]),
    ("Windows", &["Windows"]),
    ("macOS", &["Macintosh", "Mac OS X"]),
    ("Linux", &["Linux", "CrOS"]),
];
const BROWSERS: &[(&str, &[&str])] = &[
    ("Edge", &["Edg/", "Edge/", "EdgA/", "EdgiOS/"]),
    ("Opera", &["OPR/", "OPT/", "Opera"]),
    ("Firefox", &["Firefox/", "FxiOS/"]),
    ("Chrome", &["Chrome/", "CriOS/"]),
    ("Safari", &["Safari/"]),
];

/// The operating system and the browser.
pub fn describe(user_agent: &str) -> (&'static str, &'static str) {
    let first = |table: &[(&'static str, &[&str])]| {
        let row = table.iter().find(|(_, marks)| marks.iter().any(|m| user_agent.contains(m)));
        row.map_or("Unknown", |(name, _)| *name)
    };
    (first(SYSTEMS), first(BROWSERS))
}

#[cfg(test)]
mod tests {
    use super::describe;

    #[test]
    fn a_browser_is_not_taken_for_those_that_it_also_names() {
        for (user_agent, expected) in [
            ("(Windows NT 10.0) Chrome/126.0 Safari/537.36 Edg/126.0", ("Windows", "Edge")),
            ("(X11; Linux x86_64) Chrome/126.0 Safari/537.36 OPR/111.0", ("Linux", "Opera")),
            ("(Linux; Android 14) Chrome/126.0 Mobile Safari/537.36", ("Android", "Chrome")),
            ("(iPhone; like Mac OS X) FxiOS/127.0 Safari/605.1.15", ("iOS", "Firefox")),
            ("(Macintosh; Intel Mac OS X) Version/17.5 Safari/605.1.15", ("macOS", "Safari")),
            ("curl/8.5.0", ("Unknown", "Unknown")),
        ] {
            assert_eq!(describe(user_agent), expected, "{user_agent}");
        }
    }
}
