//! For every rule of `diff`, changes that it reports, each with a near miss that it does not.

mod buf;
mod faults;
mod policy;

use driftstack_contract::Rule;

/// In place of a file's text: there is no such file.
pub const GONE: &str = "<gone>";

#[derive(Debug)]
pub struct Case {
    pub rule: Rule,
    /// One file, as it was, as it changed, and as it nearly did. `PACKAGE` stands for its package.
    pub texts: [String; 3],
}

pub fn all() -> Vec<Case> {
    buf::cases().into_iter().chain(policy::cases()).chain(faults::cases()).collect()
}

/// Each of `fills` takes the place of `$` in `template`.
fn case(rule: Rule, template: &str, fills: [&str; 3]) -> Case {
    let text = |fill| {
        // All the cases are compiled together, so each needs routes of its own.
        let text = template.replace('$', fill).replace("'/", "'/PACKAGE/");
        if text.starts_with("syntax") || text == GONE {
            text
        } else {
            crate::proto("PACKAGE", &text)
        }
    };
    Case { rule, texts: fills.map(text) }
}
