//! Finds the versions, operations and fields that an operator names.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use driftstack_api::{Error, Result};
use driftstack_proto::descriptors;
use driftstack_proto::versions::{self, Operation, Route, Subject, Version, registry};

static OPERATIONS: LazyLock<Vec<Operation>> =
    LazyLock::new(|| registry().operations(descriptors().services()));

pub fn version(name: &str) -> Result<&'static Version> {
    registry().get(name).ok_or_else(|| {
        let names: Vec<_> = registry().versions.iter().map(|it| it.name.as_str()).collect();
        Error::invalid("version", format!("must be one of {}", names.join(", ")))
    })
}

/// The operations of one method that a route or an RPC name stands for. A name may be in several
/// versions, and may leave out its package.
pub fn operations(version: Option<&str>, text: &str) -> Result<Vec<&'static Operation>> {
    let invalid = |reason: String| Error::invalid("operation", reason);
    let all = || OPERATIONS.iter().filter(|it| version.is_none_or(|name| it.version == name));
    let (wanted, found, known): (_, Vec<_>, Vec<_>) = match text.split_once(char::is_whitespace) {
        Some((verb, path)) => {
            let path = path.trim();
            let route =
                format!("{} {}", verb.to_uppercase(), path.strip_prefix("/api").unwrap_or(path));
            let shape = Route::shape_of(&route);
            let found = all().filter(|it| it.routes.iter().any(|route| route.shape() == shape));
            let known = all().flat_map(|it| &it.routes).map(Route::to_string);
            (route, found.collect(), known.collect())
        }
        None => {
            let name = text.trim_start_matches('/').replace('/', ".");
            let found = all().filter(|it| is_named(it.name(), &name)).collect();
            let known = all().map(|it| it.name().to_owned());
            let routes = all().flat_map(|it| &it.routes).map(Route::to_string);
            let is_path = text.starts_with('/') && !text.contains('.');
            if is_path {
                (format!("GET {text}"), found, routes.collect())
            } else {
                (name, found, known.collect())
            }
        }
    };
    if wanted.contains(" /v1/admin/") || wanted.starts_with("driftstack.admin.") {
        return Err(invalid("is a staff route, which is in no version and is never sunset".into()));
    }
    let place = version.unwrap_or("any version");
    only(found.iter().map(|it| it.name()), &wanted, known.iter().map(String::as_str))
        .map_err(|hint| invalid(format!("must be one route or method of {place}, {hint}")))?;
    Ok(found)
}

/// The full name of a field that some operation carries. The name may leave out its package.
pub fn field(text: &str) -> Result<String> {
    let messages = descriptors().all_messages();
    let messages = messages.filter(|it| versions::declaring(it.full_name()).is_some());
    let fields = messages.flat_map(|message| {
        message.fields().map(|field| field.full_name().to_owned()).collect::<Vec<_>>()
    });
    let known: Vec<_> = fields.collect();
    let known = || known.iter().map(String::as_str);
    let name = only(known().filter(|name| is_named(name, text)), text, known())
        .map_err(|hint| Error::invalid("field", format!("must be one field of the API, {hint}")))?;
    if covered(&Subject::Field(name.to_owned())).next().is_none() {
        return Err(Error::invalid("field", "is in no request or response"));
    }
    Ok(name.to_owned())
}

pub fn covered(subject: &Subject) -> impl Iterator<Item = &'static Operation> {
    OPERATIONS.iter().filter(|operation| subject.covers(operation))
}

/// The main route of a method in a version.
pub fn route(version: &str, name: &str) -> Option<String> {
    let operation = OPERATIONS.iter().find(|it| it.version == version && it.name() == name)?;
    operation.routes.first().map(Route::to_string)
}

fn is_named(full_name: &str, name: &str) -> bool {
    full_name.strip_suffix(name).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

/// The one name that was found, or else the end of a sentence that says what to try.
fn only<'a>(
    found: impl Iterator<Item = &'a str>,
    wanted: &str,
    known: impl Iterator<Item = &'a str>,
) -> Result<&'a str, String> {
    match Vec::from_iter(found.collect::<BTreeSet<_>>()).as_slice() {
        [name] => Ok(name),
        [first, second, ..] => Err(format!("and fits both `{first}` and `{second}`")),
        [] => {
            // A name is compared with as many of each known one's last parts as it has itself.
            let parts = wanted.split('.').count();
            let distance = |name: &&str| {
                let start = name.rmatch_indices('.').nth(parts - 1).map_or(0, |(at, _)| at + 1);
                strsim::levenshtein(wanted.get(..100).unwrap_or(wanted), &name[start..])
            };
            Err(format!("such as `{}`", known.min_by_key(distance).unwrap_or_default()))
        }
    }
}
