"""An SMTP server that takes mail only over TLS and after a login, and prints each recipient.

Its arguments are `tls` or `starttls`, a certificate, its key, and the password of `ada`.
"""

import asyncio
import ssl
import sys

from aiosmtpd.smtp import SMTP, AuthResult

mode, certificate, key, password = sys.argv[1:]


class Handler:
    async def handle_DATA(self, server, session, envelope):
        print(f"RCPT {envelope.rcpt_tos[0]}", flush=True)
        return "250 OK"


def authenticate(server, session, envelope, mechanism, login):
    is_right = (login.login, login.password) == (b"ada", password.encode())
    return AuthResult(success=is_right, handled=False)


async def serve():
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificate, key)
    upgrades = mode == "starttls"

    def converse():
        return SMTP(
            Handler(),
            hostname="localhost",
            tls_context=context if upgrades else None,
            require_starttls=upgrades,
            auth_required=True,
            auth_require_tls=upgrades,
            authenticator=authenticate,
        )

    loop = asyncio.get_running_loop()
    server = await loop.create_server(converse, "127.0.0.1", 0, ssl=None if upgrades else context)
    print(server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()


asyncio.run(serve())
