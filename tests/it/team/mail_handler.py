"""An aiosmtpd handler that prints what it accepts, and knows no `gone@` recipient."""


class Handler:
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("gone@"):
            return "550 5.1.1 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        print(f"RCPT {envelope.rcpt_tos[0]}\n{envelope.content.decode('ascii')}", flush=True)
        return "250 OK"
