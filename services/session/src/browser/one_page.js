// Runs before every document's own scripts. A session has one page and nobody to answer a dialog,
// so dialogs are accepted unseen, pop-ups are refused, and links open in place.
(() => {
  window.alert = () => {};
  window.confirm = () => true;
  window.prompt = (_question, answer = "") => answer;
  window.print = () => {};
  window.close = () => {};
  window.open = () => null;

  const keepInPlace = (event) => {
    const opener = event.composedPath().find((node) => node.matches?.("a, area, form"));
    const target = opener?.getAttribute("target");
    if (target === "_blank") opener.setAttribute("target", "_self");
  };
  window.addEventListener("click", keepInPlace, true);
  window.addEventListener("submit", keepInPlace, true);
})();
