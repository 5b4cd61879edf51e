import { ApiError } from "../api/http.js";
import { plain } from "./format.js";

/** A sentence for the user. A fault of the console's own also goes to the browser's log. @param {unknown} error */
export function explain(error) {
  if (!(error instanceof ApiError)) {
    reportError(error);
    return "Something went wrong in the console. Reload the page and try again.";
  }
  const reference = error.status >= 500 && error.requestId ? ` (Request ${error.requestId})` : "";
  return plain(error.message) + reference;
}

/** A refusal that a form shows beside one of its fields. @param {string} field @param {string} reason */
export function invalid(field, reason) {
  return new ApiError(400, {
    code: "validation_failed",
    detail: reason,
    issues: { fieldErrors: { [field]: [reason] } },
  });
}
