//! An error's `message` and `hint`, in the caller's language.

use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use driftstack_api::Error;
use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource};
use http::HeaderMap;
use http::header::ACCEPT_LANGUAGE;

const SOURCES: [(&str, &str); 2] = [
    ("en-US", include_str!("../locales/en-US.ftl")),
    ("pt-BR", include_str!("../locales/pt-BR.ftl")),
];

pub struct Locales {
    all: Vec<Arc<Locale>>,
    default: Arc<Locale>,
}

pub struct Locale {
    pub tag: &'static str,
    bundle: FluentBundle<FluentResource>,
}

impl Locales {
    pub fn new(default: &str) -> Result<Self> {
        let all = SOURCES.into_iter().map(|(tag, source)| Locale::new(tag, source).map(Arc::new));
        let all = all.collect::<Result<Vec<_>>>()?;
        let default = find(&all, default)
            .context("the setting `gateway.default_locale` must be en-US or pt-BR")?;
        Ok(Self { default: default.clone(), all })
    }

    /// `x-locale`, then the best of `Accept-Language`, then the default.
    pub fn choose(&self, headers: &HeaderMap) -> Arc<Locale> {
        let text = |name: &str| headers.get(name)?.to_str().ok();
        let forced = text("x-locale").and_then(|tag| find(&self.all, tag));
        let accepted = || {
            let known = text(ACCEPT_LANGUAGE.as_str())?.split(',').filter_map(|range| {
                let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
                let weight: f32 = weight.trim().strip_prefix("q=")?.parse().ok()?;
                Some((find(&self.all, tag)?, weight)).filter(|_| weight > 0.0)
            });
            known
                .reduce(|best, next| if next.1 > best.1 { next } else { best })
                .map(|(locale, _)| locale)
        };
        forced.or_else(accepted).unwrap_or(&self.default).clone()
    }
}

/// Matches by language alone, so `pt`, `pt-PT` and `pt_BR` all find pt-BR.
fn find<'l>(all: &'l [Arc<Locale>], tag: &str) -> Option<&'l Arc<Locale>> {
    let language = tag.trim().split(['-', '_']).next()?;
    all.iter().find(|locale| {
        locale.tag.split('-').next().is_some_and(|own| own.eq_ignore_ascii_case(language))
    })
}

impl Locale {
    fn new(tag: &'static str, source: &str) -> Result<Self> {
        let resource = FluentResource::try_new(source.to_owned())
            .map_err(|(_, errors)| anyhow!("{tag}: {errors:?}"))?;
        let mut bundle = FluentBundle::new_concurrent(vec![tag.parse()?]);
        bundle.set_use_isolating(false);
        bundle.add_resource(resource).map_err(|errors| anyhow!("{tag}: {errors:?}"))?;
        Ok(Self { tag, bundle })
    }

    /// The message and the hint.
    pub fn describe(&self, error: &Error) -> (String, String) {
        self.translate(error).unwrap_or_else(|| (error.kind().title.clone(), String::new()))
    }

    fn translate(&self, error: &Error) -> Option<(String, String)> {
        let message = self.bundle.get_message(&error.kind().code)?;
        let mut arguments = FluentArgs::new();
        arguments.set(
            "field",
            error.violations().first().map_or("", |violation| violation.field.as_str()),
        );
        arguments.set(
            "fields",
            error.violations().iter().filter(|violation| !violation.field.is_empty()).count(),
        );
        arguments.set("seconds", error.retry_after_seconds().unwrap_or(1));
        let mut errors = Vec::new();
        let mut format = |pattern| {
            self.bundle.format_pattern(pattern, Some(&arguments), &mut errors).into_owned()
        };
        let texts = (format(message.value()?), format(message.get_attribute("hint")?.value()));
        errors.is_empty().then_some(texts)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use driftstack_api::ErrorType;
    use driftstack_api::error::ErrorKind;

    use super::*;

    #[test]
    fn every_error_has_its_own_words_in_every_language() {
        let locales = Locales::new("en-US").unwrap();
        for kind in ErrorKind::all() {
            let mut seen = HashMap::new();
            for locale in &locales.all {
                let texts = locale.translate(&Error::new(kind.error_type, ""));
                let (message, hint) =
                    texts.unwrap_or_else(|| panic!("{} lacks {}", locale.tag, kind.code));
                for text in [message, hint] {
                    assert_eq!(
                        seen.insert(text, locale.tag),
                        None,
                        "{} is not translated",
                        kind.code
                    );
                }
            }
        }
    }

    #[test]
    fn a_message_names_the_field_and_counts_in_its_language() {
        let locale = Locales::new("pt-BR").unwrap().default;
        assert_eq!(
            locale.describe(&Error::invalid("days", "is odd")).0,
            "O campo days é inválido."
        );
        assert_eq!(
            locale.describe(&Error::new(ErrorType::ValidationFailed, "")).0,
            "A requisição é inválida."
        );
        assert_eq!(locale.describe(&Error::rate_limited("", 1)).1, "Tente novamente em 1 segundo.");
        assert_eq!(
            locale.describe(&Error::rate_limited("", 7)).1,
            "Tente novamente em 7 segundos."
        );
    }

    #[test]
    fn x_locale_wins_and_then_the_best_accepted_language() {
        let locales = Locales::new("en-US").unwrap();
        for (forced, accepted, expected) in [
            ("pt_br", "en", "pt-BR"),
            ("fr", "pt-PT", "pt-BR"),
            ("", "fr, en;q=0.5, pt;q=0.8", "pt-BR"),
            ("", "en-GB, pt-BR", "en-US"),
            ("", "pt;q=0", "en-US"),
            ("", "*", "en-US"),
        ] {
            let mut headers = HeaderMap::new();
            headers.insert("x-locale", forced.parse().unwrap());
            headers.insert(ACCEPT_LANGUAGE, accepted.parse().unwrap());
            assert_eq!(locales.choose(&headers).tag, expected, "{forced} {accepted}");
        }
    }
}
