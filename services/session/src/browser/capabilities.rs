//! How Chromium is started.

use std::net::SocketAddr;

use driftstack_settings::Sessions;
use fantoccini::wd::Capabilities;
use serde_json::json;

/// For services that cannot be turned off. Chromium refuses port 1 before it sends anything.
const NOWHERE: &str = "https://nowhere.invalid:1";

const ARGUMENTS: [&str; 17] = [
    "--headless",
    "--window-size=1280,900",
    "--disable-gpu",
    "--no-first-run",
    // chromedriver hangs on a dialog of another site's frame, which `one_page.js` does not reach.
    "--enable-features=SuppressDifferentOriginSubframeJSDialogs",
    // There is no debugging port for a page to find.
    "--remote-debugging-pipe",
    // Loopback goes through the proxy too, and nothing goes round it over UDP.
    "--proxy-bypass-list=<-loopback>",
    "--disable-quic",
    "--webrtc-ip-handling-policy=disable_non_proxied_udp",
    // The browser asks for nothing that its page did not ask for.
    "--disable-auto-reload",
    "--disable-background-networking",
    "--disable-component-extensions-with-background-pages",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-extensions",
    "--disable-field-trial-config",
    "--disable-sync",
];

const DISABLED_FEATURES: [&str; 16] = [
    // These make requests of their own.
    "AimEnabled",
    "AimServerEligibilityEnabled",
    "AutofillServerCommunication",
    "MediaRouter",
    "NetworkTimeServiceQuerying",
    "OptimizationHints",
    "PreconnectToSearch",
    "Translate",
    "WebRtcHideLocalIpsWithMdns",
    // These would open another page than the one asked for, or one that the journal never saw load.
    "BackForwardCache",
    "HttpsFirstBalancedModeAutoEnable",
    "HttpsUpgrades",
    // These run a renderer for a toolbar that nobody sees.
    "PreloadTopChromeWebUI",
    "WebUIOmniboxAimPopup",
    "WebUIOmniboxFullPopup",
    "WebUIOmniboxPopup",
];

/// Chromium will not start as root with its sandbox on.
pub fn capabilities(settings: &Sessions, proxy: SocketAddr, as_root: bool) -> Capabilities {
    let mut arguments = Vec::from(ARGUMENTS.map(str::to_owned));
    arguments.extend([
        format!("--proxy-server=http://{proxy}"),
        // Only the proxy looks names up.
        format!("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {}", proxy.ip()),
        format!("--disable-features={}", DISABLED_FEATURES.join(",")),
        format!("--component-updater=url-source={NOWHERE}"),
        format!("--gaia-url={NOWHERE}"),
        format!("--gcm-checkin-url={NOWHERE}"),
    ]);
    arguments.extend(as_root.then(|| "--no-sandbox".to_owned()));
    arguments.extend(settings.browser_args.iter().cloned());

    let mut options = json!({
        "args": arguments,
        "excludeSwitches": ["disable-popup-blocking"],
        "prefs": {
            "browser.enable_spellchecking": false,
            "credentials_enable_service": false,
            // 3 refuses every download, and 2 turns off speculative connections.
            "download_restrictions": 3,
            "net.network_prediction_options": 2,
            "profile.password_manager_leak_detection": false,
            "signin.allowed": false,
            "signin.allowed_on_next_startup": false,
            "spellcheck.dictionaries": [],
            "spellcheck.dictionary": "",
        },
    });
    if let Some(browser) = &settings.browser {
        options["binary"] = browser.as_str().into();
    }
    let entries = [
        ("browserName", json!("chrome")),
        ("pageLoadStrategy", json!("eager")),
        ("unhandledPromptBehavior", json!("accept")),
        ("goog:loggingPrefs", json!({"performance": "ALL", "browser": "OFF"})),
        ("goog:chromeOptions", options),
    ];
    entries.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

#[cfg(test)]
mod tests {
    use driftstack_settings::Settings;

    use super::*;

    #[test]
    fn the_sandbox_is_off_only_for_root() {
        let settings = Settings::from_sources([]).unwrap().sessions;
        let is_off = |as_root| {
            let made = capabilities(&settings, ([127, 0, 0, 1], 1).into(), as_root);
            made["goog:chromeOptions"]["args"].to_string().contains("sandbox")
        };
        assert_eq!((is_off(false), is_off(true)), (false, true));
    }
}
