import { auth } from "../../api/account.js";
import { hasCode } from "../../api/http.js";
import { arrive } from "../../app/arrival.js";
import { href } from "../../app/navigation.js";
import { link, linkButton } from "../../ui/content.js";
import { emailInput, input } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { advance, awaitVerification, footnote, inviteReminder, panel } from "./parts.js";

export default function signIn() {
  const step = panel(
    "Sign in",
    "Welcome back.",
    inviteReminder(),
    form({
      fields: [
        emailInput({ autocomplete: "username", autofocus: true }),
        input(
          "password",
          "Password",
          { type: "password", autocomplete: "current-password", required: true },
          link(href("forgotPassword"), "Forgot it?"),
        ),
      ],
      submit: "Sign in",
      async run(values) {
        try {
          arrive(await auth.logIn(values.text("email"), values.raw("password")));
        } catch (error) {
          if (!hasCode(error, "email_not_verified")) throw error;
          advance(step, awaitVerification(values.text("email")));
        }
      },
    }),
    linkButton(href("sso"), "Use single sign-on"),
    footnote("New here? ", link(href("signUp"), "Create an account")),
  );
  return step;
}
