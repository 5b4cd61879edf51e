import { auth } from "../../api/account.js";
import { href } from "../../app/navigation.js";
import { link } from "../../ui/content.js";
import { emailInput, input } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import {
  advance,
  awaitVerification,
  footnote,
  inviteReminder,
  newPassword,
  panel,
} from "./parts.js";

export default function signUp() {
  const step = panel(
    "Create your account",
    "Keys, usage and your team, in one place.",
    inviteReminder(),
    form({
      fields: [
        input(
          "name",
          "Name",
          { autocomplete: "name", autofocus: true },
          "Optional. Your teammates see it.",
        ),
        emailInput({ autocomplete: "username" }),
        newPassword("password", "Password"),
      ],
      submit: "Create account",
      blame: { email_already_registered: "email" },
      async run(values) {
        const email = values.text("email");
        await auth.signUp({
          email,
          password: values.raw("password"),
          name: values.optional("name"),
        });
        advance(step, awaitVerification(email));
      },
    }),
    footnote("Have an account? ", link(href("signIn"), "Sign in")),
  );
  return step;
}
