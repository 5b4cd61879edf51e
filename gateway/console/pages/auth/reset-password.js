import { auth } from "../../api/account.js";
import { ApiError } from "../../api/http.js";
import { arrive } from "../../app/arrival.js";
import { href, takeToken } from "../../app/navigation.js";
import { linkButton } from "../../ui/content.js";
import { form } from "../../ui/form.js";
import { done } from "../../ui/toast.js";
import { advance, newPassword, panel } from "./parts.js";

export default function resetPassword() {
  const token = takeToken();
  const spent = panel(
    "This link no longer works",
    "A reset link works once, and for an hour.",
    linkButton(href("forgotPassword"), "Get a new link", "primary"),
  );
  const step = panel(
    "Choose a password",
    "This signs you out everywhere else.",
    form({
      fields: newPassword("new_password", "New password"),
      submit: "Set password",
      async run(values) {
        try {
          arrive(await auth.reset(token, values.raw("new_password")));
          done("Your password is set.");
        } catch (error) {
          if (!(error instanceof ApiError && error.refusesToken)) throw error;
          advance(step, spent);
        }
      },
    }),
  );
  return token ? step : spent;
}
