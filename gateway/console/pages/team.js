/** @import { Invite, Member, Role, Team } from "../api/model.js" */

import { team } from "../api/account.js";
import { actingTeam, leaveTeam, me, refreshProfile, teamName } from "../app/identity.js";
import { addButton, button, writeButton } from "../ui/button.js";
import { badge, card, empty, page, titled } from "../ui/content.js";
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
  const people = load(
    () => Promise.all([team.members(), team.invites()]),
    ([members, invites], reload) => [
      card({ title: "Members" }, memberTable(members, reload)),
      invites.length > 0 && card({ title: "Pending invitations" }, inviteTable(invites, reload)),
    ],
  );
  const others = acting ? [] : me().teams;
  return page(
    {
      title: "Team",
      lead: acting
        ? `You are on the team of ${teamName(acting)}, which ${acting.owner_email} owns.`
        : "People who can act as your account. What they change is in your audit log.",
      actions: [
        acting && button("Leave team", () => leave(acting)),
        addButton("Invite member", () => invite(people.reload)),
      ],
    },
    people,
    others.length > 0 && card({ title: "Teams that you are on" }, teamTable(others)),
  );
}

/** @param {Member} member */
const isMe = (member) => member.member_account_id === me().id;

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
      Member: (member) => titled(member.member_email, isMe(member) && "You"),
      Role: (member) => roleBadge(member.role),
      Joined: (member) => when(member.accepted_at),
    },
    (member) => {
      const about = member.member_email;
      const isPeer = actingTeam() !== undefined && member.role === "admin" && !isMe(member);
      const off = isPeer && "Only the owner can demote or remove an admin.";
      return [
        writeButton("Change role", () => changeRole(member, reload), { look: "quiet", about, off }),
        !isMe(member) &&
          writeButton("Remove", () => remove(member, reload), { look: "quiet danger", about, off }),
      ];
    },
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
    (each) => [
      writeButton(
        "Send again",
        async () => {
          await team.invite(each.invitee_email, each.role);
          sent(reload);
        },
        { look: "quiet", about: `to ${each.invitee_email}` },
      ),
      writeButton("Revoke", () => revoke(each, reload), {
        look: "quiet danger",
        about: each.invitee_email,
      }),
    ],
  );
}

/** @param {Team[]} teams */
function teamTable(teams) {
  return table(
    teams,
    {
      Team: (each) => titled(teamName(each), each.owner_name && each.owner_email),
      Role: (each) => roleBadge(each.role),
    },
    (each) => button("Leave", () => leave(each), { look: "quiet danger", about: teamName(each) }),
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
      emailInput({}, "They get a link that works for 7 days."),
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
      member.role === "admin"
        ? "A demotion holds at once. It revokes the API keys and invitations that this admin made, and turns off their identity providers."
        : "The new role holds at once.",
    ),
    submit: "Change role",
    run: (values) => team.setRole(member.id, values.text("role")),
    after: isMe(member) ? refreshProfile : reload,
  });
}

/** @param {Member} member @param {() => unknown} reload */
function remove(member, reload) {
  confirm({
    title: `Remove ${member.member_email}?`,
    text: "They lose access at once. Every API key that they created or rotated on this account is revoked, and any identity provider that they set up is turned off.",
    submit: "Remove member",
    run: () => team.remove(member.id),
    after: reload,
  });
}

/** @param {Invite} invite @param {() => unknown} reload */
function revoke({ id, invitee_email }, reload) {
  confirm({
    title: `Revoke the invitation to ${invitee_email}?`,
    text: "Its link stops working at once. They are not told.",
    submit: "Revoke invitation",
    run: () => team.revokeInvite(id),
    after: reload,
  });
}

/** @param {Team} left */
function leave(left) {
  confirm({
    title: `Leave ${teamName(left)}?`,
    text: "You lose access at once, and the API keys that you made there are revoked. Only a new invitation brings you back.",
    submit: "Leave team",
    run: () => leaveTeam(left.owner_account_id),
    after: () => done(`You have left ${teamName(left)}.`),
  });
}
