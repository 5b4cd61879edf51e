import { auth } from "../../api/account.js";
import { href } from "../../app/navigation.js";
import { link } from "../../ui/content.js";
import { h } from "../../ui/dom.js";
import { emailInput } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { advance, footnote, panel } from "./parts.js";

export default function forgotPassword() {
  const back = footnote(link(href("signIn"), "Back to sign in"));
  const step = panel(
    "Reset your password",
    "We will mail you a link to choose a new one.",
    form({
      fields: emailInput({ autocomplete: "username", autofocus: true }),
      submit: "Send link",
      async run(values) {
        const email = values.text("email");
        await auth.requestReset(email);
        const lead = [
          "If ",
          h("strong", {}, email),
          " has an account, a link is on its way. It works for an hour.",
        ];
        advance(step, panel("Check your email", lead, back));
      },
    }),
    back,
  );
  return step;
}
