/** @type {(options: Record<string, unknown>) => void} */
const showReference = Reflect.get(window, "SwaggerUIBundle");

// The gateway links the documents in the page. `?document=v1` chooses one.
const links = [...document.querySelectorAll("nav a")];
const wanted = new URLSearchParams(location.search).get("document");
const chosen = links.find((link) => link.id === wanted) ?? links[0];
chosen?.setAttribute("aria-current", "page");

showReference({
  url: chosen?.getAttribute("data-document"),
  dom_id: "#reference",
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  // The default would send the document's address to swagger.io.
  validatorUrl: null,
});
