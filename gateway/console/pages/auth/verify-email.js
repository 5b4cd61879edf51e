import { auth } from "../../api/account.js";
import { ApiError } from "../../api/http.js";
import { arrive } from "../../app/arrival.js";
import { href, takeToken } from "../../app/navigation.js";
import { link } from "../../ui/content.js";
import { emailInput } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { load } from "../../ui/load.js";
import { advance, awaitVerification, footnote, panel } from "./parts.js";

export default function verifyEmail() {
  const token = takeToken();
  if (!token) return spent();
  return load(
    () => verify(token),
    (verified) => !verified && spent(),
  );
}

/** @param {string} token */
async function verify(token) {
  try {
    arrive(await auth.verify(token));
    return true;
  } catch (error) {
    if (error instanceof ApiError && error.refusesToken) return false;
    throw error;
  }
}

function spent() {
  const step = panel(
    "This link no longer works",
    "A verification link works once, and for 30 minutes.",
    form({
      fields: emailInput({ autocomplete: "username" }),
      submit: "Send a new link",
      async run(values) {
        await auth.resend(values.text("email"));
        advance(step, awaitVerification(values.text("email")));
      },
    }),
    footnote("Verified already? ", link(href("signIn"), "Sign in")),
  );
  return step;
}
