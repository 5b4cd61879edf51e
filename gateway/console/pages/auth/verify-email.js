import { auth } from "../../api/account.js";
import { ApiError } from "../../api/http.js";
import { arrive } from "../../app/arrival.js";
import { href, takeToken } from "../../app/navigation.js";
import { button } from "../../ui/button.js";
import { link } from "../../ui/content.js";
import { emailInput } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { advance, awaitVerification, footnote, panel } from "./parts.js";

/** Mail scanners open links and run their scripts, so the token is spent only by a press. */
export default function verifyEmail() {
  const token = takeToken();
  if (!token) return spent();
  const step = panel(
    "Verify your email",
    "This finishes signing up, and signs you in.",
    button("Verify email", verify, { look: "primary" }),
    footnote(
      "Did not sign up? Then someone else chose the password. To take the account, ",
      link(href("forgotPassword"), "reset it"),
      ".",
    ),
  );
  return step;

  async function verify() {
    try {
      arrive(await auth.verify(token));
    } catch (error) {
      if (!(error instanceof ApiError && error.refusesToken)) throw error;
      advance(step, spent());
    }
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
