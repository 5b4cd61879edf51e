/** @import { Invite, Member, Role, Team } from "../api/model.js" */

import { team } from "../api/account.js";
import { actingTeam, isSingleSignOn, me, teamName } from "../app/identity.js";
import { addButton, button } from "../ui/button.js";
import { badge, callout, card, empty, page, titled } from "../ui/content.js";
import { confirm, formDialog } from "../ui/dialog.js";
import { emailInput, select } from "../ui/fields.js";
import { when, words } from "../ui/format.js";
import { load } from "../ui/load.js";
import { table } from "../ui/table.js";
import { done } from "../ui/toast.js";

const ROLES = {
  member: "Member: can read everything",
  admin: "Admin: can also make changes and invite",
};

/** @param {Role} role */
const roleBadge = (role) => badge(role === "admin" ? "accent" : "neutral", words(role));

export default function teamPage() {
  const acting = actingTeam();
  if (acting) return othersTeam(acting);
  const people = load(
    () => Promise.all([team.members(), team.invites()]),
    ([members, invites], reload) => [
      card({ title: "Members" }, memberTable(members, reload)),
      invites.length > 0 && card({ title: "Pending invitations" }, inviteTable(invites, reload)),
    ],
  );
  return page(
    {
      title: "Team",
      lead: "People who can act as your account. What they change is in your audit log.",
      actions: addButton("Invite member", () => invite(people.reload)),
    },
    people,
  );
}

/** @param {Team} acting */
function othersTeam(acting) {
  const { email, name } = me();
  const people = [
    {
      name: teamName(acting),
      email: acting.owner_name && acting.owner_email,
      role: badge("good", "Owner"),
    },
    { name: `${name ?? email} (you)`, email: name && email, role: roleBadge(acting.role) },
  ];
  const off = isSingleSignOn() && "Inviting needs an account that signs in with a password.";
  return page(
    {
      title: "Team",
      lead: `You are on the team of ${teamName(acting)}.`,
      actions: addButton("Invite member", () => invite(() => {}), off),
    },
    card(
      {},
      table(people, {
        Person: (person) => titled(person.name, person.email),
        Role: (person) => person.role,
      }),
    ),
    callout(
      "neutral",
      "Only the owner sees the other members and the invitations, and can remove people.",
    ),
  );
}

/** @param {Member[]} members @param {() => unknown} reload */
function memberTable(members, reload) {
  if (members.length === 0)
    return empty(
      "team",
      "It is just you so far",
      "Invite a teammate to share your keys, usage and sessions.",
    );
  return table(
    members,
    {
      Member: (member) => titled(member.member_email),
      Role: (member) => roleBadge(member.role),
      Joined: (member) => when(member.accepted_at),
    },
    (member) => [
      button("Change role", () => changeRole(member, reload), {
        look: "quiet",
        about: member.member_email,
      }),
      button("Remove", () => remove(member, reload), {
        look: "quiet danger",
        about: member.member_email,
      }),
    ],
  );
}

/** @param {Invite[]} invites @param {() => unknown} reload */
function inviteTable(invites, reload) {
  return table(
    invites,
    {
      Invitee: (each) => titled(each.invitee_email),
      Role: (each) => roleBadge(each.role),
      Expires: (each) => when(each.expires_at),
    },
    (each) =>
      button(
        "Send again",
        async () => {
          await team.invite(each.invitee_email, each.role);
          sent(reload);
        },
        { look: "quiet", about: `to ${each.invitee_email}` },
      ),
  );
}

/** @param {() => unknown} reload */
function sent(reload) {
  done("The invitation is on its way.");
  reload();
}

/** @param {() => unknown} reload */
function invite(reload) {
  formDialog({
    title: "Invite a member",
    fields: [
      emailInput({}, "They get a link that works for 7 days, and cannot be withdrawn."),
      select("role", "Role", ROLES),
    ],
    submit: "Send invitation",
    run: (values) => team.invite(values.text("email"), values.text("role")),
    after: () => sent(reload),
  });
}

/** @param {Member} member @param {() => unknown} reload */
function changeRole(member, reload) {
  formDialog({
    title: `Change the role of ${member.member_email}`,
    fields: select(
      "role",
      "Role",
      ROLES,
      { value: member.role === "admin" ? "member" : "admin" },
      "They keep their present role until they accept the new invitation. To take access away now, remove them.",
    ),
    submit: "Send invitation",
    run: (values) => team.invite(member.member_email, values.text("role")),
    after: () => sent(reload),
  });
}

/** @param {Member} member @param {() => unknown} reload */
function remove(member, reload) {
  confirm({
    title: `Remove ${member.member_email}?`,
    text: "They lose access at once. Every API key that they created or rotated on your account is revoked, and any identity provider that they set up is turned off.",
    submit: "Remove member",
    run: () => team.remove(member.id),
    after: reload,
  });
}
