// A blocking script and not a module, so that the first paint has the chosen theme.
document.documentElement.dataset.theme = localStorage.getItem("ds_theme") ?? "system";
